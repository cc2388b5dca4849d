using SarGpu.Compute.Model;
using SarGpu.Kernels.Resampling;

namespace SarGpu.Compute.Scenes;

/// <summary>For each new cell along an axis, the old cells that it is made from and their coefficients, worked out in double precision.</summary>
internal sealed class AxisTable
{
    /// <summary>The weight of a neighbour that counts only where nothing nearer is tissue.</summary>
    public const double Fallback = 1e-7;

    /// <summary>Columns past the last, so that a SIMD loop may read a whole register.</summary>
    private const int Padding = 16;

    private readonly int fromCount;

    private AxisTable(int fromCount, int taps, (int First, double[] Coefficients)[] cells)
    {
        (this.fromCount, Taps, RowLength) = (fromCount, taps, cells.Length + Padding);
        First = new int[cells.Length];
        Coefficients = new float[RowLength * Math.Max(taps, cells[0].Coefficients.Length)];
        for (int cell = 0; cell < cells.Length; cell++)
        {
            First[cell] = cells[cell].First;
            for (int row = 0; row < cells[cell].Coefficients.Length; row++)
            {
                Coefficients[(row * RowLength) + cell] = (float)cells[cell].Coefficients[row];
            }
        }
    }

    /// <summary>How many consecutive old cells each new one reads.</summary>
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

    public static AxisTable Linear(Axis from, Axis to) => Build(from, to, cell =>
    {
        (int below, double share) = Between(from, to.CentreM(cell));
        return (below, [1 - share, share]);
    });

    /// <summary>The old cell at the centre, with its neighbour to fall back on.</summary>
    public static AxisTable NearestTissue(Axis from, Axis to)
    {
        int[] cells = NearestArray.CellsAtCentres(from, to);
        return Build(from, to, cell =>
        {
            (int below, double share) = Between(from, to.CentreM(cell));
            return (below, [(cells[cell] == below ? 1 : 0) + (Fallback * (1 - share)), (cells[cell] == below + 1 ? 1 : 0) + (Fallback * share)]);
        });
    }

    /// <summary>The coefficients of <see cref="TissueCubic"/>, from Newton's form of the parabolas on unequal steps.</summary>
    public static AxisTable Cubic(Axis from, Axis to) => Build(from, to, taps: 4, coefficientsOf: cell =>
    {
        double x = to.CentreM(cell);
        (int b, double share) = Between(from, x);
        var coefficients = new double[TissueCubic.Coefficients];
        (coefficients[TissueCubic.LineB], coefficients[TissueCubic.LineC]) = (1 - share, share);
        if (b >= 0 && b + 1 < from.Count)
        {
            // A sample beyond the grid lies infinitely far away, which gives its parabola no bend and no share.
            double xa = b > 0 ? from.CentreM(b - 1) : double.NegativeInfinity, xb = from.CentreM(b), xc = from.CentreM(b + 1);
            double xd = b + 2 < from.Count ? from.CentreM(b + 2) : double.PositiveInfinity, product = (x - xb) * (x - xc);
            coefficients[TissueCubic.BendAB] = product / (xc - xa) / (xb - xa);
            coefficients[TissueCubic.BendCB] = product / (xc - xa) / (xc - xb);
            coefficients[TissueCubic.BendBC] = product / (xd - xb) / (xc - xb);
            coefficients[TissueCubic.BendDC] = product / (xd - xb) / (xd - xc);
            coefficients[TissueCubic.LowShare] = double.IsFinite(xd) ? (xd - x) / (xd - xa) : 1;
        }

        return (b - 1, coefficients);
    });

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

    /// <summary>The last centre at or below a position, from -1, and the share of the way to the next. Beyond the outer centres, they hold.</summary>
    public static (int Below, double Share) Between(Axis axis, double positionM)
    {
        int cell = Math.Clamp(axis.CellAt(positionM), 0, axis.Count - 1), below = positionM < axis.CentreM(cell) ? cell - 1 : cell;
        return (below, below < 0 ? 1 : below + 1 == axis.Count ? 0 : (positionM - axis.CentreM(below)) / (axis.CentreM(below + 1) - axis.CentreM(below)));
    }

    /// <summary>The old cells, within the grid and at least one, that a half-open range of new ones reads.</summary>
    public (int First, int End) Reads(int first, int end) =>
        (Math.Clamp(First[first], 0, fromCount - 1), Math.Clamp(First[end - 1] + Taps, 1, fromCount));

    // The overlap of an old cell with a new one, and a trace of that with the new one's neighbours.
    private static double ReachM(Axis from, int old, Axis to, int cell)
    {
        double OverlapM(int first, int end) => Math.Max(
            0, Math.Min(from.EdgesM[old + 1], to.EdgesM[Math.Min(end, to.Count)]) - Math.Max(from.EdgesM[old], to.EdgesM[Math.Max(first, 0)]));
        return OverlapM(cell, cell + 1) + (Fallback * OverlapM(cell - 1, cell + 2));
    }

    private static (int First, int End) Cells(Axis axis, double lowM, double highM) =>
        (Math.Clamp(axis.CellAt(lowM), 0, axis.Count - 1), Math.Clamp(axis.CellAt(highM), 0, axis.Count - 1) + 1);

    private static AxisTable Build(Axis from, Axis to, Func<int, (int First, double[] Coefficients)> coefficientsOf, int? taps = null)
    {
        var cells = new (int First, double[] Coefficients)[to.Count];
        int longest = 0;
        for (int cell = 0; cell < cells.Length; cell++)
        {
            cells[cell] = coefficientsOf(cell);
            longest = Math.Max(longest, cells[cell].Coefficients.Length);
        }

        return new AxisTable(from.Count, taps ?? longest, cells);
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
