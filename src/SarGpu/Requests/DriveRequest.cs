using SarGpu.Compute.Model;
using SarGpu.Formats.Mimo;
using SarGpu.Options;

namespace SarGpu;

/// <summary>A request at one drive. A list has one value a source, one for all, or none for the default.</summary>
public abstract record DriveRequest : CubeRequest
{
    internal const string PowerHelp = "Power to drive each source with; one value serves all. Default: 1.";
    internal const string PhaseHelp = "Phase of each source; a positive phase leads. Default: 0.";

    private protected DriveRequest()
    {
    }

    /// <summary>The power to drive each source with, in watts. The default is 1.</summary>
    [Option("--power", "W,...", PowerHelp, Bound = Bound.NotNegative)]
    public IReadOnlyList<double> PowerW { get; init; } = [];

    /// <summary>The phase of each source in degrees; a positive phase leads. The default is 0.</summary>
    [Option("--phase", "DEG,...", PhaseHelp, Bound = Bound.Any)]
    public IReadOnlyList<double> PhaseDeg { get; init; } = [];

    /// <summary>How sources on one frequency add. Null takes the true vector sum for fields, and else the power sum.</summary>
    [Option("--combine", "How sources on one frequency add: true vector sum, second or first conservative sum, or powers. "
        + "Default: tvs for fields, else power.")]
    public SumRule? Combine { get; init; }

    /// <summary>A file with the covariance R of partly correlated signals, in watts.</summary>
    [Option("--covariance", "R.csv", "Partly correlated signals: R in watts, as N rows of N complex numbers such as 0.1-0.2j. "
        + "Its diagonal is each source's power.", Role = OptionRole.InputFile)]
    public string? CovariancePath { get; init; }

    /// <summary>A file of recorded complex samples, from which the covariance is estimated.</summary>
    [Option("--signals", "FILE", "Estimate R from recorded complex samples, as text or an array: a column for each source, in √W, "
        + "or in any unit if --power gives their powers.", Role = OptionRole.InputFile)]
    public string? SignalsPath { get; init; }

    [Option("--phases-in-degrees", "The phases come from complex amplitudes, so they cannot be radians.", IsHidden = true)]
    internal bool IsPhaseUnitCertain { get; init; }

    internal Drive ToDrive()
    {
        var drive = new Drive
        {
            Rule = Twins.Inner<Combine>(Combine),
            PowerW = PowerW,
            PhaseDeg = PhaseDeg,
            IsPhaseUnitCertain = IsPhaseUnitCertain,
        };
        return (CovariancePath, SignalsPath) switch
        {
            ({ } path, _) => drive with { CovarianceW = CovarianceFile.Read(path), CovarianceName = path },
            (_, { } path) => drive with { CovarianceW = SignalsFile.Read(path, PowerW), CovarianceName = path, PowerW = [] },
            _ => drive,
        };
    }

    internal override void Check()
    {
        base.Check();
        Require(CovariancePath is null || SignalsPath is null, "--covariance gives R, and --signals estimates it. Give one of them.");
    }
}
