using SarGpu.Compute.Model;

namespace SarGpu.Compute.Scenes;

/// <summary>For each new cell along an axis, the old cells that it is made from and their coefficients, worked out in double precision.</summary>
internal sealed class AxisTable
{
    /// <summary>The weight of a neighbour that counts only where nothing nearer is tissue.</summary>
    public const double Fallback = 1e-7;

    /// <summary>Columns past the last, so that a SIMD loop may read a whole register.</summary>
    private const int Padding = 16;

    private readonly int fromCount;
    private readonly int[] ends;

    private AxisTable(int fromCount, int taps, (int First, double[] Coefficients)[] cells)
    {
        (this.fromCount, Taps, RowLength) = (fromCount, taps, cells.Length + Padding);
        First = new int[cells.Length];
        ends = new int[cells.Length];
        Coefficients = new float[RowLength * taps];
        for (int cell = 0; cell < cells.Length; cell++)
        {
            First[cell] = cells[cell].First;
            ends[cell] = cells[cell].First + cells[cell].Coefficients.Length;
            for (int row = 0; row < cells[cell].Coefficients.Length; row++)
            {
                Coefficients[(row * RowLength) + cell] = (float)cells[cell].Coefficients[row];
            }
        }
    }

    /// <summary>The most consecutive old cells that a new one reads. Past its last, a cell's coefficients are 0.</summary>
    public int Taps { get; }

    /// <summary>The first of them. It never decreases, and may lie outside the grid.</summary>
    public int[] First { get; }

    /// <summary>One row for each coefficient, one column for each new cell.</summary>
    public float[] Coefficients { get; }

    public int RowLength { get; }

    /// <summary>The old cell at the centre, or 0 outside the grid.</summary>
    public static AxisTable Nearest(Axis from, Axis to)
    {
        int[] cells = NearestArray.CellsAtCentres(from, to);
        return Build(from, to, cell => (cells[cell], [cells[cell] >= 0 && cells[cell] < from.Count ? 1 : 0]));
    }

    /// <summary>The mean over each new cell of the pieces that it is cut into. Its edges must be among theirs.</summary>
    public static AxisTable Mean(Axis pieces, Axis to)
    {
        int next = 0;
        return Build(pieces, to, cell =>
        {
            int first = next;
            while (next < pieces.Count && pieces.CentreM(next) < to.EdgesM[cell + 1])
            {
                next++;
            }

            double widthM = pieces.EdgesM[next] - pieces.EdgesM[first];
            return (first, [.. Enumerable.Range(first, next - first).Select(piece => pieces.WidthM(piece) / widthM)]);
        });
    }

    /// <summary>The share of each new cell's width that each old cell reaches.</summary>
    public static AxisTable Overlap(Axis from, Axis to) => Build(from, to, cell =>
    {
        (int first, int end) = Cells(from, to.EdgesM[Math.Max(cell - 1, 0)], to.EdgesM[Math.Min(cell + 2, to.Count)]);
        var shares = new double[end - first];
        for (int old = first; old < end; old++)
        {
            shares[old - first] = ReachM(from, old, to, cell) / to.WidthM(cell);
        }

        return (first, shares);
    });

    /// <summary>
    /// From the body's cells to those of <paramref name="source"/>: the mean, over what each reaches of <paramref name="target"/>,
    /// of the density that the target takes from the body. It never forms the target's grid.
    /// </summary>
    public static AxisTable ReachedDensity(Axis body, Axis target, Axis source)
    {
        int[] bodyCells = NearestArray.CellsAtCentres(body, target);
        return Build(body, source, old =>
        {
            (int first, int end) = Cells(target, source.EdgesM[old], source.EdgesM[old + 1]);
            (first, end) = (Math.Max(first - 1, 0), Math.Min(end + 1, target.Count));
            var shares = new double[bodyCells[end - 1] - bodyCells[first] + 1];
            for (int cell = first; cell < end; cell++)
            {
                bool inBody = bodyCells[cell] >= 0 && bodyCells[cell] < body.Count;
                shares[bodyCells[cell] - bodyCells[first]] += inBody ? ReachM(source, old, target, cell) / source.WidthM(old) : 0;
            }

            return (bodyCells[first], shares);
        });
    }

    /// <summary>The old cells, within the grid and at least one, that a half-open range of new ones reads.</summary>
    public (int First, int End) Reads(int first, int end) =>
        (Math.Clamp(First[first], 0, fromCount - 1), Math.Clamp(ends[end - 1], 1, fromCount));

    // The overlap of an old cell with a new one, and a trace of that with the new one's neighbours.
    private static double ReachM(Axis from, int old, Axis to, int cell)
    {
        double OverlapM(int first, int end) => Math.Max(
            0, Math.Min(from.EdgesM[old + 1], to.EdgesM[Math.Min(end, to.Count)]) - Math.Max(from.EdgesM[old], to.EdgesM[Math.Max(first, 0)]));
        return OverlapM(cell, cell + 1) + (Fallback * OverlapM(cell - 1, cell + 2));
    }

    private static (int First, int End) Cells(Axis axis, double lowM, double highM) =>
        (Math.Clamp(axis.CellAt(lowM), 0, axis.Count - 1), Math.Clamp(axis.CellAt(highM), 0, axis.Count - 1) + 1);

    private static AxisTable Build(Axis from, Axis to, Func<int, (int First, double[] Coefficients)> coefficientsOf)
    {
        var cells = new (int First, double[] Coefficients)[to.Count];
        int longest = 0;
        for (int cell = 0; cell < cells.Length; cell++)
        {
            cells[cell] = coefficientsOf(cell);
            longest = Math.Max(longest, cells[cell].Coefficients.Length);
        }

        return new AxisTable(from.Count, longest, cells);
    }
}

/// <summary>The tables of the three axes.</summary>
internal sealed record GridTables(AxisTable X, AxisTable Y, AxisTable Z)
{
    /// <summary>The old cells that a box of new ones reads.</summary>
    public Box Reads(Box box)
    {
        ((int x0, int x1), (int y0, int y1), (int z0, int z1)) = (X.Reads(box.X0, box.X1), Y.Reads(box.Y0, box.Y1), Z.Reads(box.Z0, box.Z1));
        return new Box(x0, x1, y0, y1, z0, z1);
    }
}
