using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Mimo.Matrices;

/// <summary>
/// Neighbouring cubes of one mass, and their envelope: a box of whole cells that holds them all. No cell absorbs negative power,
/// so at any drive the envelope's power over the mass bounds every one of their averages.
/// </summary>
/// <param name="massIndex">Their mass.</param>
/// <param name="cubes">A list that holds them.</param>
/// <param name="first">Where they begin in it.</param>
/// <param name="place">A number that differs little between neighbours.</param>
internal sealed class CubeGroup(int massIndex, List<Cube> cubes, int first, int place)
{
    public int MassIndex => massIndex;

    public int Count { get; private set; }

    public ReadOnlySpan<Cube> Cubes => CollectionsMarshal.AsSpan(cubes).Slice(first, Count);

    /// <summary>Groups in this order lie by mass, and then beside their neighbours.</summary>
    public long Order => ((long)massIndex << 32) + place;

    public Box Envelope { get; private set; }

    /// <summary>The largest of the cubes' own bounds.</summary>
    public double BoundWKg { get; private set; }

    /// <summary>Smaller groups of the same cubes, with tighter envelopes; or none.</summary>
    public CubeGroup[] Parts { get; set; } = [];

    /// <summary>What the envelope left open; null is everything.</summary>
    public Claim[]? Claims { get; set; }

    /// <summary>
    /// Halves a set of groups across its longest side until each part weighs no more than so much, or is one group.
    /// Neighbours stay together. A side along z counts for less, since files are read in rows along it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static IEnumerable<ArraySegment<CubeGroup>> Split(ArraySegment<CubeGroup> groups, Func<CubeGroup, int> weight, int most)
    {
        (long total, Box region) = (0, default);
        foreach (CubeGroup group in groups.AsSpan())
        {
            (total, region) = (total + weight(group), region.Union(group.Envelope));
        }

        if (total <= most || groups.Count == 1)
        {
            return groups.Count == 0 ? [] : [groups];
        }

        int longest = Math.Max(Math.Max(region.Nx, region.Ny), region.Nz / 2);
        Sort(groups, longest == region.Nx ? group => group.Envelope.X0 + group.Envelope.X1
            : longest == region.Ny ? group => group.Envelope.Y0 + group.Envelope.Y1
            : group => group.Envelope.Z0 + group.Envelope.Z1);

        // Each side gets a whole number of parts, so that they come out nearly full.
        long parts = (long)Math.Ceiling(1.02 * total / most), left = total * (parts / 2) / parts;
        int cut = 0;
        do
        {
            left -= weight(groups[cut++]);
        }
        while (left > 0 && cut < groups.Count - 1);

        return [.. Split(groups[..cut], weight, most), .. Split(groups[cut..], weight, most)];
    }

    public static void Sort(Span<CubeGroup> groups, Func<CubeGroup, long> key) => Array.ConvertAll(groups.ToArray(), key.Invoke).AsSpan().Sort(groups);

    /// <summary>Takes in the next cube of the list.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Grow(in Box envelope, double boundWKg) => (Count, Envelope, BoundWKg) = (Count + 1, Envelope.Union(envelope), Math.Max(BoundWKg, boundWKg));
}
