using SarGpu.Compute.Model;
using SarGpu.Compute.Scans;
using static System.FormattableString;

namespace SarGpu.Compute.Multiband;

/// <summary>
/// A volume grid for method 4: it encloses every band's zoom scan and method 3's cube,
/// with the finest steps that any of them has or its frequency asks for.
/// </summary>
/// <param name="Region">A whole number of steps each way.</param>
/// <param name="StepMm">Along x and y.</param>
/// <param name="DepthsMm">Evenly spaced.</param>
internal sealed record ProposedGrid(Region Region, double StepMm, double[] DepthsMm)
{
    public int[] Shape => [Steps(Region.WidthMm, StepMm) + 1, Steps(Region.HeightMm, StepMm) + 1, DepthsMm.Length];

    public static ProposedGrid Around(IReadOnlyList<Scan> zooms, Region? cube, double? highestFrequencyHz, Limit? limit)
    {
        double stepMm =
            Tenths(Math.Min(zooms.Min(zoom => zoom.LateralStepMm), ScanChecks.LateralStepMm(highestFrequencyHz, limit)));
        double depthStepMm = Tenths(Math.Min(
            zooms.Min(zoom => Scan.LargestStep(zoom.DepthsMm)), ScanChecks.DepthStepMm(highestFrequencyHz, limit)));
        double firstMm = zooms.Min(zoom => zoom.DepthsMm[0]), lastMm = zooms.Max(zoom => zoom.DepthsMm[^1]);
        Region inner = Region.Around(zooms.Select(zoom => zoom.Region));
        if (cube is { } outside && !inner.Contains(outside))
        {
            // Whole steps, with half of one to spare, so that the cube can move without touching the side.
            double Growth(double overhangMm) => Math.Max(0, Steps(overhangMm + (stepMm / 2), stepMm)) * stepMm;
            inner = new Region(
                inner.X0Mm - Growth(inner.X0Mm - outside.X0Mm),
                inner.X1Mm + Growth(outside.X1Mm - inner.X1Mm),
                inner.Y0Mm - Growth(inner.Y0Mm - outside.Y0Mm),
                inner.Y1Mm + Growth(outside.Y1Mm - inner.Y1Mm));
        }

        double Spare(double lengthMm) => ((Steps(lengthMm, stepMm) * stepMm) - lengthMm) / 2;
        (double spareX, double spareY) = (Spare(inner.WidthMm), Spare(inner.HeightMm));
        return new ProposedGrid(
            new Region(inner.X0Mm - spareX, inner.X1Mm + spareX, inner.Y0Mm - spareY, inner.Y1Mm + spareY),
            stepMm,
            [.. Enumerable.Range(0, Steps(lastMm - firstMm, depthStepMm) + 1).Select(step => firstMm + (step * depthStepMm))]);
    }

    public override string ToString() =>
        Invariant($"{Region} in steps of {StepMm:0.##} mm, and z {DepthsMm[0]:0.##} to {DepthsMm[^1]:0.##} mm ")
        + Invariant($"in steps of {DepthsMm[1] - DepthsMm[0]:0.##} mm ({string.Join(" x ", Shape)} points)");

    private static int Steps(double lengthMm, double stepMm) => (int)Math.Ceiling((lengthMm / stepMm) - 1e-6);

    private static double Tenths(double stepMm) => Math.Max(1, Math.Floor((10 * stepMm) + 1e-6)) / 10;
}
