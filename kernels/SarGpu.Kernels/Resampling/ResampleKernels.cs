using System.Runtime.CompilerServices;
using ILGPU;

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
    public ArrayView<float> From, To;

    /// <summary>For each new sample of the whole axis, its first old one.</summary>
    public ArrayView<int> First;

    /// <summary>Rows of <see cref="RowLength"/>: one row for each coefficient, one column for each new sample.</summary>
    public ArrayView<float> Coefficients;

    public int RowLength, Taps;
    public PassShape Shape;
}

internal static class ResampleKernels
{
    /// <summary>
    /// Σ c_n v_n along one axis, with one thread for each new sample. With the right coefficients it is the nearest
    /// sample, or the overlap of cells.
    /// </summary>
    public static void Pass(Index1D index, PassViews views)
    {
        PassShape shape = views.Shape;
        int at = index, line = at / shape.Inner, outer = line / shape.ToLength;
        int sample = shape.ToStart + line - (outer * shape.ToLength), first = views.First[sample];
        int origin = (outer * shape.FromLength * shape.Inner) + at - (line * shape.Inner);
        float sum = 0;
        for (int tap = 0; tap < views.Taps; tap++)
        {
            float value = views.From[origin + (shape.Place(first + tap) * shape.Inner)];
            sum += views.Coefficients[(tap * views.RowLength) + sample] * value;
        }

        views.To[at] = sum;
    }
}
