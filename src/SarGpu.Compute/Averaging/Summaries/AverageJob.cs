using System.Diagnostics;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Averaging.Summaries;

/// <summary>The main job on a scene, wherever its volumes came from.</summary>
internal static class AverageJob
{
    /// <param name="scene">The body and its sources.</param>
    /// <param name="backend">Where to compute.</param>
    /// <param name="request">The masses, the resources and the sinks.</param>
    /// <param name="shard">The part to report on; null is the whole body.</param>
    public static AverageSummary Run(Scene scene, IAveragingDevice backend, AveragingPass request, ShardExtent? shard = null)
    {
        long start = Stopwatch.GetTimestamp();
        (int first, int end) = (shard?.FirstPlane ?? 0, shard?.EndPlane ?? scene.Grid.X.Count);
        AverageFigures result = first == end ? Nothing(request) : backend.Average(scene, shard is null ? request : request with { Planes = (first, end) });
        return new AverageSummary(backend.Name, scene.Grid, result, DriveTotals.Of(scene))
        {
            Input = InputComparison.Of(scene, backend, request with { Planes = shard is null ? null : (first, end) }),
            Shard = shard,
            Assumptions = [.. scene.Warnings, .. shard is null or { Shard.Index: 0 } ? OtherGrids.Changes(scene, backend, request.Resources) : []],
            Timing = Timing.Split(Stopwatch.GetElapsedTime(start), result.ReadTime, result.WriteTime),
        }.Inspected(scene);
    }

    private static AverageFigures Nothing(AveragingPass request) => new()
    {
        TissueMassKg = 0,
        AbsorbedPowerW = 0,
        PeakLocalSarWKg = 0,
        MaxDensityKgM3 = 0,
        Averages = [.. request.MassesKg.Select(massKg => new MassAverage(massKg, null, default))],
    };
}
