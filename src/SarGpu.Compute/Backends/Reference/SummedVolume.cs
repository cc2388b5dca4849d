using SarGpu.Compute.Model;

namespace SarGpu.Compute.Backends.Reference;

/// <summary>The sum of a quantity over any box of cells, from running sums at the cells' corners.</summary>
internal sealed class SummedVolume
{
    private readonly Grid grid;
    private readonly double[] corners;

    public SummedVolume(Grid grid, Func<int, int, int, double> inCell)
    {
        this.grid = grid;
        corners = new double[(grid.X.Count + 1L) * (grid.Y.Count + 1) * (grid.Z.Count + 1)];
        for (int i = 0; i < grid.X.Count; i++)
        {
            var plane = new double[grid.Z.Count];
            for (int j = 0; j < grid.Y.Count; j++)
            {
                double row = 0;
                for (int k = 0; k < grid.Z.Count; k++)
                {
                    row += inCell(i, j, k);
                    plane[k] += row;
                    corners[At(i + 1, j + 1, k + 1)] = corners[At(i, j + 1, k + 1)] + plane[k];
                }
            }
        }
    }

    public double Total => corners[^1];

    public double Sum(Box box) => Sum(Stretch.Whole(box.X0, box.X1), Stretch.Whole(box.Y0, box.Y1), Stretch.Whole(box.Z0, box.Z1));

    /// <summary>The sum over a block whose outer cells count in part. Whole cells are subtracted first, so exact tables give exact differences.</summary>
    public double Sum(Stretch x, Stretch y, Stretch z)
    {
        Span<double> alongZ = stackalloc double[48];
        for (int a = 0; a < 4; a++)
        {
            for (int b = 0; b < 4; b++)
            {
                long row = At(x.Edge(a), y.Edge(b), 0);
                for (int c = 0; c < 3; c++)
                {
                    alongZ[(12 * a) + (3 * b) + c] = corners[row + z.Edge(c + 1)] - corners[row + z.Edge(c)];
                }
            }
        }

        double sum = 0;
        for (int a = 0; a < 3; a++)
        {
            for (int b = 0; b < 3; b++)
            {
                for (int c = 0, at = (12 * a) + (3 * b); c < 3; c++, at++)
                {
                    sum += x.Share(a) * y.Share(b) * z.Share(c) * (alongZ[at + 15] - alongZ[at + 12] - (alongZ[at + 3] - alongZ[at]));
                }
            }
        }

        return sum;
    }

    private long At(int i, int j, int k) => ((((long)i * (grid.Y.Count + 1)) + j) * (grid.Z.Count + 1)) + k;
}

/// <summary>The cells that an interval overlaps on one axis, in three parts: the first cell, those between, and the last.</summary>
internal readonly record struct Stretch(int First, int End, double FirstShare, double LastShare)
{
    public static Stretch Whole(int first, int end) => new(first, end, 1, 1);

    /// <summary>The part of an interval that lies on the axis, which must not be empty.</summary>
    public static Stretch Of(Axis axis, double lowM, double highM)
    {
        int first = Math.Clamp(axis.CellAt(lowM), 0, axis.Count - 1), last = Math.Clamp(axis.CellAt(highM), 0, axis.Count - 1);
        return new Stretch(first, last + 1, ShareOf(axis, first, lowM, highM), ShareOf(axis, last, lowM, highM));
    }

    /// <summary>The part of a cell's width that lies in an interval.</summary>
    public static double ShareOf(Axis axis, int cell, double lowM, double highM) =>
        Math.Max(0, Math.Min(highM, axis.EdgesM[cell + 1]) - Math.Max(lowM, axis.EdgesM[cell])) / axis.WidthM(cell);

    public int Edge(int n) => n == 0 ? First : n == 1 ? First + 1 : n == 2 ? Math.Max(First + 1, End - 1) : End;

    public double Share(int part) => part == 0 ? FirstShare : part == 1 ? 1 : LastShare;
}
