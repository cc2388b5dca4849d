using SarGpu.Compute.Averaging.Coarse;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>The pass before the sweep, at the speed of the read. Its sums do not depend on the threads.</summary>
/// <param name="readers">The scene.</param>
/// <param name="withPower">Whether to read SAR as well as density.</param>
internal sealed class Survey(SceneReaders readers, bool withPower)
{
    private readonly ColumnSums?[] workers = new ColumnSums[readers.Loop.Workers];

    /// <summary>If given, is shown the densities.</summary>
    public PlanLookup? Lookup { get; init; }

    public IProgress<double>? Progress { get; init; }

    /// <summary>Every <paramref name="stride"/>th plane of a box, and the hottest cell in them.</summary>
    public (BodyExtent Body, (int I, int J, int K) Hottest) Sample(Box box, int stride)
    {
        var planes = new BodyExtent[(box.Nx + stride - 1) / stride];
        var hottest = new (int I, int J, int K)[planes.Length];
        readers.Loop.For(planes.Length, (worker, item) =>
        {
            int i = Math.Min(box.X0 + (item * stride) + (stride / 2), box.X1 - 1);
            planes[item] = Plane(worker, box, i, null, out hottest[item]);
        });

        BodyExtent body = Join(planes);
        int best = Array.FindIndex(planes, plane => plane.PeakLocalSar == body.PeakLocalSar);
        return (body, best < 0 ? default : hottest[best]);
    }

    public BodyExtent Of(Box box) => Sample(box, stride: 1).Body;

    /// <summary>The whole grid, which it also adds up block by block.</summary>
    public BodyExtent Of(CoarseBody coarse)
    {
        Box all = readers.Grid.Bounds;
        var planes = new BodyExtent[all.Nx];
        int side = coarse.Grid.Side, layers = coarse.Grid.Bounds.Nx;
        readers.Loop.For(layers, (worker, layer) =>
        {
            for (int i = layer * side; i < Math.Min((layer + 1) * side, all.X1); i++)
            {
                planes[i] = Plane(worker, all, i, coarse, out _);
            }

            coarse.AccumulateLayer(layer);
            Progress?.Report((double)layer / layers);
        });

        BodyExtent body = Join(planes);
        coarse.AccumulateLayers(anyDeficit: body.DeficitKg > 0);
        return body;
    }

    private static BodyExtent Join(BodyExtent[] planes)
    {
        BodyExtent body = BodyExtent.Empty;
        foreach (BodyExtent plane in planes)
        {
            body = body.Union(plane);
        }

        return body;
    }

    private BodyExtent Plane(int worker, Box box, int i, CoarseBody? coarse, out (int I, int J, int K) hottest)
    {
        SceneChunk chunk = readers[worker];
        ColumnSums sums = workers[worker] ??= new ColumnSums(readers.Grid, withPower);
        using PlanLookup.PlaneHash? hash = Lookup?.Open(i);
        sums.Begin(coarse);
        foreach (Box rows in readers.Chunks(box, i))
        {
            if (withPower)
            {
                chunk.ReadLocalSar(rows);
            }
            else
            {
                chunk.ReadDensity(rows);
            }

            sums.Add(rows, chunk);
            hash?.Add(rows, chunk.Density);
        }

        hottest = sums.Hottest;
        return sums.Extent;
    }
}
