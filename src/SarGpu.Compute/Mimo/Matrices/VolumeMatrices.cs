using SarGpu.Compute.Averaging;
using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Mimo.Matrices;

/// <summary>
/// The matrices of a body's cubes, formed only where they can matter. One ordinary averaging pass over a bounding scene gives each cube
/// a value that no drive can exceed there. The hottest cubes are formed first, and what they show rules most of the others out.
/// </summary>
internal abstract class VolumeMatrices(Scene scene, int sources, IMatrixDevice backend, AveragingPass request)
    : CubeMatrices(scene.Name, sources, request.MassesKg, request.Resources)
{
    /// <summary>The side of the blocks of cells in which the whole body is summed.</summary>
    private const int BlockCells = 4;

    private UncorrelatedResampling? resampling;
    private Hermitian? absorbed;
    private long heldBytes;

    public Scene Scene => scene;

    /// <summary>Found when first asked for; null unless some input is resampled.</summary>
    public UncorrelatedResampling? Resampling => scene.IsResampled ? resampling ??= UncorrelatedResampling.Of(scene, backend, request) : null;

    /// <summary>Set by tests, to cut the work as finely as a huge body would.</summary>
    public MatrixBudget Budget { get; set; } = BudgetOf(scene, sources, backend, request);

    /// <summary>How many matrices the scans so far have formed.</summary>
    public long Formed { get; private set; }

    protected IMatrixDevice Backend => backend;

    public override void Scan(MatrixQuery query)
    {
        heldBytes = query.HeldBytes;
        Scene bounding = BoundingScene(query);
        double share = query.FloorShare * MatrixFormer.Slack * MatrixFormer.Slack;
        (AverageFigures bounds, HottestCubes hottest) = Average(
            bounding, () => new HottestCubes(scene.Grid, MassesKg.Count, Budget, share), new PartOfProgress(Resources.Progress, 0, 0.4));
        Inspect(bounding, bounds);
        using MatrixFormer former = OpenFormer(bounding, query, bounds);
        Examine(former, query, hottest, new PartOfProgress(Resources.Progress, 0.4, 1));
        ExamineCooler(bounding, former, query, [.. MassesKg.Select((_, massIndex) => hottest.FloorWKg(massIndex))]);
        Formed += former.Formed;
        WarnIfSlowed();
    }

    public override MatrixSet Nearest(IReadOnlyList<(double X, double Y, double Z)> positionsM)
    {
        foreach ((double x, double y, double z) in positionsM)
        {
            if (!scene.Grid.Bounds.Contains(scene.Grid.X.CellAt(x), scene.Grid.Y.CellAt(y), scene.Grid.Z.CellAt(z)))
            {
                throw new InputException(
                    $"{Name}: the position {x * 1000:G6}, {y * 1000:G6}, {z * 1000:G6} mm lies outside its grid. 'sargpu info' shows the extent.");
            }
        }

        double[] powerW = Powers([]);
        EveryMatrix[] found = [.. MassesKg.Select(_ => new EveryMatrix(powerW))];
        var query = new MatrixQuery(DriveSet.TotalPower, powerW, found, FloorShare: 0) { InOrder = true };
        Scene bounding = BoundingScene(query);
        (AverageFigures bounds, NearestCubes nearest) = Average(bounding, () => new NearestCubes(scene.Grid, MassesKg.Count, positionsM), Resources.Progress);
        using MatrixFormer former = OpenFormer(bounding, query, bounds);
        former.Examine(nearest.Tiles(), null);
        return SetOf(MatrixKind.Cubes, [.. MassesKg.Zip(found, (massKg, search) => new MassMatrices(massKg, search.Matrices))]);
    }

    public override Hermitian? Absorbed() => absorbed ??= FixedPowerW is null ? Integrate() : null;

    /// <summary>A scene whose local SAR, in every cell, is at least |aᴴQa| of that cell for every drive of the query.</summary>
    protected abstract Scene BoundingScene(MatrixQuery query);

    /// <summary>The cells' matrices at these powers, in units of the bounding scene's <see cref="Scene.SarUnitWKg"/> times kg/m³.</summary>
    protected abstract ICellMatrices OpenCells(Scene bounding, double[] powerW);

    /// <summary>Sees the averages of each bounding scene, from which warnings may follow.</summary>
    protected virtual void Inspect(Scene bounding, AverageFigures bounds)
    {
    }

    /// <summary>An averaging pass into a new sink. If the engine finds its share of the memory too small, it gets all that can be spared.</summary>
    protected (AverageFigures Result, TSink Sink) Average<TSink>(
        Scene driven, Func<TSink> createSink, IProgress<double>? progress = null, Func<AveragingPass, AveragingPass>? narrow = null)
        where TSink : ICubeSink?
    {
        try
        {
            TSink sink = createSink();
            Resources resources = Budget.Engine with { Progress = progress, ReservedBytes = Budget.Engine.ReservedBytes + heldBytes };
            AveragingPass pass = request with { Cubes = sink, Planes = null, Resources = resources, PeaksOnly = true };
            return (backend.Average(driven, narrow?.Invoke(pass) ?? pass), sink);
        }
        catch (MachineException) when (MatrixBudget.Least(Resources, Sources) is var least && least.Engine.ReservedBytes < Budget.Engine.ReservedBytes)
        {
            Budget = least;
            return Average(driven, createSink, progress, narrow);
        }
    }

    private static MatrixBudget BudgetOf(Scene scene, int sources, IMatrixDevice backend, AveragingPass pass) =>
        MatrixBudget.For(pass.Resources, sources, scene.Grid, pass.MassesKg, backend.StoreBytes(pass.Resources));

    private void WarnIfSlowed()
    {
        MatrixBudget Within(long bytes) => BudgetOf(scene, Sources, backend, request with { Resources = Resources with { MemoryBytes = bytes } });
        if (Budget.QuickMemoryBytes(Formed, MatrixBudget.CellsAcrossCube(scene.Grid, MassesKg.Max()), Within) is { } quickBytes)
        {
            Warnings.RemoveAll(warning => warning.Code == WarningCode.MemorySlowsJob);
            Warnings.Add(Plausibility.OfSlowMemory(quickBytes));
        }
    }

    /// <summary>The integral of the cells' matrices over the body, in one slab for each thread.</summary>
    private Hermitian Integrate()
    {
        double[] powerW = Powers([]);
        Scene bounding = BoundingScene(new MatrixQuery(DriveSet.TotalPower, powerW, [], FloorShare: 0));
        double boundW = BodyTotals.Of(bounding, backend, 0, scene.Grid.X.Count, Budget.Engine).AbsorbedPowerW;
        int planes = BlockCells * (((scene.Grid.X.Count - 1) / (BlockCells * Budget.Workers)) + 1);
        var slabs = new Hermitian[((scene.Grid.X.Count - 1) / planes) + 1];
        Budget.Engine.For(0, slabs.Length, slab =>
        {
            using IMatrixStore store = backend.OpenMatrices(Budget.Store with { Capacity = 1 });
            using ICellMatrices cells = OpenCells(bounding, powerW);
            Box box = scene.Grid.Bounds with { X0 = slab * planes, X1 = Math.Min((slab + 1) * planes, scene.Grid.X.Count) };
            store.Form(cells, [box], BlockCells, [boundW > 0 ? bounding.SarUnitWKg / boundW : 0], boundW / bounding.SarUnitWKg);
            slabs[slab] = new Hermitian(Sources).Load(store.Read(0, 1), boundW);
        });
        return slabs.Aggregate((sum, slab) => sum.Add(slab, 1));
    }

    // An envelope bounds its cubes only if no cell's matrix is indefinite, which a fit does not promise.
    private void Examine(MatrixFormer former, MatrixQuery query, CubeShortlist cubes, IProgress<double>? progress)
    {
        List<Cube>[][] tiles = cubes.TakeTiles(former.PeaksWKg);
        if (Budget.Screens && this is FieldMatrices && query.Searches.All(search => search is IScreenedSearch))
        {
            former.Screen(tiles, scene.Grid, MassesKg, progress);
        }
        else
        {
            former.Examine(tiles, progress);
        }
    }

    /// <summary>
    /// If the guess at a floor was too high, or memory too small, fetches the cubes below the first list, in as many planes at a time as fit.
    /// </summary>
    private void ExamineCooler(Scene bounding, MatrixFormer former, MatrixQuery query, double[] listedWKg)
    {
        int first = 0, planes = scene.Grid.X.Count;
        while (first < scene.Grid.X.Count && former.Floors().Zip(listedWKg).Any(level => level.First < level.Second))
        {
            int end = Math.Min(first + planes, scene.Grid.X.Count);
            double[] ceilingsWKg = Array.ConvertAll(listedWKg, levelWKg => levelWKg / MatrixFormer.Slack);
            CubesBetween Create() => new(scene.Grid, end > first + 1 ? Budget : Budget with { ShortlistCubes = long.MaxValue }, former.Floors(), ceilingsWKg);
            (_, CubesBetween cooler) = Average(bounding, Create, narrow: pass => pass with { Planes = (first, end) });
            if (cooler.Overflowed)
            {
                planes = (end - first + 1) / 2;
                continue;
            }

            Examine(former, query, cooler, null);
            first = end;
        }
    }

    private MatrixFormer OpenFormer(Scene bounding, MatrixQuery query, AverageFigures bounds) =>
        new(backend, Budget, query, () => CellsOf(bounding, query.PowerW), bounds, bounding.SarUnitWKg);

    private ICellMatrices CellsOf(Scene bounding, double[] powerW) =>
        bounding.Before is null ? OpenCells(bounding, powerW) : new CarriedCells(bounding, OpenCells(bounding.Summed, powerW));

    private sealed class PartOfProgress(IProgress<double>? whole, double from, double to) : IProgress<double>
    {
        public void Report(double value) => whole?.Report(from + ((to - from) * value));
    }

    private sealed class EveryMatrix(double[] powerW) : ICubeSearch
    {
        public List<(Hermitian, CubeSite)> Matrices { get; } = [];

        public double FloorWKg => 0;

        public void Examine(MatrixBatch batch) => batch.ForEach(this, powerW.Length, (q, i) => Matrices.Add((q.Unweighted(powerW), batch.Site(i))));
    }
}
