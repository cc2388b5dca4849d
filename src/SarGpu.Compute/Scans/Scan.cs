using System.Numerics;

namespace SarGpu.Compute.Scans;

/// <summary>
/// Probe readings on a full rectilinear grid in a flat phantom, in C order with depth fastest. An area scan has one depth.
/// </summary>
/// <param name="Name">What messages call it.</param>
/// <param name="XMm">Increasing.</param>
/// <param name="YMm">Increasing.</param>
/// <param name="DepthsMm">From the inner surface of the shell, increasing.</param>
/// <param name="SarWKg">Finite and not negative.</param>
internal sealed record Scan(string Name, double[] XMm, double[] YMm, double[] DepthsMm, double[] SarWKg)
{
    /// <summary>A cubic takes four.</summary>
    public const int FewestDepths = 4;

    /// <summary>Ten times the noise floor of a usual probe, and under 1 % of any limit.</summary>
    public const double FaintWKg = 0.012;

    /// <summary>Below this, a noisy probe can still distort a scan's shape.</summary>
    public const double WeakWKg = 10 * FaintWKg;

    public ScanStatements Stated { get; init; } = ScanStatements.None;

    /// <summary>Ex, Ey and Ez, scaled so that Σ|E_w|² is the SAR; null when the probe gave none.</summary>
    public Complex[][]? Components { get; init; }

    /// <summary>False when <see cref="Components"/> are magnitudes.</summary>
    public bool HasPhases { get; init; }

    public Raster Raster => new(XMm, YMm);

    public Region Region => new(XMm[0], XMm[^1], YMm[0], YMm[^1]);

    public double LateralStepMm => Math.Max(LargestStep(XMm), LargestStep(YMm));

    /// <summary>Whether it is faint, or low and without a steady trend in depth: its shape then says nothing.</summary>
    public bool IsNoise => SarWKg.Max() is var peakWKg
        && (peakWKg < FaintWKg || (peakWKg < WeakWKg && !DepthTrend.Of(this).IsSteady));

    public static double LargestStep(double[] positions)
    {
        double largest = 0;
        for (int i = 1; i < positions.Length; i++)
        {
            largest = Math.Max(largest, positions[i] - positions[i - 1]);
        }

        return largest;
    }

    /// <summary>The readings at one depth.</summary>
    public SarMap Layer(int depth)
    {
        var layer = new double[XMm.Length * YMm.Length];
        for (int i = 0; i < layer.Length; i++)
        {
            layer[i] = SarWKg[(i * DepthsMm.Length) + depth];
        }

        return new SarMap(Raster, layer);
    }

    /// <summary>The readings below one point of <see cref="Raster"/>.</summary>
    public double[] Column(int point) => SarWKg.AsSpan(point * DepthsMm.Length, DepthsMm.Length).ToArray();

    /// <summary>The scan at another power.</summary>
    public Scan Scaled(double powerRatio) => powerRatio == 1 ? this : this with
    {
        SarWKg = Array.ConvertAll(SarWKg, sar => sar * powerRatio),
        Components = Components?.Select(field => Array.ConvertAll(field, e => e * Math.Sqrt(powerRatio))).ToArray(),
        Stated = Stated.Scaled(powerRatio),
    };

    /// <summary>Where a reading lies, by its index.</summary>
    public string Describe(int point)
    {
        (double xMm, double yMm) = Raster.PointOf(point / DepthsMm.Length);
        return FormattableString.Invariant($"({xMm:G6}, {yMm:G6}, {DepthsMm[point % DepthsMm.Length]:G6}) mm");
    }

    public bool SharesGridWith(Scan other) => Same(XMm, other.XMm) && Same(YMm, other.YMm) && Same(DepthsMm, other.DepthsMm);

    private static bool Same(double[] a, double[] b) => a.Length == b.Length && a.Select((at, i) => Math.Abs(at - b[i])).Max() <= Region.ToleranceMm;
}
