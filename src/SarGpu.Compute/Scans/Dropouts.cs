namespace SarGpu.Compute.Scans;

/// <summary>
/// Finds readings that a probe lost: those far below what their neighbours imply. The field's own nulls and zeros at the
/// noise floor are left alone, since their neighbours imply little.
/// </summary>
internal sealed class Dropouts
{
    /// <summary>A reading below this share of what is implied is as good as zero.</summary>
    private const double ZeroShare = 0.02;

    /// <summary>A reading below this share of what every one of its neighbours implies has dipped.</summary>
    private const double DipShare = 0.7;

    /// <summary>Readings below this share of the highest hardly move a result.</summary>
    private const double LeastShareOfPeak = 0.03;

    /// <summary>How far above its highest reading a column is continued towards the surface.</summary>
    private const double LargestRise = 10;

    private readonly Scan scan;
    private readonly double[] sarWKg;
    private readonly int nx;
    private readonly int ny;
    private readonly int nz;
    private readonly double leastWKg;

    private Dropouts(Scan scan)
    {
        this.scan = scan;
        sarWKg = [.. scan.SarWKg];
        (nx, ny, nz) = (scan.XMm.Length, scan.YMm.Length, scan.DepthsMm.Length);

        // A scanner may write 0 for whatever is below its threshold, which the lowest reading above 0 shows.
        double thresholdWKg = sarWKg.Where(sar => sar > 0).DefaultIfEmpty().Min();
        leastWKg = Math.Max(Math.Max(LeastShareOfPeak * sarWKg.Max(), 1.5 * thresholdWKg), Scan.FaintWKg + (6 * Noise()));
    }

    /// <summary>The readings, with each lost one replaced by what its neighbours imply.</summary>
    public static double[] Filled(Scan scan)
    {
        var dropouts = new Dropouts(scan);
        dropouts.EachColumn(dropouts.FillZeros);
        dropouts.EachColumn(dropouts.FillHole);
        dropouts.EachColumn(dropouts.FillDips);
        return dropouts.sarWKg;
    }

    private static double LogInterpolated(double[] knots, IEnumerable<double> valuesWKg, double at) =>
        Math.Exp(Weights.Apply(Weights.Polynomial(knots, at), [.. valuesWKg.Select(sar => Math.Log(sar))]));

    private ref double At(int i, int j, int k) => ref sarWKg[(((i * ny) + j) * nz) + k];

    private bool Has(int i, int j) => i >= 0 && i < nx && j >= 0 && j < ny;

    private void EachColumn(Action<int, int> fill)
    {
        for (int column = 0; column < nx * ny; column++)
        {
            fill(column / ny, column % ny);
        }
    }

    /// <summary>
    /// About the rms noise: half the mean second difference across the deepest plane, where the field is smoothest.
    /// </summary>
    private double Noise()
    {
        if (nz == 1)
        {
            return 0;
        }

        double sumWKg = 0;
        for (int i = 0; i < nx; i++)
        {
            for (int j = 1; j < ny - 1; j++)
            {
                sumWKg += Math.Abs(At(i, j - 1, nz - 1) - (2 * At(i, j, nz - 1)) + At(i, j + 1, nz - 1));
            }
        }

        return sumWKg / (2 * nx * (ny - 2));
    }

    /// <summary>
    /// Zeros in a column whose other readings, decaying exponentially, say otherwise. Any number may be adjacent.
    /// </summary>
    private void FillZeros(int i, int j)
    {
        double[] column = scan.Column((i * ny) + j);
        double highestWKg = column.Max();
        int[] sound = highestWKg > leastWKg
            ? [.. Enumerable.Range(0, nz).Where(k => column[k] > ZeroShare * highestWKg)]
            : [];
        for (int k = 0, below = 0; k < nz && sound.Length >= 2; k++)
        {
            if (below < sound.Length && sound[below] == k)
            {
                below++;
                continue;
            }

            int second = Math.Clamp(below, 1, sound.Length - 1);
            (int upper, int lower) = (sound[second - 1], sound[second]);
            double along = (scan.DepthsMm[k] - scan.DepthsMm[upper]) / (scan.DepthsMm[lower] - scan.DepthsMm[upper]);
            double ratio = column[lower] / column[upper];

            // Beyond the sound readings only a decay is continued: a column that rises may come out of a null.
            double impliedWKg = ratio < 1 || along is > 0 and < 1 ? column[upper] * Math.Pow(ratio, along) : 0;
            impliedWKg = Math.Min(impliedWKg, LargestRise * highestWKg);
            if (impliedWKg > leastWKg && column[k] < ZeroShare * impliedWKg)
            {
                At(i, j, k) = impliedWKg;
            }
        }
    }

    /// <summary>
    /// A whole column, or a point of an area scan. Around a null the field goes on rising; around a hole it does not.
    /// </summary>
    private void FillHole(int i, int j)
    {
        if (!Has(i - 1, j - 1) || !Has(i + 1, j + 1))
        {
            return;
        }

        double[] ring = Ring(i, j, 0, 1);
        if (ring.Min() < leastWKg || At(i, j, 0) > 0.1 * ring.Min()
            || Ring(i, j, 0, 2).DefaultIfEmpty().Average() > 1.5 * ring.Average())
        {
            return;
        }

        for (int k = 0; k < nz; k++)
        {
            double acrossXWKg = Across(scan.XMm, i, line => At(line, j, k));
            double acrossYWKg = Across(scan.YMm, j, line => At(i, line, k));
            double impliedWKg = (acrossXWKg + acrossYWKg) / 2;
            At(i, j, k) = At(i, j, k) < DipShare * impliedWKg ? impliedWKg : At(i, j, k);
        }

        static double Across(double[] linesMm, int at, Func<int, double> reading)
        {
            int[] lines = [.. Enumerable.Range(at - 2, 5)
                .Where(line => line != at && line >= 0 && line < linesMm.Length && reading(line) > 0)];
            return lines.Length < 2
                ? 0
                : LogInterpolated([.. lines.Select(line => linesMm[line])], lines.Select(reading), linesMm[at]);
        }
    }

    /// <summary>
    /// Single readings that are low but not zero. Neighbouring columns decay alike, so each implies a value. That
    /// carries the noise of three more readings, so the gap must be wider than for a zero.
    /// </summary>
    private void FillDips(int i, int j)
    {
        for (int k = 0; k < nz && nz > 1; k++)
        {
            double readingWKg = At(i, j, k);
            if (Implied(i, j, k).All(impliedWKg => readingWKg < DipShare * impliedWKg)
                && Implied(i, j, k).Order().ToArray() is [var lowestWKg, ..] all
                && lowestWKg - readingWKg > 2 * leastWKg
                && lowestWKg > Ring(i, j, k, 1).Average() / 2)
            {
                At(i, j, k) = all[all.Length / 2];
            }
        }
    }

    /// <summary>
    /// A reading by the ratio, in each of the eight columns around, of its depth to each of the two nearest.
    /// </summary>
    private IEnumerable<double> Implied(int i, int j, int k)
    {
        int first = Math.Clamp(k - 1, 0, nz - 3);
        for (int n = 0; n < 27; n++)
        {
            (int ni, int nj, int other) = (i + (n / 9) - 1, j + (n / 3 % 3) - 1, first + (n % 3));
            if (other != k && (ni, nj) != (i, j) && Has(ni, nj))
            {
                yield return At(ni, nj, other) > 0 ? At(i, j, other) * At(ni, nj, k) / At(ni, nj, other) : 0;
            }
        }
    }

    /// <summary>The readings so many lines away along x and along y.</summary>
    private double[] Ring(int i, int j, int k, int away) =>
    [
        .. new (int I, int J)[] { (i - away, j), (i + away, j), (i, j - away), (i, j + away) }
            .Where(point => Has(point.I, point.J)).Select(point => At(point.I, point.J, k)),
    ];
}
