using System.Text.Json.Serialization;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Fitting;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Mimo.Studies;
using SarGpu.Compute.Model;
using static SarGpu.Words;

namespace SarGpu;

/// <summary>What every study of SAR matrices reports.</summary>
public abstract class StudyResult : JudgedResult
{
    private protected StudyResult(StudyFacts facts, Verdict? verdict)
        : base(facts.Warnings, LimitResult.Of(verdict, facts.Warnings, facts.ExcludedTissues)) => Facts = facts;

    /// <summary>The back end that computed it.</summary>
    [JsonPropertyOrder(-1)]
    public string Backend => Facts.Backend;

    /// <summary>The grid that it was computed on; null for stored matrices and for scans.</summary>
    [JsonPropertyOrder(-1)]
    public GridRecord? Grid => Facts.Grid is { } grid ? new GridRecord(grid) : null;

    /// <summary>What resampling did to the sum of the sources' SAR at 1 W each; null on the input's own grid.</summary>
    [JsonPropertyOrder(-1)]
    public ResamplingRecord? Resampling => Facts.Resampling is { } done ? ResamplingRecord.Of(done.Before, done.After) : null;

    /// <summary>The sources' names, in the order of a drive's lists.</summary>
    [JsonPropertyOrder(-1)]
    public IReadOnlyList<string> Sources => Facts.SourceNames;

    /// <summary>How well the matrices fit the measurements, if they were fitted.</summary>
    [JsonPropertyOrder(-1)]
    public FitRecord? Fit => Facts.Fit is { } fit ? new FitRecord(fit) : null;

    /// <summary>With S-parameters, what a total power counts: <c>incident</c> or <c>accepted</c>.</summary>
    [JsonPropertyOrder(-1)]
    public string? PowerReference => Facts.Ports is null ? null : Facts.IsPowerAccepted ? "accepted" : "incident";

    /// <summary>The tissues that were left out of the body; null if none was.</summary>
    [JsonPropertyOrder(4)]
    public IReadOnlyList<string>? ExcludedTissues => Facts.ExcludedTissues is { Count: > 0 } excluded ? excluded : null;

    /// <summary>How long it took.</summary>
    [JsonPropertyOrder(5)]
    public StudyTiming Timing => new(Facts.Elapsed);

    internal StudyFacts Facts { get; }

    /// <summary>A drive as the options that <c>average</c> takes.</summary>
    internal static string AsOptions(Excitation drive, int phaseDecimals = 3) =>
        $"--power {string.Join(',', drive.PowerW.Select(Figure))} "
        + $"--phase {string.Join(',', drive.PhaseDeg.Select(phaseDeg => Number(Math.Round(phaseDeg, phaseDecimals), phaseDecimals + 4)))}";

    /// <summary>Empty without S-parameters.</summary>
    internal static string Balance(Excitation drive, double? acceptedW) =>
        acceptedW is { } knownW ? $"{Number(knownW, 6)} W of {Number(drive.PowerW.Sum(), 6)} W incident" : "";

    private protected DrivePeak[] PeaksOf(IEnumerable<SitePeak> peaks) => [.. Facts.MassesKg.Zip(peaks, (massKg, peak) => new DrivePeak(massKg, peak))];

    private protected static IEnumerable<ResultTable> WorstCaseTables(IReadOnlyList<WorstPeak> cases) =>
    [
        new(
            "",
            ["Mass", "Worst psSAR (W/kg)", "Upper bound (W/kg)", "Position (mm)"],
            cases.Select(worst => new[] { worst.Grams, Figure(worst.PeakSarWKg), Figure(worst.UpperBoundWKg), worst.Place })),
        ResultTable.Facts(cases.Select(worst => ($"Drive at {worst.Grams}", AsOptions(worst.Case.Drive)))
            .Concat(cases.Select(worst => ($"Accepted at {worst.Grams}", Balance(worst.Case.Drive, worst.AcceptedPowerW))))),
    ];

    private protected sealed override IEnumerable<ResultTable> Tables() =>
    [
        ResultTable.Facts([.. Fit?.Facts() ?? [], ("Resampling", Resampling?.Text ?? ""), ("Left out", string.Join(", ", Facts.ExcludedTissues))]),
        .. StudyTables(),
        VerdictTable,
    ];

    private protected abstract IEnumerable<ResultTable> StudyTables();
}

/// <summary>The columns of a table that give a drive's total power: incident, and accepted too where S-parameters tell it.</summary>
internal static class PowerColumns
{
    public static string[] PowerHeaders(this StudyFacts facts) => facts.Ports is null ? ["Power (W)"] : ["Power (W)", "Accepted (W)"];

    public static string[] PowerCells(this StudyFacts facts, Excitation drive) =>
        facts.Ports is { } ports ? [Number(drive.PowerW.Sum()), Number(ports.AcceptedW(drive))] : [Number(drive.PowerW.Sum())];
}

/// <summary>A study's wall time.</summary>
public sealed class StudyTiming
{
    internal StudyTiming(TimeSpan elapsed) => TotalS = elapsed.TotalSeconds;

    /// <summary>The seconds from opening the inputs to the result.</summary>
    public double TotalS { get; }
}

/// <summary>The peak of one drive over one mass. A drive without power has no place.</summary>
public class DrivePeak
{
    internal DrivePeak(double massKg, SitePeak peak)
    {
        MassKg = massKg;
        Peak = peak;
    }

    /// <summary>The averaging mass, in grams. It is NaN, and null in JSON, for matrices whose file does not state it.</summary>
    [JsonIgnore]
    public double MassG => InGrams(MassKg);

    /// <summary>The largest average over any cube of that mass, in W/kg.</summary>
    [JsonPropertyOrder(-1)]
    public double PeakSarWKg => Peak.SarWKg;

    /// <summary>The centre of the cell that the cube belongs to, in millimetres.</summary>
    [JsonPropertyOrder(-1)]
    public IReadOnlyList<double>? PositionMm => Peak is { SarWKg: > 0, Site.Number: 0 } ? Peak.Site.PositionMm : null;

    /// <summary>Where a file of matrices gives no positions, the matrix that has the peak, counted from 1.</summary>
    public int? Matrix => Peak.Site.Number > 0 ? Peak.Site.Number : null;

    /// <summary>The cube's lowest corner, in millimetres.</summary>
    [JsonPropertyOrder(1)]
    public IReadOnlyList<double>? CubeMinMm => Corner(0);

    /// <summary>The cube's highest corner, in millimetres.</summary>
    [JsonPropertyOrder(1)]
    public IReadOnlyList<double>? CubeMaxMm => Corner(Peak.Site.SideM);

    [JsonInclude]
    [JsonPropertyName("mass_g")]
    [JsonPropertyOrder(-2)]
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    internal double? StatedMassG => ResultJson.Finite(MassG);

    internal double MassKg { get; }

    internal SitePeak Peak { get; }

    internal string Grams => Words.Grams(MassKg);

    internal string Place => Matrix is { } number ? $"matrix {number}" : Position(PositionMm ?? []);

    internal string Whereabouts => Matrix is null ? $"at {Place} mm" : $"in {Place}";

    private double[]? Corner(double offsetM) => Peak is { SarWKg: > 0, Site: { SideM: > 0, CornerM: var (xM, yM, zM) } }
        ? [1000 * (xM + offsetM), 1000 * (yM + offsetM), 1000 * (zM + offsetM)]
        : null;
}

/// <summary>The largest peak of one mass over a set of drives, and the drive that gives it.</summary>
public sealed class WorstPeak : DrivePeak
{
    internal WorstPeak(WorstCase worst, CoupledPorts? ports)
        : base(worst.MassKg, worst.Peak)
    {
        Case = worst;
        AcceptedPowerW = ports?.AcceptedW(worst.Drive);
    }

    /// <summary>No drive of the set gives more, in W/kg. A limit is judged against this.</summary>
    public double UpperBoundWKg => Case.UpperBoundWKg;

    /// <summary>Each source's power in the worst drive, in watts.</summary>
    public IReadOnlyList<double> PowerW => Case.Drive.PowerW;

    /// <summary>Each source's phase in the worst drive, in degrees.</summary>
    public IReadOnlyList<double> PhaseDeg => Case.Drive.PhaseDeg;

    /// <summary>The watts that the ports accept of that drive; null without S-parameters.</summary>
    public double? AcceptedPowerW { get; }

    internal WorstCase Case { get; }
}

/// <summary>How well matrices fit the scalar SAR that was measured at known settings.</summary>
public sealed class FitRecord
{
    private readonly FitResidual residual;

    internal FitRecord(FitResidual residual) => this.residual = residual;

    /// <summary>How many numbers the fit determines at each point.</summary>
    public int Unknowns => residual.Fit.Unknowns;

    /// <summary>How many times more the settings amplify noise than the best ones would.</summary>
    public double NoiseGain => residual.Fit.NoiseGain;

    /// <summary>The rms misfit over the rms reading; null when there are only as many settings as unknowns.</summary>
    public double? Residual => residual.Fit.HasResidual ? ResultJson.Finite(residual.Overall) : null;

    /// <summary>The same for each setting.</summary>
    public IReadOnlyList<SettingFit> Settings =>
    [
        .. residual.Fit.Settings.Select((setting, m) =>
            new SettingFit(setting.Name, residual.Fit.HasResidual ? ResultJson.Finite(residual.OfSetting(m)) : null)),
    ];

    internal IEnumerable<(string, string)> Facts()
    {
        static string Percent(double? share) => $"{Number(100 * share!.Value, 3)} %";
        yield return ("Fit", $"{Settings.Count} settings for {Unknowns} unknowns, noise gain {Number(NoiseGain, 3)}");
        if (Residual is null)
        {
            yield return ("Residual", "none can be seen; 'settings --extra' adds settings that check the fit");
            yield break;
        }

        IEnumerable<SettingFit> worst = Settings.Where(setting => setting.Residual is not null).OrderByDescending(setting => setting.Residual);
        yield return ("Residual", $"{Percent(Residual)} rms");
        yield return ("Largest", string.Join(", ", worst.Take(3).Select(setting => $"{setting.Name} ({Percent(setting.Residual)})")));
    }
}

/// <summary>How well a fit meets the readings at one setting.</summary>
public sealed class SettingFit
{
    internal SettingFit(string name, double? residual)
    {
        Name = name;
        Residual = residual;
    }

    /// <summary>The setting's name.</summary>
    public string Name { get; }

    /// <inheritdoc cref="FitRecord.Residual"/>
    public double? Residual { get; }
}
