using SarGpu.Formats.Text;
using SarGpu.Options;

namespace SarGpu;

/// <summary>A request on scans measured in a flat phantom.</summary>
public abstract record MeasurementRequest : Request, IReportedRequest
{
    private protected MeasurementRequest()
    {
    }

    /// <summary>The limit to judge by. Whatever is set here overrides a study's own.</summary>
    [OptionGroup]
    public LimitOptions Limit { get; init; } = new();

    /// <summary>The unit of the coordinates where a header does not say: <c>mm</c>, <c>cm</c> or <c>m</c>.</summary>
    [Option("--length-unit", "mm|cm|m", "Unit of the coordinates, where a header does not say.")]
    public string? LengthUnit { get; init; }

    /// <inheritdoc cref="ReportOptions"/>
    [OptionGroup]
    public ReportOptions Report { get; init; } = new();

    internal double? LengthUnitMm => LengthUnit is null ? null : Units.LengthMm.ScaleOf(LengthUnit.ToLowerInvariant());
}

/// <summary>The peak spatial-average SAR of one zoom or volume scan.</summary>
public sealed record ScanRequest : MeasurementRequest
{
    /// <summary>The frequency in MHz, whose rules the scan's steps are checked against.</summary>
    [Option("--frequency", "MHZ", "Check the scan's steps against the rules for this frequency.")]
    public double? FrequencyMhz { get; init; }

    /// <inheritdoc cref="CubeRequest.MassesG"/>
    [Option("--mass", "G,...", Masses.Help)]
    public IReadOnlyList<double> MassesG { get; init; } = [];

    /// <summary>The power at which the scan was taken, in watts. The default is what its file states, else 1.</summary>
    [Option("--source-power", "W", "Power at which the scan was taken. Default: what its file states, else 1.")]
    public double? SourcePowerW { get; init; }

    /// <summary>The power to scale the scan to, in watts. The default is 1 with a source power, and otherwise no scaling.</summary>
    [Option("--power", "W", "Power to scale the scan to. Default: 1 with --source-power, else as measured.", Bound = Bound.NotNegative)]
    public double? PowerW { get; init; }

    /// <summary>The liquid's conductivity in S/m, for a scan with field components and no SAR.</summary>
    [Option("--conductivity", "S/M", "Of the liquid, for a scan with field components and no SAR.")]
    public double? ConductivitySM { get; init; }

    /// <summary>What the field components are, for such a scan.</summary>
    [Option("--amplitude", "What the field components are, for the same.")]
    public PhasorAmplitude? Amplitude { get; init; }

    internal override void Check()
    {
        Masses.Check(MassesG);
        Require(
            (PowerW ?? 1) / (SourcePowerW ?? 1) <= 1e100,
            "--power is out of all proportion to --source-power. Give both in watts.");
    }
}

/// <summary>Combine bands that were measured one at a time, by methods 1 to 4 of IEC 62209.</summary>
public sealed record MultibandRequest : MeasurementRequest
{
    /// <summary>The rule set: <c>iec</c> or <c>japan-2011</c>. The default is the study's, else <c>iec</c>.</summary>
    [Option("--rules", "iec|japan-2011", "The rule set. Default: the study's, else iec.")]
    public string? Rules { get; init; }

    /// <summary>The one averaging mass in grams. The default is the limit's, else 10.</summary>
    [Option("--mass", "G", "One averaging mass in grams. Default: the limit's, else 10.")]
    public double? MassG { get; init; }
}
