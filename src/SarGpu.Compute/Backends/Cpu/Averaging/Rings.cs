using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace SarGpu.Compute.Backends.Cpu.Averaging;

/// <summary>
/// The planes of a summed-volume table that are in use. Entry (i, j, k) is the sum over all cells below i, j and k;
/// each index runs from -1 to n + 1, so that a face in the background around the window needs no special case.
/// </summary>
internal readonly unsafe struct TableRing
{
    /// <summary>Entry 1 of a row starts a cache line, and the line before it is zero.</summary>
    public const int Lead = 8;

    public readonly long** Planes;
    public readonly int RowStride;
    private readonly int nx, ny;

    public TableRing(Arena arena, int ringPlanes, int nx, int ny, int nz)
    {
        this.nx = nx;
        this.ny = ny;
        RowStride = Lead + ((nz + Lead) & -Lead);

        // An odd number of lines, so that neighbouring rows and planes fall into different sets of the cache.
        RowStride |= Lead;
        long planeStride = ((long)RowStride * (ny + 3)) | Lead;
        ringPlanes = Math.Min(ringPlanes, nx);
        long* zeros = arena.TakeZeroed<long>(planeStride), ring = arena.Take<long>(planeStride * ringPlanes);
        Planes = (long**)arena.Take<nint>(nx + 3) + 1;
        for (int i = -1; i <= nx + 1 && arena.HasMemory; i++)
        {
            Planes[i] = (i <= 0 ? zeros : ring + ((Math.Min(i, nx) - 1) % ringPlanes * planeStride)) + RowStride + Lead - 1;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long* Row(int i, int j)
    {
        Debug.Assert(i >= -1 && i <= nx + 1 && j >= -1 && j <= ny + 1, "The row lies outside the table.");
        return Planes[i] + ((long)j * RowStride);
    }

    /// <summary>Asserts that a vector may be loaded from this entry of a row.</summary>
    [Conditional("DEBUG")]
    public void AssertColumn(long k) => Debug.Assert(k > -Lead && k <= RowStride - Lead, "The entry lies outside its row.");

    /// <summary>The four rows at the corners of a rectangle of cells across x and y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TableColumn Column(int x0, int x1, int y0, int y1)
    {
        Debug.Assert(Row(x0, y0) != null && Row(x1, y1) != null, "The table holds no planes.");
        long* low = Planes[x0], high = Planes[x1];
        long first = (long)y0 * RowStride, last = (long)y1 * RowStride;
        return new TableColumn(low + first, low + last, high + first, high + last);
    }
}

/// <summary>Running sums along z over a rectangle of cells.</summary>
internal readonly unsafe struct TableColumn(long* lowLow, long* lowHigh, long* highLow, long* highHigh)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Sum(int z0, int z1) => Below(z1) - Below(z0);

    /// <summary>The same for a vector of ranges, each one cell further along.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Sum<T>(nint z0, nint z1)
        where T : unmanaged, ICubeLanes<T> => T.IntegerSubtract(Below<T>(z1), Below<T>(z0));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Below<T>(nint k)
        where T : unmanaged, ICubeLanes<T> =>
        T.IntegerSubtract(T.IntegerAdd(T.Load(highHigh + k), T.Load(lowLow + k)), T.IntegerAdd(T.Load(highLow + k), T.Load(lowHigh + k)));

    /// <summary>Asks for the line at an offset from each row. It need not lie within the table.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(nint offset)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1(lowLow + offset);
            Sse.Prefetch1(lowHigh + offset);
            Sse.Prefetch1(highLow + offset);
            Sse.Prefetch1(highHigh + offset);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long Below(int k) => highHigh[k] - highLow[k] - lowHigh[k] + lowLow[k];
}

/// <summary>Planes of rows, of which the oldest gives way to the newest.</summary>
internal readonly unsafe struct PlaneRing<T>
    where T : unmanaged
{
    public readonly int RowLength;
    public readonly long PlaneLength;
    private readonly T* first;
    private readonly int planes;

    public PlaneRing(Arena arena, int planes, int rows, int rowLength)
    {
        this.planes = Math.Max(planes, 1);
        RowLength = rowLength;
        PlaneLength = (long)rows * rowLength;
        first = arena.Take<T>(PlaneLength * this.planes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T* Row(int plane, int row)
    {
        Debug.Assert(plane >= 0 && row >= 0 && (row + 1L) * RowLength <= PlaneLength, "The row lies outside the ring.");
        return first + ((uint)plane % (uint)planes * PlaneLength) + ((long)row * RowLength);
    }
}
