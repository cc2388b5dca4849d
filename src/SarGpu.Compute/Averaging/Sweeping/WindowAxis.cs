using System.Runtime.CompilerServices;
using SarGpu.Compute.Model;
using SarGpu.Kernels.Averaging;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>Part of an axis with integer edges, as <see cref="IEdges"/> describes. Its cells count from 0.</summary>
internal readonly struct WindowAxis : IBucketedEdges
{
    // Wider than any cube: the longest axis is shorter than 2⁴⁰.
    private const long OutsideWidth = 1L << 43;

    private const int MaxBuckets = 1 << 15;

    public WindowAxis(Axis axis, int first, int end, FixedPoint scale)
    {
        (First, Count) = (first, end - first);
        Edges = new long[Count + 3];
        WidthsM = new double[Count];
        Narrowest = long.MaxValue;
        for (int cell = 0; cell <= Count; cell++)
        {
            long edge = 8 * (long)Math.Round((axis.EdgesM[first + cell] - axis.EdgesM[0]) * scale.PerM / 8);
            Edges[cell + 1] = cell == 0 ? edge : Math.Max(edge, Edges[cell] + 8);
            if (cell > 0)
            {
                WidthsM[cell - 1] = axis.WidthM(first + cell - 1);
                Narrowest = Math.Min(Narrowest, Edges[cell + 1] - Edges[cell]);
                Widest = Math.Max(Widest, Edges[cell + 1] - Edges[cell]);
            }
        }

        Edges[0] = Edges[1] - OutsideWidth;
        Edges[^1] = Edges[^2] + OutsideWidth;

        long length = Edge(Count) - Edge(0);
        int shift = (int)long.Log2(Math.Max(Narrowest, length / MaxBuckets));
        FirstCells = new int[(length >> shift) + 3];
        Buckets = new Buckets { Origin = Edge(0) - (1L << shift), Shift = shift, Last = FirstCells.Length - 1 };
        for (int bucket = 0, cell = -1; bucket < FirstCells.Length; bucket++)
        {
            while (Edge(cell + 1) <= Buckets.Origin + ((long)bucket << shift))
            {
                cell++;
            }

            FirstCells[bucket] = cell;
        }
    }

    /// <summary>The grid's number for cell 0.</summary>
    public int First { get; }

    public int Count { get; }

    /// <summary>The lower edges of cells -1 to <see cref="Count"/> + 1.</summary>
    public long[] Edges { get; }

    public double[] WidthsM { get; }

    public long Narrowest { get; }

    public long Widest { get; }

    public Buckets Buckets { get; }

    /// <summary>The cell in which each bucket starts.</summary>
    public int[] FirstCells { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Edge(int cell) => Edges[cell + 1];

    public long Centre(int cell) => (Edge(cell) + Edge(cell + 1)) >> 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int FirstCellOf(int bucket) => FirstCells[bucket];

    public int CellAt(long position) => Buckets.CellAt(this, position);

    /// <summary>The cells that meet the range from <paramref name="low"/> to <paramref name="high"/>, within this window.</summary>
    public (int First, int End) Touching(long low, long high) => (Math.Max(CellAt(low), 0), Math.Min(CellAt(high) + 1, Count));

    /// <summary>The cells within <paramref name="reach"/> of the centre of some cell in [first, end).</summary>
    public (int First, int End) AroundCentres(int first, int end, long reach) => Touching(Centre(first) - reach, Centre(end - 1) + reach);

    /// <summary>The cells within <paramref name="reach"/> of the range [first, end).</summary>
    public (int First, int End) Around(int first, int end, long reach) => Touching(Edge(first) - reach, Edge(end) + reach);
}
