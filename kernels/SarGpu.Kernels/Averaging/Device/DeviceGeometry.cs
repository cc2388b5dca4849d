using ILGPU;

namespace SarGpu.Kernels.Averaging.Device;

/// <summary>A block of cells, half-open, with one thread for each cell and z fastest, so that neighbouring threads read neighbouring memory.</summary>
internal struct CellRange
{
    public int X0, X1, Y0, Y1, Z0, Z1;

    public readonly void CellOf(int thread, out int i, out int j, out int k)
    {
        int row = thread / (Z1 - Z0), plane = row / (Y1 - Y0);
        i = X0 + plane;
        j = Y0 + row - (plane * (Y1 - Y0));
        k = Z0 + thread - (row * (Z1 - Z0));
    }

    public readonly int OffsetOf(int i, int j, int k) => ((((i - X0) * (Y1 - Y0)) + j - Y0) * (Z1 - Z0)) + k - Z0;

    public readonly bool Contains(int i, int j, int k) => i >= X0 && i < X1 && j >= Y0 && j < Y1 && k >= Z0 && k < Z1;
}

/// <summary>An axis on the device: the edges of cells -1 to n + 1, then a table of the cell in which each bucket starts.</summary>
internal struct DeviceAxis : IBucketedEdges
{
    public ArrayView<long> Values;
    public Buckets Buckets;

    /// <summary>Where the edges start in <see cref="Values"/>, which the three axes share.</summary>
    public int First;

    public int Count;

    public readonly long Edge(int cell) => Values[First + cell + 1];

    public readonly int FirstCellOf(int bucket) => (int)Values[First + Count + 3 + bucket];

    public readonly int CellAt(long position) => Buckets.CellAt(this, position);

    public readonly CellSpan Span(int first, int end) => new() { First = first, End = end, Length = Edge(end) - Edge(first) };
}

/// <summary>A run of cells along an axis, with its integer length.</summary>
internal struct CellSpan
{
    public int First, End;
    public float Length;
}

/// <summary>The segments of an axis on the device: six tables, one after another.</summary>
internal struct DeviceSegments : ISegments
{
    public const int Tables = 6;

    public ArrayView<int> Values;

    /// <summary>Where the first table starts, and the length of each.</summary>
    public int First, Stride;

    public int Count;

    public readonly int Start(int segment) => Entry(0, segment);

    public readonly int End(int segment) => Entry(1, segment);

    public readonly int StartingAt(int cell) => Entry(2, cell);

    public readonly int EndingAt(int cell) => Entry(3, cell);

    public readonly int FirstOver(int cell) => Entry(4, cell);

    public readonly int EndOver(int cell) => Entry(5, cell);

    private readonly int Entry(int table, int at) => Values[First + (table * Stride) + at];
}

/// <summary>Planes of cells, of which the oldest gives way to the newest.</summary>
internal struct DeviceRing<T>
    where T : unmanaged
{
    public ArrayView<T> Values;
    public int Planes, Rows, Columns;

    public readonly int At(int i, int j, int k) => ((((i % Planes) * Rows) + j) * Columns) + k;
}
