using System.Numerics;

namespace SarGpu.Compute.Mimo.Codebooks;

/// <summary>
/// The Type I codebook of one panel of N₁ × N₂ cross-polarised pairs, in mode 1, following TS 38.214, 5.2.2.2.1.
/// The first half of the ports is one polarisation, and within it N₂ runs fastest.
/// </summary>
internal sealed class NrTypeOne
{
    private const int Oversampling = 4;

    private static readonly (int, int)[] Panels =
        [(1, 1), (2, 1), (2, 2), (4, 1), (3, 2), (6, 1), (4, 2), (8, 1), (4, 3), (6, 2), (12, 1), (4, 4), (8, 2), (16, 1)];

    private readonly int n1, n2, layers;

    private NrTypeOne(int n1, int n2, int layers) => (this.n1, this.n2, this.layers) = (n1, n2, layers);

    private int Ports => 2 * n1 * n2;

    /// <summary>Each has a total power of 1. They run through i11, then i12, then i13, with i2 fastest.</summary>
    public static List<Excitation> Precoders(int n1, int n2, int layers)
    {
        if (!Panels.Contains((n1, n2)))
        {
            throw new InputException(
                $"--codebook: Type I has no panel of {n1}x{n2}. Use one of {string.Join(", ", Panels.Select(panel => $"{panel.Item1}x{panel.Item2}"))}.");
        }

        int most = Math.Min(8, 2 * n1 * n2);
        return layers >= 1 && layers <= most
            ? [.. new NrTypeOne(n1, n2, layers).All()]
            : throw new InputException($"--layers: the Type I codebook of a {n1}x{n2} panel has 1 to {most} layers, not {layers}.");
    }

    /// <summary>jⁿ, exactly.</summary>
    public static Complex QuarterTurns(int n) => (n % 4) switch { 0 => 1, 1 => Complex.ImaginaryOne, 2 => -1, _ => -Complex.ImaginaryOne };

    private static Complex[] Stacked(Complex[] beam, Complex phase) => [.. beam, .. beam.Select(entry => phase * entry)];

    private IEnumerable<Excitation> All()
    {
        // From 16 ports up, 3 and 4 layers treat the panel as two halves with a phase between them.
        bool halved = layers is 3 or 4 && Ports >= 16;
        int beams1 = n1 == 1 ? 1 : Oversampling * n1 / (halved || (layers >= 7 && (n1, n2) == (4, 1)) ? 2 : 1);
        int beams2 = n2 == 1 ? 1 : Oversampling * n2 / (layers >= 7 && n1 > 2 && n2 == 2 ? 2 : 1);
        (int, int)[] shifts = Shifts();
        double amplitude = 1 / Math.Sqrt(layers * Ports);
        return
            from l in Enumerable.Range(0, beams1)
            from m in Enumerable.Range(0, beams2)
            from third in Enumerable.Range(0, halved ? 4 : shifts.Length)
            from n in Enumerable.Range(0, layers == 1 ? 4 : 2)
            let columns = halved ? OfHalves(l, m, third, QuarterTurns(n)) : Columns(l, m, shifts[third], QuarterTurns(n))
            select Excitation.OfLayers(
                $"i11={l} i12={m}{(halved || shifts.Length > 1 ? $" i13={third}" : "")} i2={n}",
                [.. columns.Take(layers).Select(column => Array.ConvertAll(column, entry => amplitude * entry))]);
    }

    /// <summary>For each i13, how many orthogonal beams the second beam lies from the first.</summary>
    private (int, int)[] Shifts() => (layers, n1, n2) switch
    {
        (1 or > 4, _, _) or (_, 1, 1) => [(0, 0)],
        (2, _, 1) => [.. Enumerable.Range(0, Math.Min(n1, 4)).Select(k => (k, 0))],
        (2, _, _) => [(0, 0), (1, 0), (0, 1), n1 == n2 ? (1, 1) : (2, 0)],
        (_, _, 1) => [.. Enumerable.Range(1, Math.Min(n1 - 1, 4)).Select(k => (k, 0))],
        (_, 2, 2) => [(1, 0), (0, 1), (1, 1)],
        _ => [(1, 0), (0, 1), (1, 1), (2, 0)],
    };

    /// <summary>The layers; where an odd number shares a pattern with the next even one, the last is spare.</summary>
    private Complex[][] Columns(int l, int m, (int Along, int Across) shift, Complex phase)
    {
        Complex[] Shifted(int along, int across) => Beam(n1, l + (Oversampling * along), m + (Oversampling * across));
        Complex[][] Pair(Complex[] beam, Complex by) => [Stacked(beam, by), Stacked(beam, -by)];

        Complex[] first = Shifted(0, 0), second = layers > 4 ? Shifted(1, 0) : Shifted(shift.Along, shift.Across);
        Complex[] third = n2 == 1 ? Shifted(2, 0) : Shifted(layers > 6 ? 0 : 1, 1), fourth = n2 == 1 ? Shifted(3, 0) : Shifted(1, 1);
        return layers switch
        {
            <= 2 => [Stacked(first, phase), Stacked(second, -phase)],
            <= 4 => [Stacked(first, phase), Stacked(second, phase), Stacked(first, -phase), Stacked(second, -phase)],
            <= 6 => [.. Pair(first, phase), .. Pair(second, layers == 5 ? 1 : phase), .. Pair(third, 1)],
            _ => [.. Pair(first, phase), .. Pair(second, phase).Take(layers - 6), .. Pair(third, 1), .. Pair(fourth, 1)],
        };
    }

    private Complex[][] OfHalves(int l, int m, int eighths, Complex phase)
    {
        Complex between = Complex.FromPolarCoordinates(1, Math.PI * eighths / 4);
        Complex[] half = Beam(n1 / 2, l, m), plus = Stacked(half, between), minus = Stacked(half, -between);
        return [Stacked(plus, phase), Stacked(minus, phase), Stacked(plus, -phase), Stacked(minus, -phase)];
    }

    /// <summary>Entry N₂p + q is exp(2πj(lp / (O N₁) + mq / (O N₂))), for a panel with so many columns as N₁.</summary>
    private Complex[] Beam(int columns, int l, int m) =>
    [
        .. from p in Enumerable.Range(0, columns)
           from q in Enumerable.Range(0, n2)
           let halfTurns = 2.0 / Oversampling * (((double)l * p / columns) + ((double)m * q / n2))
           select new Complex(double.CosPi(halfTurns), double.SinPi(halfTurns)),
    ];
}
