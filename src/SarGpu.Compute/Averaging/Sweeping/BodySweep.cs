using SarGpu.Compute.Averaging.Coarse;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>
/// One averaging job on any device. It surveys the body, and sweeps a window along x through all of it or through
/// the regions that matter. Neither a resampled volume nor a fine table of the whole body ever exists.
/// </summary>
internal sealed class BodySweep : IDisposable
{
    private const int HostChunkCells = 16384;

    // The survey of this many cells takes a noticeable time.
    private const long SlowSurveyCells = 1L << 28;

    private readonly Scene scene;
    private readonly AveragingPass request;
    private readonly IWindowDevice device;
    private readonly Grid grid;
    private readonly Box asked;
    private readonly MemoryBudget budget;
    private readonly SceneReaders readers;
    private readonly SweepOutput output;
    private readonly PlanLookup? plans;
    private readonly SarCeiling? ceiling;
    private readonly double coarseUnitWKg;
    private readonly bool mayPrune;
    private CoarseBody? coarse;

    private BodySweep(Scene scene, AveragingPass request, IWindowDevice device)
    {
        this.scene = scene;
        this.request = request;
        this.device = device;
        grid = scene.Grid;
        asked = grid.Bounds with { X0 = request.Planes?.First ?? 0, X1 = request.Planes?.End ?? grid.X.Count };
        budget = new MemoryBudget(scene, request, device);
        CancellationToken cancellation = request.Resources.Cancellation;
        readers = new SceneReaders(scene, new ParallelLoop(budget.Threads, cancellation), device.OpenReader, HostChunkCells);
        output = new SweepOutput(scene, request, asked);
        if (asked == grid.Bounds)
        {
            mayPrune = request.Volumes is null && (request.PeaksOnly || device.FindsStatusesAlone);
            ceiling = mayPrune && request.PeaksOnly && request.Plans is null ? request.Ceiling : null;
            coarse = ceiling?.Survey?.Coarse;
            coarseUnitWKg = ceiling?.Survey?.UnitWKg ?? scene.SarUnitWKg;
            plans = PlanLookup.For(request, grid);
        }
    }

    private double SurveyShare => coarse is not { HasPower: true } ? 0.05 : request.PeaksOnly ? 0.6 : 0.25;

    public static AverageFigures Run(Scene scene, AveragingPass request, IWindowDevice device)
    {
        using var sweep = new BodySweep(scene, request, device);
        return sweep.Run();
    }

    public void Dispose() => readers.Dispose();

    private AverageFigures Run()
    {
        BodyExtent? ofCeiling = ceiling?.Survey?.Body;
        BodyExtent body = ofCeiling ?? SurveyBody();
        ceiling?.Survey = (coarse!, body, coarseUnitWKg);
        CubePlan? cached = request.Volumes is null ? plans?.Find() : null;
        Findings found = body.Tissue.IsEmpty ? new Findings(NoResults()) : SweepBody(body, cached);
        output.Complete(readers, body.Tissue);
        if (found.Statuses is { } statuses && statuses != cached)
        {
            plans?.Keep(statuses);
        }

        request.Resources.Progress?.Report(1);
        return FiguresOf(ofCeiling is null ? body : body with { Power = double.NaN, PeakLocalSar = float.NaN }, found);
    }

    // A much finer grid has the same densities and extent as its input, which is far quicker to survey.
    private void RefuseTooLittleMemoryEarly()
    {
        Grid input = scene.Density.Grid;
        if (grid.CellCount < Math.Max(SlowSurveyCells, 8 * input.CellCount))
        {
            return;
        }

        using var inputReaders = new SceneReaders(scene.With(new Resampling()), readers.Loop, device.OpenReader, HostChunkCells);
        BodyExtent body = new Survey(inputReaders, withPower: false).Of(input.Bounds);
        int Below(int axis, int inputCell) => NearestArray.CellsAtCentres(input[axis], grid[axis]).Count(cell => cell < inputCell);
        (int x0, int x1, int y0, int y1, int z0, int z1) = body.Tissue;
        var tissue = new Box(Below(0, x0), Below(0, x1), Below(1, y0), Below(1, y1), Below(2, z0), Below(2, z1));
        if (!tissue.IsEmpty)
        {
            new Layouts(readers, request, budget, asked, body with { Tissue = tissue }, null).Everything();
        }
    }

    private BodyExtent SurveyBody()
    {
        if (asked != grid.Bounds)
        {
            return new Survey(readers, withPower: false).Of(asked);
        }

        RefuseTooLittleMemoryEarly();
        var blocks = new BlockGrid(grid, budget.Blocks);
        if (SurveyForOneSweep(blocks) is { } compact)
        {
            return compact;
        }

        coarse = new CoarseBody(blocks, withPower: mayPrune);

        // A plan is known by the densities, which only the host's survey sees.
        BodyExtent body = (coarse.HasPower && plans is null ? device.Survey(coarse, readers.Loop, Stage(0, SurveyShare)) : null)
            ?? new Survey(readers, coarse.HasPower) { Lookup = plans, Progress = Stage(0, SurveyShare) }.Of(coarse);
        BodyChecks.RequireMass(scene, body.MassKg, request.MassesKg);
        return body;
    }

    // Fields are slow to read, and a search reads its regions twice. Where the counts are wanted anyway, that pays only
    // if one sweep would be slow too: on light or thin tissue, or in several tiles. Otherwise this drops the power from the survey.
    private BodyExtent? SurveyForOneSweep(BlockGrid blockGrid)
    {
        if (!mayPrune || request.PeaksOnly || plans is not null || !scene.Sources.Any(source => source.IsField))
        {
            return null;
        }

        var blocks = new CoarseBody(blockGrid, withPower: false);
        BodyExtent body = new Survey(readers, withPower: false).Of(blocks);
        BodyChecks.RequireMass(scene, body.MassKg, request.MassesKg);
        if (!body.IsCompact(grid, request.MassesKg.DefaultIfEmpty().Max())
            || new Layouts(readers, request, budget, asked, body, blocks).Everything().Tiles.Length > 1)
        {
            return null;
        }

        coarse = blocks;
        return body;
    }

    private Findings SweepBody(BodyExtent body, CubePlan? cached)
    {
        var layouts = new Layouts(readers, request, budget, asked, body, coarse);
        Layout everything = layouts.Everything();
        var sweep = new RetriedSweep(scene, device, readers, budget, layouts)
        {
            Resources = request.Resources,
            Power = coarse is { HasPower: true }
                ? PowerScale.OfTotal(readers, body.Power * (coarseUnitWKg / scene.SarUnitWKg))
                : PowerScale.OfSample(readers, everything.Window, volumes: request.Volumes is not null),
        };
        Findings found = SearchPeaks(sweep, everything, body, cached) ?? SweepEverything(sweep, everything, cached);
        return found with { QuickMemoryBytes = sweep.QuickMemoryBytes };
    }

    // Null where sweeping everything is as quick, or may find cells without a cube, which takes a body this light.
    private Findings? SearchPeaks(RetriedSweep sweep, Layout everything, BodyExtent body, CubePlan? statuses)
    {
        if (coarse is not { HasPower: true } || body.MassKg < 2.001 * request.MassesKg.DefaultIfEmpty().Max())
        {
            return null;
        }

        var search = new PeakSearch(sweep, request, coarse, coarseUnitWKg, everything);
        if (!search.Guess(NoResults()))
        {
            return null;
        }

        double done = SurveyShare;
        if (statuses is null && !request.PeaksOnly)
        {
            done = 0.9;
            statuses = search.CountStatuses(new SweepResults(request, output, listsUnused: true), Stage(SurveyShare, done));
            if (statuses is null)
            {
                return null;
            }
        }

        return new Findings(search.Run(NoResults(), statuses, Stage(done, 1))) { Statuses = statuses };
    }

    private Findings SweepEverything(RetriedSweep sweep, Layout everything, CubePlan? cached)
    {
        CubePlan? known = cached is { ListsUnused: true } ? cached : null;
        var empty = new SweepResults(request, output, listsUnused: plans is not null && cached is null);
        SweepJob job = sweep.Run(everything, empty, known, Stage(SurveyShare, 1));
        return new Findings(job.Results) { Statuses = cached ?? job.Results.Plan(), Scale = job.Scale };
    }

    private AverageFigures FiguresOf(BodyExtent body, Findings found)
    {
        SweepResults results = found.Results;
        if (coarse is not { HasPower: true } && found.Scale is { } scale)
        {
            body = body with
            {
                MassKg = results.Mass / scale.PerKg,
                Power = (double)results.Power / scale.PerPower,
                PeakLocalSar = results.PeakLocalSar,
            };
        }

        var averages = new MassAverage[request.MassesKg.Count];
        for (int massIndex = 0; massIndex < averages.Length; massIndex++)
        {
            MassAverage average = results.Result(massIndex, found.Statuses);
            averages[massIndex] = request.PeaksOnly ? average with { Cells = default } : average;
        }

        return new AverageFigures
        {
            TissueMassKg = body.MassKg,
            AbsorbedPowerW = body.Power * scene.SarUnitWKg,
            PeakLocalSarWKg = body.PeakLocalSar * scene.SarUnitWKg,
            MaxDensityKgM3 = body.MaxDensityKgM3,
            Averages = averages,
            QuickMemoryBytes = found.QuickMemoryBytes,
            ReadTime = readers.ReadTime + device.ReadTime,
            WriteTime = output.WriteTime / readers.Loop.Workers,
        };
    }

    private SweepResults NoResults() => new(request, output, listsUnused: false);

    private StageProgress Stage(double from, double to) => new(request.Resources.Progress, from, to);

    /// <param name="Results">The peaks.</param>
    private sealed record Findings(SweepResults Results)
    {
        /// <summary>Those of all the cells that were asked for, if they were found.</summary>
        public CubePlan? Statuses { get; init; }

        /// <summary>The units of the totals, if one sweep covered those cells.</summary>
        public FixedPoint? Scale { get; init; }

        public long? QuickMemoryBytes { get; init; }
    }
}
