using System.Numerics;
using System.Runtime.CompilerServices;

namespace SarGpu.Compute.Backends.Cpu.Averaging;

/// <summary>The runs of cells along z that a few cubes cover, each with its paint, to be laid on a row together.</summary>
internal unsafe struct CoveredRuns
{
    private fixed int firsts[8], ends[8], paints[8];
    private int count;

    // All the runs lie in [first, end), and each holds [commonFirst, commonEnd).
    private int first, end, commonFirst, commonEnd, strongest;

    public readonly bool IsEmpty => count == 0;

    /// <summary>Whole vectors from this cell hold the runs.</summary>
    public readonly int FirstAligned => first & -Vector<int>.Count;

    public readonly int End => end;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int firstCell, int endCell, float averageWKg)
    {
        if (firstCell < endCell)
        {
            int paint = Kernels.Averaging.Paints.Of(BitConverter.SingleToInt32Bits(averageWKg));
            (firsts[count], ends[count], paints[count]) = (firstCell, endCell, paint);
            (first, commonEnd) = count == 0 ? (firstCell, endCell) : (Math.Min(first, firstCell), Math.Min(commonEnd, endCell));
            (end, commonFirst, strongest) = (Math.Max(end, endCell), Math.Max(commonFirst, firstCell), Math.Max(strongest, paint));
            count++;
        }
    }

    /// <summary>The covered ones among the 64 cells from <paramref name="start"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly ulong BitsFrom(int start)
    {
        if (commonFirst <= commonEnd)
        {
            return Bits.Within(start, first, end);
        }

        ulong bits = 0;
        for (int run = 0; run < count; run++)
        {
            bits |= Bits.Within(start, firsts[run], ends[run]);
        }

        return bits;
    }

    /// <summary>The strongest paint on each of a vector of cells from <paramref name="start"/>, or 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vector<int> PaintFrom(int start)
    {
        if (start >= commonFirst && start + Vector<int>.Count <= commonEnd)
        {
            return new Vector<int>(strongest);
        }

        Vector<int> cells = Vector<int>.Indices + new Vector<int>(start), paint = Vector<int>.Zero;
        for (int run = 0; run < count; run++)
        {
            Vector<int> inside = Vector.AndNot(Vector.GreaterThan(new Vector<int>(ends[run]), cells), Vector.GreaterThan(new Vector<int>(firsts[run]), cells));
            paint = Vector.Max(paint, inside & new Vector<int>(paints[run]));
        }

        return paint;
    }
}
