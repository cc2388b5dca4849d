using System.Text.Json;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Backends.Reference;
using SarGpu.Compute.Benchmarking;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Tests.Cli;

public class VerifyTests
{
    [SkippableTheory]
    [MemberData(nameof(TestBackends.Fast), MemberType = typeof(TestBackends))]
    public void The_sample_passes(string backend)
    {
        TestBackends.Open(backend).Dispose();

        JsonElement result = Sargpu.Json("verify", Sample.Head, "--backend", backend, "--power", "0.25", "--phase", "0,90,180,270");

        Assert.True(result.At("passed").GetBoolean());
        Assert.Equal(24176, result.Number("averages.1.tissue_cells"));
        Close.Relative(4.243851, result.Number("averages.1.reference_peak_sar_w_kg"), 1e-4);
    }

    [Theory]
    [InlineData(1.00002f, CellStatus.Valid, true)]
    [InlineData(1.001f, CellStatus.Valid, false)]
    [InlineData(float.NaN, CellStatus.Valid, false)]
    [InlineData(1f, CellStatus.Used, false)]
    internal void Two_wrong_cells_among_two_thousand_fail_it(float averageWKg, CellStatus status, bool passes)
    {
        Scene even = Scene.Create([TestVolumes.Sar(TestVolumes.Uniform(11, 13, 15, 2), (_, _, _) => 1000, (_, _, _) => 1)]);

        Verification check = Verification.Run(even, new Faulty(averageWKg, status), [0.001], new Resources());

        Assert.Equal(passes, check.Passed);
        Assert.Equal(passes ? 0 : 2, check.Masses[0].Disagreeing);
        Assert.Equal(status == CellStatus.Valid ? 0 : 2, check.Masses[0].OtherStatus);
    }

    /// <summary>The reference, with two cells in the middle overwritten.</summary>
    private sealed class Faulty(float averageWKg, CellStatus status) : IBackend
    {
        public string Name => "faulty";

        public string Device => Name;

        public ISceneReader Open(Scene scene) => new ReferenceBackend().Open(scene);

        public IMatrixStore OpenMatrices(MatrixStoreSize size) => new ReferenceBackend().OpenMatrices(size);

        public AverageFigures Average(Scene scene, AveragingPass request)
        {
            AverageFigures result = new ReferenceBackend().Average(scene, request);
            request.Volumes.WriteAverage(0, new Box(5, 6, 6, 7, 7, 9), [averageWKg, averageWKg], [(byte)status, (byte)status]);
            return result;
        }

        public void Dispose()
        {
        }
    }
}
