using System.Runtime.CompilerServices;
using SarGpu.Kernels.Lanes;

namespace SarGpu.Kernels.Resampling;

/// <summary>The consecutive samples along one axis from which a new sample is made, and the coefficients of its place among them.</summary>
internal interface ITaps<T>
    where T : struct, ILanes<T>
{
    int Count { get; }

    T Value(int tap);

    /// <summary>How much of a sample is tissue, from 0 to 1.</summary>
    T Tissue(int tap);

    T Coefficient(int index);
}

/// <summary>Resampling along one axis. Three passes, one for each axis, resample a volume.</summary>
internal interface IAxisFormula
{
    /// <summary>Whether it reads and gives shares of tissue.</summary>
    static abstract bool TracksTissue { get; }

    static abstract T Apply<T, TTaps>(ref TTaps taps, out T tissue)
        where T : struct, ILanes<T>
        where TTaps : struct, ITaps<T>;
}

/// <summary>Σ c_n v_n. With the right coefficients it is the nearest sample, a line through two, or the overlap of cells.</summary>
internal readonly struct WeightedSum : IAxisFormula
{
    public static bool TracksTissue => false;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Apply<T, TTaps>(ref TTaps taps, out T tissue)
        where T : struct, ILanes<T>
        where TTaps : struct, ITaps<T>
    {
        T sum = taps.Coefficient(0) * taps.Value(0);
        for (int tap = 1; tap < taps.Count; tap++)
        {
            sum += taps.Coefficient(tap) * taps.Value(tap);
        }

        tissue = sum;
        return sum;
    }
}

/// <summary>
/// The cubic through samples a, b, c and d, for a place between b and c: the line through b and c, plus a blend of the bends of the
/// parabolas through a, b, c and b, c, d. Beside air it falls to one parabola, then the line, then the one sample that is tissue.
/// </summary>
internal readonly struct TissueCubic : IAxisFormula
{
    /// <summary>The coefficients: the line's two weights, two for each parabola's bend, and the first parabola's share of the blend.</summary>
    public const int LineB = 0, LineC = 1, BendAB = 2, BendCB = 3, BendBC = 4, BendDC = 5, LowShare = 6, Coefficients = 7;

    public static bool TracksTissue => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Apply<T, TTaps>(ref TTaps taps, out T tissue)
        where T : struct, ILanes<T>
        where TTaps : struct, ITaps<T>
    {
        T b = taps.Value(1), c = taps.Value(2), tissueB = taps.Tissue(1), tissueC = taps.Tissue(2);
        T weightB = taps.Coefficient(LineB) * tissueB, weightC = taps.Coefficient(LineC) * tissueC;
        tissue = weightB + weightC;
        T line = T.IfPositive(tissue, ((weightB * b) + (weightC * c)) / tissue, T.Of(0));

        T lowBend = (taps.Coefficient(BendAB) * (taps.Value(0) - b)) + (taps.Coefficient(BendCB) * (c - b));
        T highBend = (taps.Coefficient(BendBC) * (b - c)) + (taps.Coefficient(BendDC) * (taps.Value(3) - c));
        T inner = tissueB * tissueC, low = inner * taps.Tissue(0), high = inner * taps.Tissue(3);

        // Where both parabolas are in tissue they share the bend; where one is not, the other takes it all.
        T both = low * high, lowPart = both * taps.Coefficient(LowShare);
        return line + ((low - both + lowPart) * lowBend) + ((high - lowPart) * highBend);
    }
}
