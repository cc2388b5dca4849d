using System.Text.Json.Serialization;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Studies;
using SarGpu.Compute.Model;

namespace SarGpu;

/// <summary>What matrices fitted to scalar measurements predict.</summary>
public sealed class FitResult : StudyResult
{
    private readonly Excitation drive;

    internal FitResult(StudyFacts facts, BeamPeaks predicted, IReadOnlyList<WorstCase> cases, AppliedDrive applied)
        : base(facts, facts.Judge(cases))
    {
        drive = predicted.Beam;
        Drive = new DriveRecord(applied);
        Averages = PeaksOf(predicted.Peaks);
        WorstCase = [.. cases.Select(worst => new WorstPeak(worst, facts.Ports))];
    }

    /// <summary>Each source's power, in watts.</summary>
    public IReadOnlyList<double> PowerW => drive.PowerW;

    /// <summary>Each source's phase, in degrees.</summary>
    public IReadOnlyList<double> PhaseDeg => drive.PhaseDeg;

    /// <summary>The watts that the ports accept of that drive; null without S-parameters.</summary>
    public double? AcceptedPowerW => Facts.Ports?.AcceptedW(drive);

    /// <summary>The predicted peak at each mass.</summary>
    public IReadOnlyList<DrivePeak> Averages { get; }

    /// <summary>The worst case over phases at the same powers, at each mass. A limit is judged against this.</summary>
    public IReadOnlyList<WorstPeak> WorstCase { get; }

    /// <summary>The predicted drive, source by source. Fitted matrices are for 1 W a source.</summary>
    [JsonPropertyOrder(4)]
    public DriveRecord Drive { get; }

    private protected override IEnumerable<ResultTable> StudyTables() =>
    [
        new(
            $"Predicted at {AsOptions(drive)}:",
            ["Mass", "psSAR (W/kg)", "Position (mm)"],
            Averages.Select(peak => new[] { peak.Grams, Words.Figure(peak.PeakSarWKg), peak.Place })),
        ResultTable.Facts(("Accepted", Balance(drive, AcceptedPowerW))),
        ResultTable.Line("At those powers, with any phases:"),
        .. WorstCaseTables(WorstCase),
    ];
}

/// <summary>The drive settings at which scalar SAR determines the matrices.</summary>
public sealed class SettingsResult : Result
{
    private readonly IReadOnlyList<Excitation> settings;

    internal SettingsResult(IReadOnlyList<Excitation> settings)
        : base([]) => this.settings = settings;

    /// <summary>The settings, named so that files named after them sort in their order.</summary>
    public IReadOnlyList<Beam> Settings => [.. settings.Select(setting => new Beam(setting.Name, setting.PowerW, setting.PhaseDeg))];

    private protected override IEnumerable<ResultTable> Tables() =>
        [ResultTable.Facts(settings.Select(setting => (setting.Name, StudyResult.AsOptions(setting))))];
}
