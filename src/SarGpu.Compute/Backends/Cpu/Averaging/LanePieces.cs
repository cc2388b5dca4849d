using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using SarGpu.Kernels.Averaging;

namespace SarGpu.Compute.Backends.Cpu.Averaging;

/// <summary>
/// The pieces of the cubes of a vector of cells along z. They share their layers in x and y. Along z each has its own, within one
/// vector of the leading cell's, so that a table is read by contiguous loads and a shuffle, on a graded grid as on a uniform one.
/// </summary>
internal unsafe struct LanePieces<T>
    where T : unmanaged, ICubeLanes<T>
{
    public T Start, End;
    public Faces<T> FacesX, FacesY, FacesZ;
    public Layer LowZ, HighZ;
    public NativeAxis X, Y, Z;
    public int LowX, HighX, LowY, HighY;

    // For each of the four edges along z, the nine boxes across x and y below it.
    private Corners corners;

    /// <summary>Places the cubes of cells (i, j, k...) near the sides in <paramref name="probes"/>, and the leader's exactly there.</summary>
    /// <returns>The lanes that could be placed, the leader among them.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public uint Locate(int i, int j, int k, int anchor, T* probes, int leader)
    {
        long probe = double.ConvertToIntegerNative<long>(((double*)probes)[leader]);
        AxisPiece x = AxisPiece.Locate(X, i, AxisPiece.LowRateOf(anchor, 0), probe), y = AxisPiece.Locate(Y, j, AxisPiece.LowRateOf(anchor, 1), probe);
        (LowX, HighX, LowY, HighY) = (x.LowCell, x.HighCell, y.LowCell, y.HighCell);
        uint placed = LocateAlongZ(k, AxisPiece.LowRateOf(anchor, 2), probes, leader, Math.Max(x.Start, y.Start), Math.Min(x.End, y.End));
        SetFaces(ref FacesX, x, X.HalfPerWidth);
        SetFaces(ref FacesY, y, Y.HalfPerWidth);
        return placed;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sum(in TableRing table, out Cubic<T> sum)
    {
        Gather(table);
        Unsafe.SkipInit(out Sheets sheets);
        fixed (T* below = &corners[0])
        {
            for (int sheet = 0; sheet < 3; sheet++)
            {
                T* boxes = below + (3 * sheet);
                sheets[sheet] = new Quadratic<T>(AlongZ(boxes), AlongZ(boxes + 1), AlongZ(boxes + 2), FacesY);
            }
        }

        sum = new Cubic<T>(sheets[0], sheets[1], sheets[2], FacesX);
    }

    /// <summary>The sum over all the cells that a cube touches.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly T OuterSum(in TableRing table)
    {
        TableColumn column = table.Column(LowX, HighX + 1, LowY, HighY + 1);
        return T.IntegerToReal(T.IntegerSubtract(
            T.Shuffle(column.Below<T>(HighZ.FirstCell + 1), HighZ.Offsets), T.Shuffle(column.Below<T>(LowZ.FirstCell), LowZ.Offsets)));
    }

    /// <summary>The volume of those cells, in integer lengths cubed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly T OuterVolume() =>
        T.Of((X.RealEdges[HighX + 1] - X.RealEdges[LowX]) * (Y.RealEdges[HighY + 1] - Y.RealEdges[LowY])) * (HighZ.Upper - LowZ.Lower);

    /// <summary>The lanes in which each of the six outer layers holds something of the table that was summed last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public uint FillEveryFace()
    {
        fixed (T* below = &corners[0])
        {
            T lowZ = T.Zero, highZ = T.Zero;
            for (T* box = below; box < below + 9; box++)
            {
                lowZ = T.IntegerAdd(lowZ, T.IntegerSubtract(box[9], box[0]));
                highZ = T.IntegerAdd(highZ, T.IntegerSubtract(box[27], box[18]));
                box[0] = T.IntegerSubtract(box[27], box[0]);
            }

            T least = T.Min(T.Min(Layer3(below, 1), Layer3(below + 6, 1)), T.Min(Layer3(below, 3), Layer3(below + 2, 3)));
            return T.Greater(T.Min(least, T.Min(T.IntegerToReal(lowZ), T.IntegerToReal(highZ))), T.Zero);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Prefetch(long* entries)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1(entries);
            Sse.Prefetch1(entries + T.Count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Layer3(T* columns, int step) => T.IntegerToReal(T.IntegerAdd(T.IntegerAdd(columns[0], columns[step]), columns[2 * step]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Linear<T> AlongZ(T* below) => new(
        T.IntegerToReal(T.IntegerSubtract(below[9], below[0])),
        T.IntegerToReal(T.IntegerSubtract(below[18], below[9])),
        T.IntegerToReal(T.IntegerSubtract(below[27], below[18])),
        FacesZ);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(in TableRing table)
    {
        Debug.Assert(table.Row(LowX, LowY) != null && table.Row(HighX + 1, HighY + 1) != null, "The table holds no planes.");
        table.AssertColumn(LowZ.FirstCell);
        table.AssertColumn(HighZ.FirstCell + 1);
        long* first = table.Planes[LowX], second = table.Planes[LowX + 1], third = table.Planes[HighX], fourth = table.Planes[HighX + 1];
        long stride = table.RowStride;
        Prefetch(first, stride);
        Prefetch(second, stride);
        Prefetch(third, stride);
        Prefetch(fourth, stride);
        fixed (T* below = &corners[0])
        {
            for (int edge = 0; edge < 4; edge++)
            {
                long k = (edge < 2 ? LowZ.FirstCell : HighZ.FirstCell) + (edge & 1), low = (LowY * stride) + k, high = (HighY * stride) + k;
                T offsets = edge < 2 ? LowZ.Offsets : HighZ.Offsets;
                AcrossY a = new(first + low, first + high, stride), b = new(second + low, second + high, stride);
                b.StoreLess(a, offsets, below + (9 * edge));
                a = new(third + low, third + high, stride);
                a.StoreLess(b, offsets, below + (9 * edge) + 3);
                b = new(fourth + low, fourth + high, stride);
                b.StoreLess(a, offsets, below + (9 * edge) + 6);
            }
        }
    }

    // The cubes two rows on will need these lines, and the runs along z are too short for the hardware to see that.
    // It takes every one of them to gain anything: a gather waits as long for one miss as for ten.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void Prefetch(long* plane, long stride)
    {
        long* low = plane + ((LowY + 3) * stride), high = plane + ((HighY + 3) * stride);
        Prefetch(low + LowZ.FirstCell);
        Prefetch(low + HighZ.FirstCell);
        Prefetch(high + LowZ.FirstCell);
        Prefetch(high + HighZ.FirstCell);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void SetFaces(ref Faces<T> faces, in AxisPiece piece, double* halfPerWidth)
    {
        T perLow = T.Of(halfPerWidth[piece.LowCell]), perHigh = T.Of(halfPerWidth[piece.HighCell]);
        SetFaces(ref faces, piece.LowRate, T.From(piece.LowDepth), T.From(piece.HighDepth), perLow, perHigh);
    }

    // The vector form of AxisPiece.FacesFrom.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void SetFaces(ref Faces<T> faces, int lowRate, T lowDepth, T highDepth, T perLow, T perHigh)
    {
        T low = T.Of(lowRate), high = T.Of(2 - lowRate);
        faces.Low = ((Start * low) - (lowDepth + lowDepth)) * perLow;
        faces.LowSlope = low * perLow;
        faces.High = ((Start * high) - (highDepth + highDepth)) * perHigh;
        faces.HighSlope = high * perHigh;
    }

    // The vector form of AxisPiece.Locate, for sides within (start, end).
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private uint LocateAlongZ(int k, int lowRate, T* probes, int leader, long start, long end)
    {
        T lowShare = T.Of(0.5 * lowRate), highShare = T.Of(1 - (0.5 * lowRate)), one = T.Of(1);
        T origin = (T.Load(Z.RealEdges + k) * highShare) + (T.Load(Z.RealEdges + k + 1) * lowShare);
        T sides = T.Min(T.Max(*probes, T.From(start + 2)), T.From(end - 2));
        uint placed = LowZ.Find(Z, origin - T.Max(sides * lowShare, one), leader) & HighZ.Find(Z, origin + T.Max(sides * highShare, one), leader);
        T lowDepth = origin - LowZ.Upper, highDepth = HighZ.Lower - origin, sidesPerDepth = T.Of(lowRate == 1 ? 2 : 1);
        T lowRoom = origin - LowZ.Lower, highRoom = HighZ.Upper - origin;
        Start = T.Max(T.Max(lowDepth, highDepth) * sidesPerDepth, T.From(start));
        End = T.Min((lowRate == 0 ? highRoom : lowRate == 2 ? lowRoom : T.Min(lowRoom, highRoom)) * sidesPerDepth, T.From(end));
        SetFaces(ref FacesZ, lowRate, lowDepth, highDepth, LowZ.Pick(Z.HalfPerWidth), HighZ.Pick(Z.HalfPerWidth));
        return placed;
    }

    /// <summary>The cells along z that hold one face of each cube.</summary>
    internal struct Layer
    {
        /// <summary>Integers: each lane's cell, counted from <see cref="FirstCell"/>.</summary>
        public T Offsets;

        /// <summary>That cell's edges.</summary>
        public T Lower, Upper;

        public int FirstCell;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly int CellOf(int lane) => FirstCell + (int)Unsafe.Add(ref Unsafe.As<T, long>(ref Unsafe.AsRef(in Offsets)), lane);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly T Pick(double* ofCells) => T.Shuffle(T.Load(ofCells + FirstCell), Offsets);

        // A binary search within one vector of edges.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public uint Find(in NativeAxis axis, T positions, int leader)
        {
            Lower = positions;
            FirstCell = axis.CellAt(double.ConvertToIntegerNative<long>(Unsafe.Add(ref Unsafe.As<T, double>(ref Lower), leader)));
            T edges = T.Load(axis.RealEdges + FirstCell), offsets = T.Zero;
            for (int step = T.Count / 2; step > 0; step /= 2)
            {
                T further = T.IntegerAdd(offsets, T.OfInteger(step));
                offsets = T.IfGreater(positions, T.Shuffle(edges, further), further, offsets);
            }

            T lower = T.Shuffle(edges, offsets), upper = T.Shuffle(T.Load(axis.RealEdges + FirstCell + 1), offsets);
            Offsets = offsets;
            Lower = lower;
            Upper = upper;
            return T.Greater(T.Min(positions - lower, upper - positions), T.Zero);
        }
    }

    /// <summary>The low layer, the inner layers and the high layer along y, in one plane of a table.</summary>
    private readonly struct AcrossY
    {
        private readonly T low, inner, high;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public AcrossY(long* lowRow, long* highRow, long stride)
        {
            T second = T.Load(lowRow + stride), third = T.Load(highRow);
            low = T.IntegerSubtract(second, T.Load(lowRow));
            inner = T.IntegerSubtract(third, second);
            high = T.IntegerSubtract(T.Load(highRow + stride), third);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void StoreLess(AcrossY before, T offsets, T* boxes)
        {
            boxes[0] = T.Shuffle(T.IntegerSubtract(low, before.low), offsets);
            boxes[1] = T.Shuffle(T.IntegerSubtract(inner, before.inner), offsets);
            boxes[2] = T.Shuffle(T.IntegerSubtract(high, before.high), offsets);
        }
    }

    [InlineArray(36)]
    private struct Corners
    {
        private T first;
    }

    [InlineArray(3)]
    private struct Sheets
    {
        private Quadratic<T> first;
    }
}
