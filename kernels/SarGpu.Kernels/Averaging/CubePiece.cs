using System.Runtime.CompilerServices;
using SarGpu.Kernels.Lanes;

namespace SarGpu.Kernels.Averaging;

/// <summary>One plane of a summed-volume table: entry (j, k) is the sum over all cells below that plane, row j and column k.</summary>
internal interface ITablePlane
{
    long At(int j, int k);
}

/// <summary>The sums over the low layer, the inner layers and the high layer along z.</summary>
internal struct BoxRow
{
    public long Low, Inner, High;

    public readonly long Total => Low + Inner + High;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static BoxRow operator -(BoxRow a, BoxRow b) => new() { Low = a.Low - b.Low, Inner = a.Inner - b.Inner, High = a.High - b.High };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Linear<T> Sum<T>(in Faces<T> z)
        where T : struct, IReal<T> => new(T.From(Low), T.From(Inner), T.From(High), z);
}

/// <summary>3 × 3 boxes across y and z. They are exact integers: nothing is rounded until the large sums have cancelled.</summary>
internal struct BoxSheet
{
    public BoxRow Low, Inner, High;

    public readonly long Total => Low.Total + Inner.Total + High.Total;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static BoxSheet operator -(BoxSheet a, BoxSheet b) => new() { Low = a.Low - b.Low, Inner = a.Inner - b.Inner, High = a.High - b.High };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Quadratic<T> Sum<T>(in Faces<T> y, in Faces<T> z)
        where T : struct, IReal<T> => new(Low.Sum(z), Inner.Sum(z), High.Sum(z), y);
}

/// <summary>The 27 boxes of a piece.</summary>
internal struct BoxStack
{
    public BoxSheet Low, Inner, High;

    /// <summary>Whether each of the six outer layers holds something.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly bool FillsEveryFace() =>
        Low.Total > 0 && High.Total > 0
        && Low.Low.Total + Inner.Low.Total + High.Low.Total > 0
        && Low.High.Total + Inner.High.Total + High.High.Total > 0
        && LowZ(Low) + LowZ(Inner) + LowZ(High) > 0
        && HighZ(Low) + HighZ(Inner) + HighZ(High) > 0;

    private static long LowZ(BoxSheet sheet) => sheet.Low.Low + sheet.Inner.Low + sheet.High.Low;

    private static long HighZ(BoxSheet sheet) => sheet.Low.High + sheet.Inner.High + sheet.High.High;
}

/// <summary>One cube's piece along all three axes.</summary>
internal struct CubePiece
{
    public AxisPiece X, Y, Z;

    public readonly long Start => Math.Max(X.Start, Math.Max(Y.Start, Z.Start));

    public readonly long End => Math.Min(X.End, Math.Min(Y.End, Z.End));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CubePiece Locate<TEdges>(TEdges x, TEdges y, TEdges z, int i, int j, int k, int anchor, long probe)
        where TEdges : struct, IEdges => new()
        {
            X = AxisPiece.Locate(x, i, AxisPiece.LowRateOf(anchor, 0), probe),
            Y = AxisPiece.Locate(y, j, AxisPiece.LowRateOf(anchor, 1), probe),
            Z = AxisPiece.Locate(z, k, AxisPiece.LowRateOf(anchor, 2), probe),
        };

    /// <summary>The nine boxes from the start of the table up to one plane. The difference of two is a sheet of the cube.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly BoxSheet SheetBelow<TPlane>(TPlane plane)
        where TPlane : struct, ITablePlane
    {
        BoxRow first = RowBelow(plane, Y.LowCell), second = RowBelow(plane, Y.LowCell + 1);
        BoxRow third = RowBelow(plane, Y.HighCell), fourth = RowBelow(plane, Y.HighCell + 1);
        return new BoxSheet { Low = second - first, Inner = third - second, High = fourth - third };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Cubic<T> Sum<T>(in BoxStack boxes)
        where T : struct, IReal<T>
    {
        long start = Start;
        Faces<T> x = X.FacesFrom<T>(start), y = Y.FacesFrom<T>(start), z = Z.FacesFrom<T>(start);
        return new Cubic<T>(boxes.Low.Sum(y, z), boxes.Inner.Sum(y, z), boxes.High.Sum(y, z), x);
    }

    /// <summary>The three boxes from the start of the table up to one plane and one row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly BoxRow RowBelow<TPlane>(TPlane plane, int j)
        where TPlane : struct, ITablePlane
    {
        long second = plane.At(j, Z.LowCell + 1), third = plane.At(j, Z.HighCell);
        return new BoxRow { Low = second - plane.At(j, Z.LowCell), Inner = third - second, High = plane.At(j, Z.HighCell + 1) - third };
    }
}
