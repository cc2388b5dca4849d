using System.Text.Json.Serialization;
using SarGpu.Compute.Benchmarking;
using SarGpu.Compute.Model;
using static SarGpu.Words;

namespace SarGpu;

/// <summary>A back end against the reference, cell by cell. A difference is a share of the reference's value.</summary>
public sealed class VerifyResult : Result
{
    private readonly Verification check;

    internal VerifyResult(Verification check, string backend, Grid grid, AppliedDrive drive, IEnumerable<Warning> warnings)
        : base(warnings)
    {
        this.check = check;
        Backend = backend;
        Grid = new GridRecord(grid);
        Averages = [.. check.Masses.Select(mass => new MassComparison(mass, grid))];
        Drive = new DriveRecord(drive);
    }

    /// <summary>The back end that was tested.</summary>
    public string Backend { get; }

    /// <summary>Whether it agrees with the reference within <see cref="Thresholds"/>.</summary>
    public bool Passed => check.Passed;

    /// <summary>The grid that both computed on.</summary>
    public GridRecord Grid { get; }

    /// <summary>The difference in tissue mass.</summary>
    public double? TissueMassDifference => ResultJson.Finite(check.MassDifference);

    /// <summary>The difference in absorbed power.</summary>
    public double? AbsorbedPowerDifference => ResultJson.Finite(check.PowerDifference);

    /// <summary>The difference in the largest local SAR.</summary>
    public double? PeakLocalSarDifference => ResultJson.Finite(check.LocalPeakDifference);

    /// <summary>The comparison at each mass.</summary>
    public IReadOnlyList<MassComparison> Averages { get; }

    /// <summary>What counts as agreement.</summary>
    public VerifyThresholds Thresholds { get; } = new();

    /// <summary>What both computed.</summary>
    [JsonPropertyOrder(4)]
    public DriveRecord Drive { get; }

    private protected override int Status => Passed ? SarGpu.ExitStatus.Done : SarGpu.ExitStatus.CheckFailed;

    private protected override IEnumerable<ResultTable> Tables() =>
    [
        new(
            "",
            ["mass (g)", $"{Backend} (W/kg)", "reference (W/kg)", "difference", "tissue cells", "other status", "disagree", "worst cell"],
            check.Masses.Select(Row)),
        ResultTable.Facts(
        [
            .. Drive.Facts(),
            ("Differences", $"tissue mass {Small(check.MassDifference)}, absorbed power {Small(check.PowerDifference)}, "
                + $"local peak {Small(check.LocalPeakDifference)}"),
            ("Allowed", $"{Small(Thresholds.Figure)} in these and the peaks; {100 * Thresholds.AgreeingShare:G4} % of the cells "
                + $"with the same status and their average within {Small(Thresholds.Cell)}"),
            ("Verdict", Passed ? $"{Backend} agrees with reference" : $"{Backend} DIFFERS from reference"),
        ]),
    ];

    private static string[] Row(MassVerification mass) =>
    [
        Figure(InGrams(mass.MassKg)), Figure(mass.PeakWKg), Figure(mass.ReferencePeakWKg), Small(mass.PeakDifference),
        Count(mass.TissueCells), Count(mass.OtherStatus), Count(mass.Disagreeing), Small(mass.LargestDifference),
    ];

    private static string Small(double difference) =>
        difference == 0 ? "0" : FormattableString.Invariant($"{difference:0.#e+0}");
}

/// <summary>A back end against the reference at one mass.</summary>
public sealed class MassComparison
{
    private readonly MassVerification mass;

    internal MassComparison(MassVerification mass, Grid grid)
    {
        this.mass = mass;
        (int i, int j, int k) = grid.CellOf(mass.WorstCell);
        WorstCell = [i, j, k];
    }

    /// <summary>The averaging mass, in grams.</summary>
    public double MassG => InGrams(mass.MassKg);

    /// <summary>The back end's peak, in W/kg.</summary>
    public double? PeakSarWKg => ResultJson.Finite(mass.PeakWKg);

    /// <summary>The reference's peak, in W/kg.</summary>
    public double ReferencePeakSarWKg => mass.ReferencePeakWKg;

    /// <summary>The difference between the two.</summary>
    public double? PeakDifference => ResultJson.Finite(mass.PeakDifference);

    /// <summary>The cells that were compared.</summary>
    public long TissueCells => mass.TissueCells;

    /// <summary>Those with another status than in the reference.</summary>
    public long CellsWithOtherStatus => mass.OtherStatus;

    /// <summary>Those with another status, or with an average beyond the threshold.</summary>
    public long CellsThatDisagree => mass.Disagreeing;

    /// <summary>The largest difference in any cell's average.</summary>
    public double? LargestCellDifference => ResultJson.Finite(mass.LargestDifference);

    /// <summary>That cell's indices along x, y and z.</summary>
    public IReadOnlyList<int> WorstCell { get; }
}

/// <summary>What counts as agreement with the reference.</summary>
public sealed class VerifyThresholds
{
    internal VerifyThresholds()
    {
    }

    /// <summary>The largest difference in the peaks, the tissue mass and the absorbed power.</summary>
    public double Figure { get; } = Verification.FigureTolerance;

    /// <summary>The largest difference in one cell's average.</summary>
    public double Cell { get; } = Verification.CellTolerance;

    /// <summary>The least share of the cells that must agree.</summary>
    public double AgreeingShare { get; } = Verification.LeastAgreement;
}
