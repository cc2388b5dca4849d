using SarGpu.Compute.Averaging;
using SarGpu.Compute.Backends.Reference;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Backends;

/// <summary>A tiny job that goes through every stage, on a back end and on <c>reference</c>.</summary>
internal static class SelfTest
{
    private const double Tolerance = 1e-4, ResolutionM = 7.3e-3;

    /// <returns>What went wrong, as a sentence; null if nothing did.</returns>
    public static string? Run(IBackend backend) => Fault(backend) is { } fault ? $"The {backend.Name} device failed its self-test: {fault}" : null;

    private static string? Fault(IBackend backend)
    {
        var drive = new Drive { PowerW = [1, 0.5], PhaseDeg = [0, 70] };
        var scene = Scene.Create([BenchmarkHead.Create(stepM: 10e-3, sources: 2)], drive, new Resampling(ResolutionM));
        var request = new AveragingPass([0.05]);
        AverageFigures expected = new ReferenceBackend().Average(scene, request);
        try
        {
            return Difference(expected, backend.Average(scene, request));
        }
        catch (Exception fault) when (fault is not OperationCanceledException)
        {
            // A driver can fail in any way, and each is a reason to pass it over.
            return $"its kernels did not run ({fault.GetBaseException().Message.Split('\n')[0].Trim().TrimEnd('.')}).";
        }
    }

    private static string? Difference(AverageFigures expected, AverageFigures actual)
    {
        MassAverage right = expected.Averages[0], found = actual.Averages[0];
        (string What, double Expected, double Actual, double Allowed)[] figures =
        [
            ("tissue mass", expected.TissueMassKg, actual.TissueMassKg, Tolerance),
            ("absorbed power", expected.AbsorbedPowerW, actual.AbsorbedPowerW, Tolerance),
            ("local peak", expected.PeakLocalSarWKg, actual.PeakLocalSarWKg, Tolerance),
            ("peak average", right.Peak!.Value.AverageWKg, found.Peak?.AverageWKg ?? 0, Tolerance),
            ("count of valid cells", right.Cells.Valid, found.Cells.Valid, 1e-3),
            ("count of used cells", right.Cells.Used, found.Cells.Used, 1e-3),
        ];
        return figures.Where(figure => !(Math.Abs(figure.Actual - figure.Expected) <= figure.Allowed * figure.Expected))
            .Select(figure => $"it gave {figure.Actual:G6} for a {figure.What} of {figure.Expected:G6}.").FirstOrDefault();
    }
}
