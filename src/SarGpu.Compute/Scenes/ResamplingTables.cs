using SarGpu.Compute.Model;

namespace SarGpu.Compute.Scenes;

internal enum TableKind
{
    Nearest,
    Mean,
    Overlap,
    ReachedDensity,
}

/// <summary>The tables from each input's grid to a scene's, made on first use and shared by its readers.</summary>
/// <param name="body">The grid of the density.</param>
/// <param name="target">The scene's grid.</param>
/// <param name="whole">The cells that the scene's are pieces of; its own grid if they are not.</param>
/// <param name="method">How sources are refined.</param>
internal sealed class ResamplingTables(Grid body, Grid target, Grid whole, Interpolation method)
{
    private readonly Dictionary<Grid, GridTables?[]> made = [];
    private readonly Dictionary<Grid, RefineTable> refining = [];

    public GridTables Get(TableKind kind, Grid source)
    {
        lock (made)
        {
            if (!made.TryGetValue(source, out GridTables?[]? tables))
            {
                made[source] = tables = new GridTables?[(int)TableKind.ReachedDensity + 1];
            }

            return tables[(int)kind] ??= new GridTables(Make(kind, source, 0), Make(kind, source, 1), Make(kind, source, 2));
        }
    }

    public RefineTable Refining(Grid source)
    {
        lock (refining)
        {
            if (!refining.TryGetValue(source, out RefineTable? table))
            {
                refining[source] = table = new RefineTable(source, target, whole, straight: method == Interpolation.Linear);
            }

            return table;
        }
    }

    private AxisTable Make(TableKind kind, Grid source, int axis) => kind switch
    {
        TableKind.Nearest => AxisTable.Nearest(source[axis], target[axis]),
        TableKind.Mean => AxisTable.Mean(source[axis], target[axis]),
        TableKind.Overlap => AxisTable.Overlap(source[axis], target[axis]),
        _ => AxisTable.ReachedDensity(body[axis], target[axis], source[axis]),
    };
}
