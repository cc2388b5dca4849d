using SarGpu.Compute.Averaging;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Volumes;

namespace SarGpu.Tests.Resample;

public class SolverHeadTests
{
    [SkippableTheory]
    [MemberData(nameof(TestBackends.Fast), MemberType = typeof(TestBackends))]
    public void At_half_a_millimetre_the_head_keeps_its_power_and_its_peaks(string backendName)
    {
        using IBackend backend = TestBackends.Open(backendName);
        using var files = VolumeFiles.Open([Needs.Shared("data/openems-head/port1.h5")], new ReadOptions());
        var scene = Scene.Create(files.Volumes, new Drive { SourcePowerW = [1.63217e-26] }, new Resampling(0.5e-3));

        AverageResult result = backend.Average(scene, new AverageRequest([0.01]));

        Close.Relative(0.3728238, result.AbsorbedPowerW, 0.05);
        Close.Relative(5.572268, result.Averages[0].Peak.Value.AverageWKg, 0.03);
        Assert.InRange(result.PeakLocalSarWKg / 19.96235, 0.9, 1.3);
    }
}
