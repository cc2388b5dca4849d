using SarGpu.Compute.Model;

namespace SarGpu.Compute.Scenes;

internal enum TableKind
{
    Nearest,
    NearestTissue,
    Linear,
    Cubic,
    Overlap,
    ReachedDensity,
}

/// <summary>The tables from each input's grid to a scene's, made on first use and shared by its readers.</summary>
internal sealed class ResamplingTables(Grid body, Grid target)
{
    private readonly Dictionary<Grid, GridTables?[]> made = [];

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

    private AxisTable Make(TableKind kind, Grid source, int axis) => kind switch
    {
        TableKind.Nearest => AxisTable.Nearest(source[axis], target[axis]),
        TableKind.NearestTissue => AxisTable.NearestTissue(source[axis], target[axis]),
        TableKind.Linear => AxisTable.Linear(source[axis], target[axis]),
        TableKind.Cubic => AxisTable.Cubic(source[axis], target[axis]),
        TableKind.Overlap => AxisTable.Overlap(source[axis], target[axis]),
        _ => AxisTable.ReachedDensity(body[axis], target[axis], source[axis]),
    };
}
