using System.Numerics;
using SarGpu.Options;

namespace SarGpu;

/// <summary>For a channel, the drive with the most gain or rate within the power and the SAR limit, with a proven bound.</summary>
public sealed record BestDriveRequest : JudgedStudyRequest, IReportedRequest
{
    /// <summary>The file of the channel, unless <see cref="Channel"/> holds it.</summary>
    [Option("--channel", "FILE", "For each receiving antenna one row h of N complex numbers, as text or an array. It sees conj(h) · a.",
        Role = OptionRole.InputFile)]
    public string? ChannelPath { get; init; }

    /// <summary>For each receiving antenna its h, with one number for each source. That antenna sees hᴴa.</summary>
    public IReadOnlyList<IReadOnlyList<Complex>> Channel { get; init; } = [];

    /// <summary>The most watts that the sources may use together.</summary>
    [Option("--total-power", "W", "The most power that the sources may use together.", IsRequired = true)]
    public double? TotalPowerW { get; init; }

    /// <inheritdoc cref="SarGpu.PowerReference"/>
    [Option("--power-reference", PowerReferenceHelp)]
    public PowerReference? PowerReference { get; init; }

    /// <summary>The most incident watts for each source, or one value for all. The default is no such limit.</summary>
    [Option("--max-power", "W,...", "The most power for each source; one value serves all. Default: no such limit.")]
    public IReadOnlyList<double> MaxPowerW { get; init; } = [];

    /// <summary>A limit on the psSAR at every mass, in W/kg, in place of a regulation's.</summary>
    [Option("--sar-limit", "W/KG", "Keep the psSAR at every --mass within this, in place of a regulation's --limit.")]
    public double? SarLimitWKg { get; init; }

    /// <summary>The noise power at each receiving antenna, in the unit of |hᴴa|². With it the rate is maximised, and not the gain.</summary>
    [Option("--noise", "N0", "Noise power at each receiving antenna, in the unit of the gain. It asks for the best rate.")]
    public double? Noise { get; init; }

    /// <summary>How many other limits to solve for, for a curve. The default is 12 with a report, and else none.</summary>
    [Option("--curve", "N", "Also solve for N other limits. Default: 12 with a report, else none.", Least = 2, Most = 100)]
    public int? CurvePoints { get; init; }

    /// <summary>A CSV file to write with the best drive's covariance R, in watts.</summary>
    [Option("--output", "R.csv", "Write the best drive as a covariance, for 'average --covariance'.", Role = OptionRole.OutputFile)]
    public string? OutputPath { get; init; }

    /// <inheritdoc cref="ReportOptions"/>
    [OptionGroup]
    public ReportOptions Report { get; init; } = new();

    internal override bool HoldsArrays => Channel.Count > 0;

    internal override bool IsPowerAccepted => PowerReference == SarGpu.PowerReference.Accepted;

    internal override void Check()
    {
        base.Check();
        Require(ChannelPath is not null || HoldsArrays, "--channel is required.");
        Require(ChannelPath is null || !HoldsArrays, "The request has both a channel and a --channel file. Give one of them.");
        Require(Limit.Regulation is not null || SarLimitWKg is not null, "Give the limit to keep, as --limit NAME or --sar-limit W/KG.");
        Require(Limit.Regulation is null || SarLimitWKg is null, "--limit and --sar-limit both set the limit. Give one of them.");
    }
}
