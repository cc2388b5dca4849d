using SarGpu.Compute.Model;
using static System.FormattableString;

namespace SarGpu.Compute.Scans;

/// <summary>The power at which a source was scanned, and that which is wanted.</summary>
/// <param name="SourcePowerW">As the user gives it, else as the file states it, else 1.</param>
/// <param name="PowerW">
/// As the user gives it. If the user gives neither power, it is that of the scan; otherwise 1.
/// </param>
/// <param name="IsStated">False when neither the user nor the file gives the power of the scan.</param>
internal sealed record ScanPower(double SourcePowerW, double PowerW, bool IsStated)
{
    public double Ratio => PowerW / SourcePowerW;

    public static ScanPower Of(double? powerW, double? sourcePowerW, IEnumerable<Scan> scans)
    {
        double? knownW = sourcePowerW ?? scans.Min(scan => scan.Stated.PowerW);
        double fromW = knownW ?? 1;
        return new ScanPower(fromW, powerW ?? (sourcePowerW is null ? fromW : 1), knownW is not null);
    }

    /// <summary>
    /// The scan as it is, with a warning if its file states another power than <see cref="SourcePowerW"/>.
    /// </summary>
    public Scan Checked(Scan scan)
    {
        if (scan.Stated.PowerW is not { } statedW || Doubt.Apart(statedW, SourcePowerW) <= Doubt.OrdinaryRatio)
        {
            return scan;
        }

        var warning = new Warning(
            WarningCode.ScanStatementNotApplied,
            Invariant($"{scan.Name}: the file states a power of {statedW:G4} W, but it is taken as scanned at ")
                + Invariant($"{SourcePowerW:G4} W. ")
                + "Check the source power that was given, and that all scans of a source are at one power.")
        {
            DoubtFactor = Math.Max(1, SourcePowerW / statedW),
        };
        return scan with { Stated = scan.Stated with { Warnings = [.. scan.Stated.Warnings, warning] } };
    }
}
