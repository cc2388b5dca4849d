using System.Numerics;
using System.Runtime.CompilerServices;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Kernels.Averaging;

namespace SarGpu.Compute.Backends.Cpu.Averaging;

/// <summary>
/// The vector form of <see cref="SideSearch"/>, for neighbouring cells along z. Each round tries the piece that the first open lane asks for,
/// and every lane whose cube lies there is solved with it. Neighbours nearly always agree, so one or two rounds serve them all.
/// It lives in aligned native memory.
/// </summary>
internal unsafe struct LaneSearch<T>
    where T : unmanaged, ICubeLanes<T>
{
    public LanePieces<T> Pieces;

    /// <summary>A guess at each side. It becomes the side itself once the lane is solved, and exceeds the limit if the lane fails.</summary>
    public T Sides;

    /// <summary>The longest side to try, as a probe.</summary>
    public T Limits;

    /// <summary>For the lanes that the last round solved: the side's excess over the start of its piece.</summary>
    public T Excess;

    /// <summary>The lanes that are neither solved nor past their limit.</summary>
    public uint Open;

    private T light, heavy, probes;
    private Cubic<T> mass;
    private TableRing massTable;
    private double target, enough;

    /// <summary>The vector form of <see cref="AxisPiece.ProbeAt"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T ProbeAt(T sides) => (T.Floor(sides * T.Of(0.25)) * T.Of(4)) + T.Of(2);

    public void Prepare(WindowMemory memory, CubeBounds bounds)
    {
        (Pieces.X, Pieces.Y, Pieces.Z, massTable) = (memory.X, memory.Y, memory.Z, memory.Mass);
        (target, enough) = (bounds.Target, bounds.Enough);
    }

    /// <summary>Set <see cref="Sides"/> and <see cref="Limits"/> too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(uint lanes) => (Open, light, heavy) = (lanes, T.Zero, T.Of(AxisPiece.Endless));

    /// <returns>The lanes solved, whose pieces are in <see cref="Pieces"/> until the next round.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public uint Round(int i, int j, int k, int anchor)
    {
        int leader = BitOperations.TrailingZeroCount(Open);
        probes = T.Min(ProbeAt(T.IfGreater(T.Min(Sides - light, heavy - Sides), T.Zero, Sides, (light + heavy) * T.Of(0.5))), Limits);
        uint placed = Pieces.Locate(i, j, k, anchor, (T*)Unsafe.AsPointer(ref probes), leader);
        Pieces.Sum(massTable, out mass);

        T start = Pieces.Start, width = Pieces.End - start, atEnd = mass.At(width);
        uint tried = (Open & placed & T.Greater(Pieces.End, light) & T.Greater(heavy, start)) | (1u << leader);
        uint tooLight = tried & T.Greater(T.Of(enough), atEnd);
        uint tooHeavy = tried & ~tooLight & ~T.Greater(T.Of(enough), mass.C0) & T.Greater(start, light);
        uint solved = tried & ~(tooLight | tooHeavy);
        if (solved != tried)
        {
            Narrow(tooLight, tooHeavy, width, atEnd);
        }

        if (solved != 0)
        {
            Excess = mass.Solve(T.Of(target), width, atEnd, solved);
            Sides = T.Select(solved, start + Excess, Sides);
        }

        Open &= ~solved & T.Greater(Limits, light);
        return solved;
    }

    /// <summary>Integer power over integer mass, for the lanes that the last round solved.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T Ratios(in TableRing power)
    {
        Pieces.Sum(power, out Cubic<T> sum);
        return sum.At(Excess) / mass.At(Excess);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Narrow(uint tooLight, uint tooHeavy, T width, T atEnd)
    {
        T next = Pieces.Start + mass.Extrapolate(T.Select(tooLight, width, T.Zero), T.Select(tooLight, atEnd, mass.C0), T.Of(target));
        Sides = T.Select(tooLight | tooHeavy, T.IfGreater(T.Of(AxisPiece.Endless), T.Abs(next), next, T.Of(AxisPiece.Endless)), Sides);
        light = T.Select(tooLight, Pieces.End, light);
        heavy = T.Select(tooHeavy, Pieces.Start, heavy);
    }
}
