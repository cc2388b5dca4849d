using System.Text.Json.Serialization;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Studies;
using SarGpu.Compute.Model;

namespace SarGpu;

/// <summary>What matrices fitted to scalar measurements predict.</summary>
public sealed class FitResult : StudyResult
{
    private readonly Excitation drive;

    internal FitResult(StudyFacts facts, BeamPeaks predicted, IReadOnlyList<WorstCase> cases)
        : base(facts, facts.Judge(cases))
    {
        drive = predicted.Beam;
        Averages = new BeamResult(predicted, facts.MassesKg).Averages;
        WorstCase = [.. cases.Select(worst => new WorstPeak(worst))];
    }

    /// <summary>Each source's power, in watts.</summary>
    public IReadOnlyList<double> PowerW => drive.PowerW;

    /// <summary>Each source's phase, in degrees.</summary>
    public IReadOnlyList<double> PhaseDeg => drive.PhaseDeg;

    /// <summary>The predicted peak at each mass.</summary>
    public IReadOnlyList<DrivePeak> Averages { get; }

    /// <summary>The worst case over phases at the same powers, at each mass. A limit is judged against this.</summary>
    public IReadOnlyList<WorstPeak> WorstCase { get; }

    /// <summary>The predicted drive, source by source. Fitted matrices are for 1 W a source.</summary>
    [JsonPropertyOrder(4)]
    public DriveRecord Drive => new(new AppliedDrive(
        "tvs", [.. Sources.Select((name, k) => new DrivenSource(name, null, 1, IsSourcePowerStated: true, PowerW[k], PhaseDeg[k]))]));

    private protected override IEnumerable<ResultTable> StudyTables() =>
    [
        new(
            $"Predicted at {AsOptions(drive)}:",
            ["Mass", "psSAR (W/kg)", "Position (mm)"],
            Averages.Select(peak => new[] { peak.Grams, Words.Figure(peak.PeakSarWKg), peak.Place })),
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
