using System.Runtime.CompilerServices;
using SarGpu.Kernels.Lanes;

namespace SarGpu.Kernels.Averaging;

// A "piece" is a range of sides over which each face of a cube stays in one layer of cells. Along each axis the cube then holds part
// of a low layer, whole inner layers, and part of a high layer. The parts grow linearly with δ, the side's excess over the piece's
// start, so a sum over the cube is a cubic in δ whose coefficients come from 3 × 3 × 3 boxes of whole cells.

/// <summary>The parts of the two outer layers inside the cube along one axis: Low + LowSlope δ and High + HighSlope δ.</summary>
internal struct Faces<T>
    where T : struct, IReal<T>
{
    public T Low, LowSlope, High, HighSlope;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly T LowAt(T excess) => T.MultiplyAdd(LowSlope, excess, Low);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly T HighAt(T excess) => T.MultiplyAdd(HighSlope, excess, High);

    /// <summary>rest + Low low + High high.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly T Weigh(T low, T high, T rest) => T.MultiplyAdd(Low, low, T.MultiplyAdd(High, high, rest));

    /// <summary>The derivative of <see cref="Weigh"/> in δ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly T Grow(T low, T high) => T.MultiplyAdd(LowSlope, low, HighSlope * high);
}

/// <summary>The sum over three boxes along z.</summary>
internal struct Linear<T>
    where T : struct, IReal<T>
{
    public T C0, C1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Linear(T low, T inner, T high, in Faces<T> z)
    {
        C0 = z.Weigh(low, high, inner);
        C1 = z.Grow(low, high);
    }
}

/// <summary>The sum over three rows of boxes along y.</summary>
internal struct Quadratic<T>
    where T : struct, IReal<T>
{
    public T C0, C1, C2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Quadratic(Linear<T> low, Linear<T> inner, Linear<T> high, in Faces<T> y)
    {
        C0 = y.Weigh(low.C0, high.C0, inner.C0);
        C1 = y.Weigh(low.C1, high.C1, inner.C1) + y.Grow(low.C0, high.C0);
        C2 = y.Grow(low.C1, high.C1);
    }
}

/// <summary>The sum over a cube, as a function of δ. It increases and is convex within its piece.</summary>
internal struct Cubic<T>
    where T : struct, IReal<T>
{
    private const int MaxNewtonSteps = 120;

    public T C0, C1, C2, C3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Cubic(in Quadratic<T> low, in Quadratic<T> inner, in Quadratic<T> high, in Faces<T> x)
    {
        C0 = x.Weigh(low.C0, high.C0, inner.C0);
        C1 = x.Weigh(low.C1, high.C1, inner.C1) + x.Grow(low.C0, high.C0);
        C2 = x.Weigh(low.C2, high.C2, inner.C2) + x.Grow(low.C1, high.C1);
        C3 = x.Grow(low.C2, high.C2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly T At(T excess) => T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(C3, excess, C2), excess, C1), excess, C0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly T SlopeAt(T excess) => T.MultiplyAdd(T.MultiplyAdd(C3 + C3 + C3, excess, C2 + C2), excess, C1);

    /// <summary>One Newton step towards <paramref name="target"/>. It is infinite where the cubic is flat.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly T Extrapolate(T excess, T value, T target) => excess + ((target - value) / SlopeAt(excess));

    /// <summary>
    /// The δ in [0, width] at which the cubic is <paramref name="target"/>, or the end of the piece if the target lies just beyond it.
    /// Each lane starts from its chord and stops by itself, so its result depends neither on its neighbours nor on how its piece was found.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly T Solve(T target, T width, T atEnd, uint lanes)
    {
        target = T.IfGreater(atEnd, target, target, atEnd);
        T tolerance = target * T.Precision;
        T excess = T.IfGreater(target, C0, width * ((target - C0) / (atEnd - C0)), T.Zero);
        for (int step = 0; step < MaxNewtonSteps; step++)
        {
            T value = At(excess);
            T error = T.Abs(value - target);
            if ((T.Greater(error, tolerance) & lanes) == 0)
            {
                break;
            }

            T next = Extrapolate(excess, value, target);
            next = T.IfGreater(width, next, T.IfGreater(next, T.Zero, next, T.Zero), width);
            excess = T.IfGreater(error, tolerance, next, excess);
        }

        return excess;
    }
}
