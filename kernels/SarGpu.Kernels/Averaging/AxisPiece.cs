using System.Runtime.CompilerServices;
using SarGpu.Kernels.Lanes;

namespace SarGpu.Kernels.Averaging;

/// <summary>
/// Cell edges as integers, multiples of 8, with one very wide background cell at each end (cells -1 and n).
/// Every side at which a face meets an edge is then a multiple of 4, and a probe (2 more than one) lies in exactly one piece.
/// </summary>
internal interface IEdges
{
    long Edge(int cell);

    int CellAt(long position);
}

/// <summary>Edges with a table that says in which cell each of some equal stretches ("buckets") of the axis starts.</summary>
internal interface IBucketedEdges : IEdges
{
    int FirstCellOf(int bucket);
}

/// <summary>The buckets of an axis. The first lies below the axis, and the last above it.</summary>
internal struct Buckets
{
    public long Origin;

    /// <summary>A bucket is 2 to this power long.</summary>
    public int Shift;

    public int Last;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int CellAt<TEdges>(TEdges edges, long position)
        where TEdges : struct, IBucketedEdges
    {
        int cell = edges.FirstCellOf((int)Math.Min(Math.Max((position - Origin) >> Shift, 0), Last));

        // A bucket nearly always holds one edge at most, and this step needs no branch.
        cell += (int)((ulong)(edges.Edge(cell + 1) - 1 - position) >> 63);
        while (position >= edges.Edge(cell + 1))
        {
            cell++;
        }

        return cell;
    }
}

/// <summary>Where a cube of some side lies along one axis, and the sides in (Start, End] for which its faces stay in these two layers.</summary>
internal struct AxisPiece
{
    /// <summary>Beyond any side.</summary>
    public const long Endless = 1L << 50;

    public int LowCell, HighCell;

    public long Start, End;

    // The faces lie at origin - side × LowRate / 2 and origin + side × HighRate / 2. A depth is the way from the origin to a layer.
    public int LowRate, HighRate;

    public long LowDepth, HighDepth, LowWidth, HighWidth;

    /// <summary>How many half sides lie below the origin: 1 across a centred axis, 0 or 2 along an anchored one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int LowRateOf(int anchor, int axis)
    {
        int face = anchor - (2 * axis);
        return face == 1 ? 0 : face == 2 ? 2 : 1;
    }

    /// <summary>The probe in the same piece as <paramref name="side"/>, or in the next if that is on a boundary.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long ProbeAt(long side) => (side & ~3L) + 2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static AxisPiece Locate<TEdges>(TEdges edges, int cell, int lowRate, long probe)
        where TEdges : struct, IEdges
    {
        AxisPiece piece = default;
        int highRate = 2 - lowRate;
        long origin = ((edges.Edge(cell) * highRate) + (edges.Edge(cell + 1) * lowRate)) >> 1;
        piece.LowRate = lowRate;
        piece.HighRate = highRate;

        // An anchored face counts as standing in the layer outside the cell, of which it takes nothing.
        piece.LowCell = lowRate == 0 ? cell - 1 : edges.CellAt(origin - ((probe * lowRate) >> 1));
        piece.HighCell = highRate == 0 ? cell + 1 : edges.CellAt(origin + ((probe * highRate) >> 1));
        long lowInside = edges.Edge(piece.LowCell + 1), highInside = edges.Edge(piece.HighCell);
        piece.LowDepth = origin - lowInside;
        piece.HighDepth = highInside - origin;
        piece.LowWidth = lowInside - edges.Edge(piece.LowCell);
        piece.HighWidth = edges.Edge(piece.HighCell + 1) - highInside;

        int sidesPerDepth = lowRate == 1 ? 2 : 1;
        long lowEnd = lowRate == 0 ? Endless : (piece.LowDepth + piece.LowWidth) * sidesPerDepth;
        long highEnd = highRate == 0 ? Endless : (piece.HighDepth + piece.HighWidth) * sidesPerDepth;
        piece.Start = Math.Max(Math.Max(piece.LowDepth, piece.HighDepth) * sidesPerDepth, 0);
        piece.End = Math.Min(lowEnd, highEnd);
        return piece;
    }

    /// <summary>The outer layers' parts, with δ counted from the side <paramref name="start"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Faces<T> FacesFrom<T>(long start)
        where T : struct, IReal<T>
    {
        T perLow = T.From(1) / T.From(2 * LowWidth), perHigh = T.From(1) / T.From(2 * HighWidth);
        Faces<T> faces = default;
        faces.Low = T.From((start * LowRate) - (2 * LowDepth)) * perLow;
        faces.LowSlope = T.From(LowRate) * perLow;
        faces.High = T.From((start * HighRate) - (2 * HighDepth)) * perHigh;
        faces.HighSlope = T.From(HighRate) * perHigh;
        return faces;
    }
}
