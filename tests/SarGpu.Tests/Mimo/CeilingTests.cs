using SarGpu.Compute.Averaging;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Backends.Reference;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Tests.Mimo;

/// <summary>Sums that share the survey of a higher one have the peaks that the reference finds for each alone.</summary>
public sealed class CeilingTests
{
    private static readonly Combine[] Rules = [Combine.Power, Combine.Scs, Combine.Fcs];

    [SkippableTheory]
    [InlineData("cpu", 1, 1, null)]
    [InlineData("cpu", 2, 2, null)]
    [InlineData("cpu", 3, 1, 1.3)]
    [InlineData("cpu", 4, 2, 2.7)]
    [InlineData("opencl", 5, 1, null)]
    public void On_a_random_body(string name, int seed, int bands, double? resolutionMm)
    {
        var array = new RandomArray(seed, 4, bands, resolutionMm);
        AssertSums(name, array.Scene, RandomArray.MassesKg, [array.Beam().PowerW, array.Beam().PowerW]);
    }

    [Fact]
    public void Where_the_masses_share_their_powers()
    {
        var array = new RandomArray(6, 4);
        double[] powerW = array.Beam().PowerW;
        AssertSums("cpu", array.Scene, RandomArray.MassesKg, [powerW, powerW]);
    }

    // The ceiling's hot spot lies across the head from the second drive's, and is a thousand times as high.
    [Fact]
    public void On_a_body_of_which_only_regions_are_swept() =>
        AssertSums("cpu", Scene.Create([BenchmarkHead.Create(4e-3, sources: 4)]), [0.001, 0.002], [[1000, 1, 0, 2], [0.01, 0.2, 1, 0]]);

    private static void AssertSums(string name, Scene scene, double[] massesKg, double[][] powersW)
    {
        using IBackend backend = TestBackends.Open(name);
        double[][] sumsWKg = new FieldMatrices(scene, backend, new AveragingPass(massesKg)).SumsWKg(powersW, Rules);
        foreach ((int massIndex, double massKg) in massesKg.Index())
        {
            foreach ((int at, Combine rule) in Rules.Index())
            {
                Scene alone = scene.With(new Drive { Rule = rule, PowerW = powersW[massIndex] });
                MassAverage truth = new ReferenceBackend().Average(alone, new AveragingPass([massKg])).Averages[0];
                Close.Relative(truth.Peak.Value.AverageWKg, sumsWKg[massIndex][at], 1e-5);
            }
        }
    }
}
