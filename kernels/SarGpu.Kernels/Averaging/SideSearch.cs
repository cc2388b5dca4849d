using System.Runtime.CompilerServices;
using SarGpu.Kernels.Lanes;

namespace SarGpu.Kernels.Averaging;

/// <summary>
/// The search for the first piece in which a cube reaches its mass: Newton steps from piece to piece, kept inside a bracket.
/// Every step takes at least one piece out of the bracket, so it ends.
/// </summary>
internal struct SideSearch
{
    /// <summary>A side known to be too light.</summary>
    public long Light;

    /// <summary>A side known to be heavy enough.</summary>
    public long Heavy;

    /// <summary>The best guess.</summary>
    public long Estimate;

    public static SideSearch From(long estimate) => new() { Light = 0, Heavy = AxisPiece.Endless, Estimate = estimate };

    /// <summary>The side to try next, at most <paramref name="limit"/>. The search has failed once <see cref="Light"/> passes that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly long Probe(long limit)
    {
        long side = Estimate > Light && Estimate < Heavy ? Estimate : (Light + Heavy) >> 1;
        return Math.Min(AxisPiece.ProbeAt(side), limit);
    }

    /// <summary>Takes in one piece, and says whether the cube lies in it.</summary>
    /// <param name="start">The side at which the piece starts.</param>
    /// <param name="end">The side at which it ends.</param>
    /// <param name="mass">The mass over the piece.</param>
    /// <param name="target">The averaging mass.</param>
    /// <param name="enough">The averaging mass less its tolerance.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Narrow<T>(long start, long end, in Cubic<T> mass, T target, T enough)
        where T : struct, IScalar<T>
    {
        T excess = T.From(end - start), value = mass.At(excess);
        if (T.Greater(enough, value) != 0)
        {
            Light = end;
        }
        else if (T.Greater(enough, mass.C0) != 0 || start <= Light)
        {
            return true;
        }
        else
        {
            Heavy = start;
            excess = T.Zero;
            value = mass.C0;
        }

        T next = mass.Extrapolate(excess, value, target), far = T.From(AxisPiece.Endless);
        Estimate = T.Greater(far, T.Abs(next)) != 0 ? start + T.Truncate(next) : AxisPiece.Endless;
        return false;
    }
}
