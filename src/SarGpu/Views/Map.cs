using SarGpu.Compute.Model;

namespace SarGpu.Views;

/// <summary>
/// Cells along one side of a picture, joined into runs that are each at least a pixel wide. A run shows its largest value,
/// so no peak is lost however fine the grid.
/// </summary>
internal sealed class MapAxis
{
    private const int MostRuns = 400;

    private readonly int[] runOfCell;
    private readonly int firstCell;
    private readonly Axis runs;

    /// <param name="name">The coordinate.</param>
    /// <param name="cells">The cells.</param>
    /// <param name="first">The first to show.</param>
    /// <param name="end">The one after the last.</param>
    /// <param name="longestSideM">Of the largest picture in the figure.</param>
    /// <param name="leastLengthM">A shorter stretch is padded with background on both sides.</param>
    public MapAxis(string name, Axis cells, int first, int end, double longestSideM, double leastLengthM = 0)
    {
        Name = name;
        firstCell = first;
        runOfCell = new int[end - first];
        double leastM = longestSideM / MostRuns, padM = (leastLengthM - (cells.EdgesM[end] - cells.EdgesM[first])) / 2;
        bool isPadded = padM > 1e-3 * leastM;
        List<double> edgesM = isPadded ? [cells.EdgesM[first] - padM, cells.EdgesM[first]] : [cells.EdgesM[first]];
        for (int cell = first; cell < end; cell++)
        {
            runOfCell[cell - first] = edgesM.Count - 1;
            double edgeM = cells.EdgesM[cell + 1];
            if (cell == end - 1 || (edgeM - edgesM[^1] >= leastM && cells.EdgesM[end] - edgeM >= leastM))
            {
                edgesM.Add(edgeM);
            }
        }

        runs = new Axis(isPadded ? [.. edgesM, edgesM[^1] + padM] : [.. edgesM]);
        int pixels = (int)Math.Ceiling(1.5 * runs.LengthM / leastM);
        RunOfPixel = [.. Enumerable.Range(0, pixels).Select(pixel => runs.CellAt(edgesM[0] + ((pixel + 0.5) * runs.LengthM / pixels)))];
    }

    public string Name { get; }

    public int Count => runs.Count;

    public double LowMm => runs.EdgesM[0] * 1000;

    public double HighMm => runs.EdgesM[^1] * 1000;

    public double LengthMm => runs.LengthM * 1000;

    /// <summary>Pixels are of equal size, which makes a graded grid true to scale.</summary>
    public int[] RunOfPixel { get; }

    public double CentreMm(int run) => runs.CentreM(run) * 1000;

    public int RunOf(int cell) => runOfCell[cell - firstCell];
}

/// <summary>SAR on a plane, ready to be drawn.</summary>
/// <param name="across">Runs from left to right.</param>
/// <param name="up">Runs from the bottom to the top.</param>
/// <param name="unitWKg">W/kg for a value of 1.</param>
internal sealed class Map(MapAxis across, MapAxis up, double unitWKg)
{
    private readonly float[] values = Background(across.Count * up.Count);

    public MapAxis Across => across;

    public MapAxis Up => up;

    /// <summary>For a view of a surface, how near to the viewer each run is. NaN is background.</summary>
    public float[]? HeightsMm { get; private set; }

    public double PeakWKg => values.Max() is var peak && float.IsNaN(peak) ? 0 : peak * unitWKg;

    /// <summary>Runs are counted row by row from the bottom. NaN is background.</summary>
    public double SarWKg(int run) => values[run] * unitWKg;

    /// <summary>Adds a cell of tissue. What gets none is background.</summary>
    public void Add(int acrossCell, int upCell, float value)
    {
        ref float run = ref values[RunOf(acrossCell, upCell)];
        run = run >= value ? run : value;
    }

    /// <summary>Adds a cell of tissue to a view of a surface, unless a nearer one hides it.</summary>
    public void AddIfNearest(int acrossCell, int upCell, float value, float heightMm)
    {
        HeightsMm ??= Background(values.Length);
        int run = RunOf(acrossCell, upCell);
        if (!(HeightsMm[run] > heightMm))
        {
            values[run] = HeightsMm[run] == heightMm ? Math.Max(values[run], value) : value;
            HeightsMm[run] = heightMm;
        }
    }

    private static float[] Background(int runs)
    {
        var values = new float[runs];
        Array.Fill(values, float.NaN);
        return values;
    }

    private int RunOf(int acrossCell, int upCell) => (up.RunOf(upCell) * across.Count) + across.RunOf(acrossCell);
}
