using SarGpu.Options;

namespace SarGpu;

/// <summary>A study of a model's SAR matrices: what many drives, or the worst of them, give.</summary>
public abstract record StudyRequest : CubeRequest
{
    private protected StudyRequest()
    {
    }

    /// <summary>For a model of SAR scans or volumes, the codebook of the drives at which they were taken.</summary>
    [Option("--settings", "F.csv", "The drive at which each SAR scan or volume was taken, as a codebook.", Role = OptionRole.InputFile)]
    public string? SettingsPath { get; init; }
}

/// <summary>A study whose result can be judged against a limit.</summary>
public abstract record JudgedStudyRequest : StudyRequest
{
    internal const string SParametersHelp = "Touchstone file with the ports in the order of the sources. It adds the accepted power.";
    private protected const string PowerReferenceHelp = "What --total-power counts; accepted needs --s-parameters. Default: incident.";

    private protected JudgedStudyRequest()
    {
    }

    /// <inheritdoc cref="LimitOptions"/>
    [OptionGroup]
    public LimitOptions Limit { get; init; } = new();

    /// <summary>A Touchstone file of the sources' ports, in their order. Each drive is then reported with its accepted power.</summary>
    [Option("--s-parameters", "FILE", SParametersHelp, Role = OptionRole.InputFile)]
    public string? SParametersPath { get; init; }

    internal virtual bool IsPowerAccepted => false;

    internal override void Check()
    {
        base.Check();
        Require(!IsPowerAccepted || SParametersPath is not null, "--power-reference accepted needs the ports' --s-parameters.");
    }
}

/// <summary>The largest psSAR that any excitation gives, with a proven upper bound and the drive that reaches it.</summary>
public sealed record WorstCaseRequest : JudgedStudyRequest, IReportedRequest
{
    /// <summary>The watts that the sources share in any way. Without it only the phases are free.</summary>
    [Option("--total-power", "W",
        "Share this power among the sources in the worst way. Without it, each has its --power and only the phases are free.")]
    public double? TotalPowerW { get; init; }

    /// <inheritdoc cref="SarGpu.PowerReference"/>
    [Option("--power-reference", PowerReferenceHelp)]
    public PowerReference? PowerReference { get; init; }

    /// <inheritdoc cref="DriveRequest.PowerW"/>
    [Option("--power", "W,...", DriveRequest.PowerHelp, Bound = Bound.NotNegative)]
    public IReadOnlyList<double> PowerW { get; init; } = [];

    /// <inheritdoc cref="ReportOptions"/>
    [OptionGroup]
    public ReportOptions Report { get; init; } = new();

    internal override bool IsPowerAccepted => PowerReference == SarGpu.PowerReference.Accepted;

    internal override void Check()
    {
        base.Check();
        Require(!IsPowerAccepted || TotalPowerW is not null, "--power-reference says what --total-power counts. Give that too; --power is incident.");
        Require(
            TotalPowerW is null || PowerW.Count == 0,
            "--total-power shares the power freely, and --power fixes each source's. Give one of them.");
    }
}

/// <summary>The psSAR of every beam of a codebook.</summary>
public sealed record SweepRequest : JudgedStudyRequest, IReportedRequest
{
    /// <summary>The file of beams, or <c>nr-uplink:PORTS</c> or <c>nr-type1:N1xN2</c>, unless <see cref="Beams"/> holds them.</summary>
    [Option("--codebook", "FILE", "nr-uplink:PORTS or nr-type1:N1xN2; or a table or array with one beam a row, "
        + "as powers and phases or as complex weights.", Role = OptionRole.InputFile)]
    public string? CodebookPath { get; init; }

    /// <summary>The beams, unless <see cref="CodebookPath"/> names a file of them.</summary>
    public IReadOnlyList<Beam> Beams { get; init; } = [];

    /// <summary>The independent signals in each precoder. In a file, so many rows in turn make one. The default is 1.</summary>
    [Option("--layers", "L", "Signals in each precoder. In a file, L rows in turn make one precoder. Default: 1.", Most = 64)]
    public int? Layers { get; init; }

    /// <summary>The watts of each beam. The default is a file's own powers, and else 1.</summary>
    [Option("--total-power", "W", "The power of each beam. Default: a file's own powers, else 1.")]
    public double? TotalPowerW { get; init; }

    /// <inheritdoc cref="SarGpu.PowerReference"/>
    [Option("--power-reference", PowerReferenceHelp)]
    public PowerReference? PowerReference { get; init; }

    /// <summary>How many of the worst beams the table shows. The default is 100.</summary>
    [Option("--top", "N", "Show the N worst beams in the table. Default: 100.")]
    public int? Top { get; init; }

    /// <summary>A CSV file to write with every beam's peaks.</summary>
    [Option("--output", "OUT.csv", "Write every beam's peaks as CSV, in the codebook's order.", Role = OptionRole.OutputFile)]
    public string? OutputPath { get; init; }

    /// <inheritdoc cref="ReportOptions"/>
    [OptionGroup]
    public ReportOptions Report { get; init; } = new();

    internal override bool HoldsArrays => Beams.Count > 0;

    internal override bool IsPowerAccepted => PowerReference == SarGpu.PowerReference.Accepted;

    internal override void Check()
    {
        base.Check();
        Require(CodebookPath is not null || HoldsArrays, "--codebook is required.");
        Require(CodebookPath is null || !HoldsArrays, "The request has both beams and a --codebook. Give one of them.");
    }
}

/// <summary>Each rule of summing beside the worst case, the psSAR against correlation, and its spread over random phases.</summary>
public sealed record CorrelationRequest : JudgedStudyRequest, IReportedRequest
{
    /// <inheritdoc cref="DriveRequest.PowerW"/>
    [Option("--power", "W,...", DriveRequest.PowerHelp, Bound = Bound.NotNegative)]
    public IReadOnlyList<double> PowerW { get; init; } = [];

    /// <inheritdoc cref="DriveRequest.PhaseDeg"/>
    [Option("--phase", "DEG,...", DriveRequest.PhaseHelp, Bound = Bound.Any)]
    public IReadOnlyList<double> PhaseDeg { get; init; } = [];

    /// <summary>The intervals between correlations 0 and 1. The default is 10.</summary>
    [Option("--steps", "N", "Intervals between correlations 0 and 1. Default: 10.", Most = 1000)]
    public int? Steps { get; init; }

    /// <summary>The sets of random phases for the percentiles. The default is 1000.</summary>
    [Option("--draws", "N", "Sets of random phases for the percentiles. Default: 1000.", Most = 100_000)]
    public int? Draws { get; init; }

    /// <summary>The seed of the random phases. The default is 1.</summary>
    [Option("--seed", "N", "Seed of the random phases. Default: 1.", Least = 0)]
    public int? Seed { get; init; }

    /// <inheritdoc cref="ReportOptions"/>
    [OptionGroup]
    public ReportOptions Report { get; init; } = new();
}

/// <summary>The SAR matrices themselves: virtual observation points, or those of chosen cubes.</summary>
public sealed record MatricesRequest : StudyRequest
{
    /// <summary>The file of matrices to write: for MATLAB if its name ends in <c>.mat</c>, and else HDF5.</summary>
    [Option("--output", "OUT.h5", "The file of matrices to write: HDF5, or MATLAB if it ends in .mat.", Role = OptionRole.OutputFile)]
    public string? OutputPath { get; init; }

    /// <summary>How a MATLAB file holds them. The default is <see cref="MatrixLayout.Pages"/>.</summary>
    [Option("--layout", "In a .mat file: VOP as (N, N, count) or as (count, N, N), or ZZ with ZZtype. Default: pages.")]
    public MatrixLayout? Layout { get; init; }

    /// <summary>Whether the matrices are wanted in the result, so that no file need be named.</summary>
    [Option("--keep-matrices", "Keep the matrices in the result, for a program that reads them there.", IsHidden = true)]
    public bool KeepMatrices { get; init; }

    /// <summary>The most by which observation points exceed the psSAR, in percent of the worst case. The default is 5.</summary>
    [Option("--margin", "PERCENT",
        "Write virtual observation points that exceed the psSAR by at most this share of the worst case. Default: 5.")]
    public double? MarginPercent { get; init; }

    /// <summary>Positions in millimetres whose cubes' exact matrices take the place of observation points.</summary>
    [Option("--cube", "X,Y,Z",
        "Write the exact matrices of the cubes at this position in mm, in place of observation points. It may be repeated.")]
    public IReadOnlyList<(double X, double Y, double Z)> CubesMm { get; init; } = [];

    internal bool IsForMatlab => OutputPath?.EndsWith(".mat", StringComparison.OrdinalIgnoreCase) == true;

    internal override void Check()
    {
        base.Check();
        Require(OutputPath is not null || KeepMatrices, "--output is required.");
        Require(Layout is null || IsForMatlab, "--layout is for MATLAB files. Give an --output that ends in .mat.");
        Require(
            CubesMm.Count == 0 || MarginPercent is null,
            "--margin is for observation points, and --cube for exact matrices. Give one of them.");
        Require(MarginPercent is null or <= 100, "--margin is a percentage of the worst case. Give at most 100.");
    }
}

/// <summary>Fit SAR matrices to scalar scans or volumes; predict one drive, and the worst phases at its powers.</summary>
public sealed record FitRequest : JudgedStudyRequest
{
    /// <inheritdoc cref="DriveRequest.PowerW"/>
    [Option("--power", "W,...", DriveRequest.PowerHelp, Bound = Bound.NotNegative)]
    public IReadOnlyList<double> PowerW { get; init; } = [];

    /// <inheritdoc cref="DriveRequest.PhaseDeg"/>
    [Option("--phase", "DEG,...", DriveRequest.PhaseHelp, Bound = Bound.Any)]
    public IReadOnlyList<double> PhaseDeg { get; init; } = [];

    internal override void Check()
    {
        base.Check();
        Require(SettingsPath is not null, "--settings is required.");
    }
}

/// <summary>The drive settings at which to measure scalar SAR, so that a fit can predict any other.</summary>
public sealed record SettingsRequest : Request
{
    /// <summary>The number of antennas.</summary>
    [Option("N", "N", "", Least = 0, IsRequired = true)]
    public int? Antennas { get; init; }

    /// <summary>The power of each antenna when it is on, in watts. The default is 1.</summary>
    [Option("--power", "W,...", "Power of each antenna when it is on. Default: 1.")]
    public IReadOnlyList<double> PowerW { get; init; } = [];

    /// <summary>Whether every antenna stays on. That takes fewer settings, which predict only drives with these powers.</summary>
    [Option("--phases-only", "Keep every antenna on: N(N-1)+1 settings in place of N², which predict only drives with these powers.")]
    public bool PhasesOnly { get; init; }

    /// <summary>How many settings with mixed phases to add, which check the fit and average noise down.</summary>
    [Option("--extra", "K", "Add K settings with mixed phases, which check the fit and average noise down. Default: 0.", Least = 0, Most = 1024)]
    public int? Extra { get; init; }

    /// <summary>A codebook to write with the settings.</summary>
    [Option("--output", "OUT.csv", "Write the settings as a codebook, for --settings.", Role = OptionRole.OutputFile)]
    public string? OutputPath { get; init; }
}
