using System.Runtime.CompilerServices;
using ILGPU;
using SarGpu.Kernels.Lanes;

namespace SarGpu.Kernels.Resampling;

/// <summary>
/// A pass seen as arrays of outer x length x inner values. Along the axis, old samples from <c>FromStart</c> give new ones from <c>ToStart</c>.
/// </summary>
internal readonly record struct PassShape(int Outer, int Inner, int FromStart, int FromLength, int ToStart, int ToLength)
{
    public int FromCount => Outer * FromLength * Inner;

    public int ToCount => Outer * ToLength * Inner;

    /// <summary>Where an old sample lies along the pass. One beyond the grid has no weight, and stands in for the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Place(int sample) => Math.Min(Math.Max(sample - FromStart, 0), FromLength - 1);
}

internal struct PassViews
{
    public ArrayView<float> From, FromTissue, To, ToTissue;

    /// <summary>For each new sample of the whole axis, its first old one.</summary>
    public ArrayView<int> First;

    /// <summary>Rows of <see cref="RowLength"/>: one row for each coefficient, one column for each new sample.</summary>
    public ArrayView<float> Coefficients;

    public int RowLength, Taps;
    public PassShape Shape;
}

internal static class ResampleKernels
{
    /// <summary>One thread for each new sample. Along any axis, neighbouring threads read and write neighbouring values.</summary>
    public static void Pass<TFormula>(Index1D index, PassViews views)
        where TFormula : struct, IAxisFormula
    {
        PassShape shape = views.Shape;
        int at = index, line = at / shape.Inner, outer = line / shape.ToLength, sample = shape.ToStart + line - (outer * shape.ToLength);
        var taps = new ThreadTaps(views, (outer * shape.FromLength * shape.Inner) + at - (line * shape.Inner), sample);
        views.To[at] = TFormula.Apply<OneLane, ThreadTaps>(ref taps, out OneLane tissue).Value;
        if (TFormula.TracksTissue)
        {
            views.ToTissue[at] = tissue.Value;
        }
    }

    private readonly struct ThreadTaps(PassViews views, int origin, int sample) : ITaps<OneLane>
    {
        private readonly int first = views.First[sample];

        public int Count => views.Taps;

        public OneLane Value(int tap) => new(views.From[At(tap)]);

        public OneLane Tissue(int tap) => new(views.FromTissue[At(tap)]);

        public OneLane Coefficient(int index) => new(views.Coefficients[(index * views.RowLength) + sample]);

        private int At(int tap) => origin + (views.Shape.Place(first + tap) * views.Shape.Inner);
    }
}
