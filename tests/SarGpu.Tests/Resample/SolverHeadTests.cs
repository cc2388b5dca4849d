using SarGpu.Compute.Averaging;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Backends.Cpu;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Volumes;

namespace SarGpu.Tests.Resample;

public class SolverHeadTests
{
    [SkippableFact]
    public void At_half_a_millimetre_the_head_keeps_its_power_and_its_peaks()
    {
        using var backend = new CpuBackend();
        using VolumeFiles files = Port1();

        AverageFigures result = backend.Average(AtHalfAMillimetre(files), new AveragingPass([0.01]));

        Close.Relative(0.3728238, result.AbsorbedPowerW, 0.05);
        Close.Relative(5.572268, result.Averages[0].Peak.Value.AverageWKg, 0.03);
        Assert.InRange(result.PeakLocalSarWKg / 19.96235, 0.9, 1.3);
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.Fast), MemberType = typeof(TestBackends))]
    public void The_planes_through_the_ear_are_those_of_the_reference(string backendName)
    {
        using IBackend backend = TestBackends.Open(backendName), reference = TestBackends.Open("reference");
        using VolumeFiles files = Port1();
        Scene scene = AtHalfAMillimetre(files);
        Box planes = scene.Grid.Bounds with { X0 = 244, X1 = 247 };
        float[] Sar(IBackend of)
        {
            float[] density = new float[planes.CellCount], sar = new float[planes.CellCount];
            using ISceneReader reader = of.Open(scene);
            reader.ReadLocalSar(planes, density, sar);
            return sar;
        }

        float[] expected = Sar(reference);

        Assert.InRange(Sar(backend).Zip(expected, (a, b) => Math.Abs(a - b)).Max() / expected.Max(), 0, 2e-6);
    }

    private static VolumeFiles Port1() => VolumeFiles.Open([Needs.Shared("data/openems-head/port1.h5")], new ReaderOptions());

    private static Scene AtHalfAMillimetre(VolumeFiles files) =>
        Scene.Create(files.Volumes, new Drive { SourcePowerW = [1.63217e-26] }, new Resampling(0.5e-3));
}
