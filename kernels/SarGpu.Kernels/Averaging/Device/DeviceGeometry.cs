using ILGPU;

namespace SarGpu.Kernels.Averaging.Device;

/// <summary>A block of cells, half-open, with one thread for each cell and z fastest, so that neighbouring threads read neighbouring memory.</summary>
internal struct CellRange
{
    public int X0, X1, Y0, Y1, Z0, Z1;

    public readonly int Count => (X1 - X0) * (Y1 - Y0) * (Z1 - Z0);

    public readonly void CellOf(int thread, out int i, out int j, out int k)
    {
        int row = thread / (Z1 - Z0), plane = row / (Y1 - Y0);
        i = X0 + plane;
        j = Y0 + row - (plane * (Y1 - Y0));
        k = Z0 + thread - (row * (Z1 - Z0));
    }

    public readonly bool Contains(int i, int j, int k) => i >= X0 && i < X1 && j >= Y0 && j < Y1 && k >= Z0 && k < Z1;
}

/// <summary>An axis on the device: the edges of cells -1 to n + 1, then a table of the cell in which each bucket starts.</summary>
internal struct DeviceAxis : IBucketedEdges
{
    public ArrayView<long> Values;
    public Buckets Buckets;
    public int Count;

    public readonly long Edge(int cell) => Values[cell + 1];

    public readonly int FirstCellOf(int bucket) => (int)Values[Count + 3 + bucket];

    public readonly int CellAt(long position) => Buckets.CellAt(this, position);

    /// <summary>The cells within a distance of a cell's centre, the background around the window included.</summary>
    public readonly CellSpan Around(int cell, long distance)
    {
        long centre = (Edge(cell) + Edge(cell + 1)) >> 1;
        int first = CellAt(centre - distance), end = CellAt(centre + distance) + 1;
        return new CellSpan { First = first, End = end, Length = Edge(end) - Edge(first) };
    }
}

internal struct CellSpan
{
    public int First, End;
    public float Length;
}

/// <summary>The segments of an axis on the device: seven tables, one after another.</summary>
internal struct DeviceSegments : ISegments
{
    public ArrayView<int> Values;

    /// <summary>The length of each table.</summary>
    public int Stride;

    public int Count;

    public readonly int Start(int segment) => Values[segment];

    public readonly int End(int segment) => Values[Stride + segment];

    public readonly int StartingAt(int cell) => Values[(2 * Stride) + cell];

    public readonly int EndingAt(int cell) => Values[(3 * Stride) + cell];

    public readonly int FirstOver(int cell) => Values[(4 * Stride) + cell];

    public readonly int EndOver(int cell) => Values[(5 * Stride) + cell];

    public readonly int Split(int cell) => Values[(6 * Stride) + cell];
}

/// <summary>A ring of planes of a summed-volume table, after one plane of zeros. Each index runs from -1 to n + 1.</summary>
internal struct DeviceTable
{
    public ArrayView<long> Values;
    public int Ring, Nx, RowStride;
    public long PlaneStride;

    /// <summary>Where entry (i, 0, 0) lies.</summary>
    public readonly long Origin(int i) => ((i <= 0 ? 0 : 1 + ((Math.Min(i, Nx) - 1) % Ring)) * PlaneStride) + RowStride + 1;

    public readonly long Sum(CellSpan x, CellSpan y, CellSpan z) => Rectangle(Plane(x.End), y, z) - Rectangle(Plane(x.First), y, z);

    public readonly BoxStack BoxesOf(in CubePiece piece)
    {
        BoxSheet second = piece.SheetBelow(Plane(piece.X.LowCell + 1)), third = piece.SheetBelow(Plane(piece.X.HighCell));
        return new BoxStack
        {
            Low = second - piece.SheetBelow(Plane(piece.X.LowCell)),
            Inner = third - second,
            High = piece.SheetBelow(Plane(piece.X.HighCell + 1)) - third,
        };
    }

    private static long Rectangle(TablePlane plane, CellSpan y, CellSpan z) =>
        plane.At(y.End, z.End) - plane.At(y.End, z.First) - plane.At(y.First, z.End) + plane.At(y.First, z.First);

    private readonly TablePlane Plane(int i) => new() { Values = Values, Origin = Origin(i), RowStride = RowStride };

    internal struct TablePlane : ITablePlane
    {
        public ArrayView<long> Values;
        public long Origin;
        public int RowStride;

        public readonly long At(int j, int k) => Values[Origin + ((long)j * RowStride) + k];
    }
}

/// <summary>Planes of cells, of which the oldest gives way to the newest.</summary>
internal struct DeviceRing<T>
    where T : unmanaged
{
    public ArrayView<T> Values;
    public int Planes, Rows, Columns;

    public readonly long At(int i, int j, int k) => ((((long)(i % Planes) * Rows) + j) * Columns) + k;
}
