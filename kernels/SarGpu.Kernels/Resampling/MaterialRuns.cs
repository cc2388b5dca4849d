using System.Runtime.CompilerServices;
using SarGpu.Kernels.Lanes;

namespace SarGpu.Kernels.Resampling;

/// <summary>A quantity in five cells along an axis, from two below a cell to two above it.</summary>
internal struct Five<T>
    where T : struct, ILanes<T>
{
    public T FarLow, Low, Own, High, FarHigh;
}

/// <summary>
/// How far a cell's own material runs along an axis. A step between two cells is (b − a)/(b + a), in density or in
/// conductivity. A large step is an interface. So is a small one that stands out from the steps beside it, which
/// tells two similar tissues from one that varies smoothly.
/// </summary>
internal static class MaterialRuns
{
    /// <summary>Steps above these are always interfaces: ratios of 1.13 in density and 1.6 in conductivity.</summary>
    public const float LargeDensityStep = 0.0607f, LargeConductivityStep = 0.231f;

    /// <summary>A step below this, 0.5 % of the value, is never an interface.</summary>
    public const float LeastStep = 0.0027f;

    /// <summary>A step of more than this many times those beside it stands out.</summary>
    public const float StandingOut = 4.3f;

    /// <summary>Keeps 0/0 out of the step between two cells without conductivity.</summary>
    private const float Tiny = 1e-30f;

    /// <summary>0 for background, else 1 + low + 4 high, for the 0 to 2 cells of the run on either side.</summary>
    /// <param name="density">With 0 for background.</param>
    /// <param name="conductivity">The same; all 0 where it is not known.</param>
    /// <param name="cellsBelow">How many cells exist below this one. The others may hold anything.</param>
    /// <param name="cellsAbove">The same above.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Code<T>(in Five<T> density, in Five<T> conductivity, T cellsBelow, T cellsAbove)
        where T : struct, ILanes<T>
    {
        T zero = T.Of(0), one = T.Of(1), two = T.Of(2);
        T low = T.Min(cellsBelow, two), high = T.Min(cellsAbove, two);
        if (T.AnyPositive(Spread(density, low, high) + Spread(conductivity, low, high)))
        {
            Steps<T> ofDensity = StepsOf(density), ofConductivity = StepsOf(conductivity);
            Steps<T> small;
            small.FarLow = T.IfPositive(low - one, IsSmall(ofDensity.FarLow, ofConductivity.FarLow), zero);
            small.Low = T.IfPositive(low, IsSmall(ofDensity.Low, ofConductivity.Low), zero);
            small.High = T.IfPositive(high, IsSmall(ofDensity.High, ofConductivity.High), zero);
            small.FarHigh = T.IfPositive(high - one, IsSmall(ofDensity.FarHigh, ofConductivity.FarHigh), zero);
            low = small.Low * (one + small.FarLow);
            high = small.High * (one + small.FarHigh);
            EndAtSmallSteps(ofDensity, small, ref low, ref high);
            EndAtSmallSteps(ofConductivity, small, ref low, ref high);
        }

        return T.IfPositive(density.Own, one + low + (T.Of(4) * high), zero);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Decode<T>(T code, out T low, out T high)
        where T : struct, ILanes<T>
    {
        high = T.IfPositive(code - T.Of(8), T.Of(2), T.IfPositive(code - T.Of(4), T.Of(1), T.Of(0)));
        low = code - T.Of(1) - (T.Of(4) * high);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Step<T>(T a, T b)
        where T : struct, ILanes<T> => (b - a) / (b + a + T.Of(Tiny));

    /// <summary>1 if neither step is large, else 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T IsSmall<T>(T densityStep, T conductivityStep)
        where T : struct, ILanes<T>
    {
        T excess = T.Max(Size(densityStep) - T.Of(LargeDensityStep), Size(conductivityStep) - T.Of(LargeConductivityStep));
        return T.IfPositive(excess, T.Of(0), T.Of(1));
    }

    /// <summary>Whether another cell is tissue, with no large step from a cell that is.</summary>
    public static bool AreSimilar(float density, float otherDensity, float conductivity = 0, float otherConductivity = 0) =>
        otherDensity > 0 && IsSmall(
            Step(new OneLane(density), new OneLane(otherDensity)),
            Step(new OneLane(conductivity), new OneLane(otherConductivity))).Value > 0;

    // 0 where the cells that exist are all equal.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Spread<T>(in Five<T> values, T low, T high)
        where T : struct, ILanes<T>
    {
        T own = values.Own, one = T.Of(1);
        T a = T.IfPositive(low - one, values.FarLow, own), b = T.IfPositive(low, values.Low, own);
        T c = T.IfPositive(high, values.High, own), d = T.IfPositive(high - one, values.FarHigh, own);
        return T.Max(T.Max(T.Max(a, b), T.Max(c, d)), own) - T.Min(T.Min(T.Min(a, b), T.Min(c, d)), own);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Steps<T> StepsOf<T>(in Five<T> values)
        where T : struct, ILanes<T> => new()
        {
            FarLow = Step(values.FarLow, values.Low),
            Low = Step(values.Low, values.Own),
            High = Step(values.Own, values.High),
            FarHigh = Step(values.High, values.FarHigh),
        };

    // A SIMD loop calls this, since inlining it too would pass the compiler's budget. ILGPU inlines it all the same.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void EndAtSmallSteps<T>(in Steps<T> steps, in Steps<T> small, ref T low, ref T high)
        where T : struct, ILanes<T>
    {
        T zero = T.Of(0);
        T a = T.IfPositive(small.FarLow, steps.FarLow, zero), b = T.IfPositive(small.Low, steps.Low, zero);
        T c = T.IfPositive(small.High, steps.High, zero), d = T.IfPositive(small.FarHigh, steps.FarHigh, zero);
        low = T.Min(low, Run(c, b, a));
        high = T.Min(high, Run(b, c, d));
    }

    // The run on one side, from the step behind the cell and the two ahead of it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Run<T>(T behind, T near, T far)
        where T : struct, ILanes<T>
    {
        // A step that is undone at once, with no change on its other side, is the face of a layer of one cell.
        T beside = T.Max(Size(behind), Size(far));
        beside = T.IfPositive(T.Min(Size(behind), Size(far)), beside, T.IfPositive(near * (behind + far), beside, T.Of(0)));
        T beyondNear = T.IfPositive(StandsOut(far, Size(near)), T.Of(1), T.Of(2));
        return T.IfPositive(StandsOut(near, beside), T.Of(0), beyondNear);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T StandsOut<T>(T step, T beside)
        where T : struct, ILanes<T> => Size(step) - T.Max(T.Of(LeastStep), T.Of(StandingOut) * beside);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Size<T>(T step)
        where T : struct, ILanes<T> => T.Max(step, T.Of(0) - step);

    private struct Steps<T>
        where T : struct, ILanes<T>
    {
        public T FarLow, Low, High, FarHigh;
    }
}
