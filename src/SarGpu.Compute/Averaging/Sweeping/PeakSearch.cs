using System.Runtime.InteropServices;
using SarGpu.Compute.Averaging.Coarse;
using SarGpu.Compute.Model;
using SarGpu.Kernels.Averaging;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>
/// Finds the peaks by sweeping only the regions in which the coarse body leaves room for one. The first round takes its
/// floors from a guess. The second takes them from what the first has found, so that a wrong guess costs only time.
/// </summary>
/// <param name="sweep">Sweeps a region.</param>
/// <param name="request">The masses and the sink for cubes.</param>
/// <param name="coarse">The body, with its power or a bound on that.</param>
/// <param name="coarseUnitWKg">The unit of its SAR.</param>
/// <param name="everything">The sweep that this stands in for.</param>
internal sealed class PeakSearch(RetriedSweep sweep, AveragingPass request, CoarseBody coarse, double coarseUnitWKg, Layout everything)
{
    // A guess that is too low widens the regions a little. One that is too high may have them swept twice.
    private const double GuessShare = 0.8;

    private readonly BlockGrid grid = coarse.Grid;
    private readonly CubeBounds[] bounds = everything.Goal.Bounds;
    private readonly Box tissue = everything.Owned;
    private readonly Regions regions = new(coarse.Grid, everything.Owned, UsualMargin(everything.Goal.Bounds));
    private readonly double[] guessesWKg = new double[request.MassesKg.Count];
    private HotBlocks[] hot = [];
    private List<Box> suspects = [];

    /// <summary>Marks the regions of the first round, and says whether they are much less than everything.</summary>
    public bool Guess(SweepResults results)
    {
        for (int massIndex = 0; massIndex < guessesWKg.Length; massIndex++)
        {
            double peak = coarse.EstimatePeak(request.MassesKg[massIndex], bounds[massIndex].MinSide);
            guessesWKg[massIndex] = GuessShare * peak * coarseUnitWKg;
            if (request.Cubes?.FloorWKg(massIndex) is > 0 and double floorWKg)
            {
                guessesWKg[massIndex] = Math.Min(guessesWKg[massIndex], floorWKg);
            }
        }

        Mark(results, guessesWKg);
        return 3 * regions.CostOf(suspects) < 2 * tissue.CellCount;
    }

    /// <summary>The statuses of the whole body, region by region; null if one does not fit the memory.</summary>
    public CubePlan? CountStatuses(SweepResults empty, StageProgress progress)
    {
        List<Box> parts = regions.Around(coarse.Groups);
        SweepResults results = empty;
        for (int part = 0; part < parts.Count; part++)
        {
            if (sweep.Layouts.Statuses(CellsOf(parts[part])) is not { } layout)
            {
                return null;
            }

            results = sweep.Run(layout, results, null, progress.Part(part, parts.Count)).Results;
        }

        return results.Plan();
    }

    /// <param name="results">Empty.</param>
    /// <param name="statuses">Those of the whole body, if they are known.</param>
    /// <param name="progress">The part of the job that this is.</param>
    public SweepResults Run(SweepResults results, CubePlan? statuses, StageProgress progress)
    {
        results = SweepSuspects(results, statuses, new StageProgress(progress, 0, 0.8));
        var floorsWKg = new double[guessesWKg.Length];
        bool anyLeft = false;
        for (int massIndex = 0; massIndex < floorsWKg.Length; massIndex++)
        {
            bool left = results.FloorWKg(massIndex) < guessesWKg[massIndex];
            floorsWKg[massIndex] = left ? results.FloorWKg(massIndex) : double.PositiveInfinity;
            anyLeft |= left;
        }

        if (!anyLeft)
        {
            return results;
        }

        Mark(results, floorsWKg);
        return SweepSuspects(results, statuses, new StageProgress(progress, 0.8, 1));
    }

    // Light tissue widens the margins only of the regions near it, so it is left out of their cost.
    private static long UsualMargin(CubeBounds[] bounds)
    {
        long margin = 0;
        foreach (CubeBounds cubes in bounds)
        {
            margin = Math.Max(margin, Math.Min(cubes.MaxSide, cubes.MinSide * 4 / 3));
        }

        return margin;
    }

    private Box CellsOf(Box blocks) => grid.CellsOf(blocks).Intersect(tissue);

    // Until the statuses are known, any cell may be unused.
    private void Mark(SweepResults results, double[] floorsWKg)
    {
        hot = new HotBlocks[bounds.Length];
        sweep.Readers.Loop.For(hot.Length, (_, massIndex) => hot[massIndex] =
            new HotBlocks(coarse, request.MassesKg[massIndex], bounds[massIndex], floorsWKg[massIndex] / coarseUnitWKg));
        suspects = HotRegions(grid.Bounds, results, null);
    }

    private List<Box> HotRegions(Box within, SweepResults results, BlockSet[]? unused)
    {
        Box[] groups = coarse.Groups;
        var found = new List<Box>();
        foreach (Box group in groups)
        {
            Box blocks = group.Intersect(within), kept = default;
            for (int massIndex = hot.Length - 1; massIndex >= 0 && !blocks.IsEmpty && !results.IsSettled(CellsOf(blocks)); massIndex--)
            {
                hot[massIndex].AddFaces(blocks, unused?[massIndex] ?? coarse.Tissue, ref kept);
                hot[massIndex].AddCentred(blocks, ref kept);
            }

            if (!kept.IsEmpty && !results.IsSettled(CellsOf(kept)))
            {
                found.Add(kept);
            }
        }

        return regions.Around(CollectionsMarshal.AsSpan(found));
    }

    private SweepResults SweepSuspects(SweepResults results, CubePlan? statuses, StageProgress progress)
    {
        for (int at = 0; at < suspects.Count; at++)
        {
            StageProgress part = progress.Part(at, suspects.Count);
            CubePlan? known = (statuses ?? StatusesIn(suspects[at], results, part.Part(0, 2))) is { ListsUnused: true } plan ? plan : null;
            BlockSet[]? unused = known is null ? null : Array.ConvertAll(known.UnusedCells, cells => BlockSet.Holding(grid, cells));
            List<Box> hottest = known is null ? [suspects[at]] : HotRegions(suspects[at], results, unused);
            for (int region = 0; region < hottest.Count; region++)
            {
                Box cells = CellsOf(hottest[region]);
                Layout? layout = sweep.Layouts.Cubes(cells, known is not null, usual => FaceReachIn(hottest[region], unused, usual));
                results = sweep.Run(layout ?? everything, results, layout is null ? null : known, part.Part(1, 2).Part(region, hottest.Count)).Results;
                results.Settle(layout is null ? tissue : cells);
                if (layout is null)
                {
                    return results;
                }
            }
        }

        return results;
    }

    private CubePlan? StatusesIn(Box blocks, SweepResults results, StageProgress progress) =>
        sweep.Device.FindsStatusesAlone && sweep.Layouts.Statuses(CellsOf(blocks)) is { } layout
            ? sweep.Run(layout, new SweepResults(request, results.Output, listsUnused: true), null, progress).Results.Plan()
            : null;

    // Enough for the face cubes of a region's unused cells, but for a few that are far longer than the usual.
    private long FaceReachIn(Box blocks, BlockSet[]? unused, long usual)
    {
        long reach = 0;
        if (unused is null)
        {
            return usual;
        }

        for (int massIndex = 0; massIndex < bounds.Length; massIndex++)
        {
            foreach (Box group in coarse.Groups)
            {
                if (unused[massIndex].Within(group.Intersect(blocks)) is { IsEmpty: false } cells)
                {
                    long side = coarse.HeavySide(
                        cells, (1, 1 + CubeRules.FaceAnchors), request.MassesKg[massIndex], bounds[massIndex].MinSide, usual);
                    reach = Math.Max(reach, Math.Min(side + (side / 32), usual));
                }
            }
        }

        return reach;
    }
}
