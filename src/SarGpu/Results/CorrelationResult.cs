using System.Text.Json.Serialization;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Studies;
using SarGpu.Compute.Model;
using static SarGpu.Words;

namespace SarGpu;

/// <summary>How the psSAR of one drive depends on what is assumed about its signals.</summary>
public sealed class CorrelationResult : StudyResult
{
    internal CorrelationResult(StudyFacts facts, CorrelationStudy study, AppliedDrive drive, Hermitian? absorbed)
        : base(facts, facts.Judge(study.Masses.Select(mass => mass.Worst)))
    {
        Study = study;
        Drive = new DriveRecord(drive);
        Averages = [.. study.Masses.Select(mass => new CorrelationAtMass(mass, facts.Ports))];
        EnvelopeCorrelation = facts.Ports?.EnvelopeCorrelation(absorbed);
        LosslessEnvelopeCorrelation = facts.Ports?.EnvelopeCorrelation(absorbed: null);
    }

    /// <summary>Each source's power, in watts.</summary>
    public IReadOnlyList<double> PowerW => Study.Drive.PowerW;

    /// <summary>The phases at which fully correlated signals add, in degrees.</summary>
    public IReadOnlyList<double> PhaseDeg => Study.Drive.PhaseDeg;

    /// <summary>The watts that the ports accept of one signal at those phases; null without S-parameters.</summary>
    public double? AcceptedPowerW => Facts.Ports?.AcceptedW(Study.Drive);

    /// <summary>
    /// With S-parameters, the envelope correlation of each two antennas' patterns. It allows for what the body absorbs, where fields tell that.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<double>>? EnvelopeCorrelation { get; }

    /// <summary>The same from S alone, as if nothing absorbed.</summary>
    public IReadOnlyList<IReadOnlyList<double>>? LosslessEnvelopeCorrelation { get; }

    /// <summary>How many sets of random phases were tried.</summary>
    public int Draws => Study.Draws;

    /// <summary>Their seed.</summary>
    public int Seed => Study.Seed;

    /// <summary>The results at each mass.</summary>
    public IReadOnlyList<CorrelationAtMass> Averages { get; }

    /// <summary>The given drive, source by source.</summary>
    [JsonPropertyOrder(4)]
    public DriveRecord Drive { get; }

    internal CorrelationStudy Study { get; }

    internal ResultTable RandomPhasesTable() => ByMass(
        $"One signal at {Count(Draws)} sets of random phases (seed {Seed}):",
        ["Percentile", "(W/kg)", "(dB)"],
        mass => mass.RandomPhases.Select(at => Beside(Figure(at.Percent), mass, at.SarWKg)));

    internal ResultTable EnvelopeTable() => new(
        "Envelope correlation of the antennas' patterns:",
        ["Source", .. Sources.Select((_, k) => $"{k + 1}")],
        (EnvelopeCorrelation ?? []).Select((row, k) => (string[])[$"{k + 1}", .. row.Select(value => Number(value))]));

    private protected override IEnumerable<ResultTable> StudyTables() =>
    [
        ResultTable.Facts(
        [
            ("Drive", AsOptions(Study.Drive)),
            ("Accepted", Balance(Study.Drive, AcceptedPowerW)),
            .. Averages.Select(mass => mass.WorstCase).SelectMany(worst => new[]
            {
                ($"Worst at {worst.Grams}", AsOptions(worst.Case.Drive)),
                ("Accepted", Balance(worst.Case.Drive, worst.AcceptedPowerW)),
            }),
        ]),
        ByMass(
            "Each sum, and its excess over the worst case of any phases:",
            ["Sum", "(W/kg)", "(dB)"],
            mass => mass.Sums.Select(sum => Beside(sum.Name, mass, sum.SarWKg))),
        ByMass(
            "psSAR in W/kg as the signals go from uncorrelated (power) to one signal at the given phases (tvs):",
            ["Correlation", "equal", "exponential"],
            mass => mass.Curve.Select(at => new[] { Number(at.Correlation, 3), Number(at.EqualWKg, 5), Number(at.ExponentialWKg, 5) })),
        ByMass(
            "The same at the worst phases for each correlation:",
            ["Correlation", "equal", "exponential"],
            mass => mass.Curve.Select(at => new[] { Number(at.Correlation, 3), Number(at.EqualWorstWKg, 5), Number(at.ExponentialWorstWKg, 5) })),
        RandomPhasesTable(),
        EnvelopeTable(),
    ];

    private static string[] Beside(string label, MassCorrelation mass, double sarWKg) => [label, Figure(sarWKg), Decibels(mass.ExcessDb(sarWKg))];

    /// <summary>The masses side by side. The first header, and the first cell of each row, are common to them.</summary>
    private ResultTable ByMass(string title, string[] headers, Func<MassCorrelation, IEnumerable<string[]>> rowsOf)
    {
        string[][][] masses = [.. Study.Masses.Select(mass => rowsOf(mass).ToArray())];
        return new ResultTable(
            title,
            [headers[0], .. Study.Masses.SelectMany(mass => headers[1..].Select(header => $"{Grams(mass.Worst.MassKg)} {header}"))],
            masses[0].Select((row, at) => (string[])[row[0], .. masses.SelectMany(rows => rows[at][1..])]));
    }
}

/// <summary>A study of correlation at one mass.</summary>
public sealed class CorrelationAtMass
{
    private readonly MassCorrelation mass;

    internal CorrelationAtMass(MassCorrelation mass, CoupledPorts? ports)
    {
        this.mass = mass;
        WorstCase = new WorstPeak(mass.Worst, ports);
    }

    /// <summary>The averaging mass, in grams. It is NaN, and null in JSON, for matrices whose file does not state it.</summary>
    [JsonIgnore]
    public double MassG => InGrams(mass.Worst.MassKg);

    /// <summary>The worst case over phases.</summary>
    public WorstPeak WorstCase { get; }

    /// <summary>The rules of summing beside it: power, tvs and worst, and from fields also scs and fcs.</summary>
    public IReadOnlyList<SumPeak> Sums => [.. mass.Sums.Select(sum => new SumPeak(sum, mass.ExcessDb(sum.SarWKg)))];

    /// <summary>The peak against the correlation between antennas.</summary>
    public IReadOnlyList<CorrelationPeaks> Correlations => [.. mass.Curve.Select(point => new CorrelationPeaks(point))];

    /// <summary>The spread of the peak over random phases.</summary>
    public IReadOnlyList<PercentilePeak> RandomPhases => [.. mass.RandomPhases.Select(percentile => new PercentilePeak(percentile))];

    [JsonInclude]
    [JsonPropertyName("mass_g")]
    [JsonPropertyOrder(-2)]
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    internal double? StatedMassG => ResultJson.Finite(MassG);
}

/// <summary>The peak under one rule of summing.</summary>
public sealed class SumPeak
{
    private readonly NamedSum sum;

    internal SumPeak(NamedSum sum, double excessDb)
    {
        this.sum = sum;
        ExcessDb = ResultJson.Finite(excessDb);
    }

    /// <summary>The rule.</summary>
    public string Name => sum.Name;

    /// <summary>The peak, in W/kg.</summary>
    public double PeakSarWKg => sum.SarWKg;

    /// <summary>How far it lies above the worst case, in decibels.</summary>
    public double? ExcessDb { get; }
}

/// <summary>The peaks at one correlation ρ between the antennas' signals.</summary>
public sealed class CorrelationPeaks
{
    private readonly CorrelationPoint point;

    internal CorrelationPeaks(CorrelationPoint point) => this.point = point;

    /// <summary>ρ, from 0 to 1.</summary>
    public double Correlation => point.Correlation;

    /// <summary>The peak in W/kg when every pair of antennas has the correlation ρ.</summary>
    public double EqualWKg => point.EqualWKg;

    /// <summary>The peak in W/kg when antennas k and l have ρ to the power |k − l|.</summary>
    public double ExponentialWKg => point.ExponentialWKg;

    /// <summary><see cref="EqualWKg"/> at the worst phases for this ρ.</summary>
    public double EqualWorstWKg => point.EqualWorstWKg;

    /// <summary><see cref="ExponentialWKg"/> at the worst phases for this ρ.</summary>
    public double ExponentialWorstWKg => point.ExponentialWorstWKg;
}

/// <summary>One percentile of the peak over random phases.</summary>
public sealed class PercentilePeak
{
    private readonly PhasePercentile percentile;

    internal PercentilePeak(PhasePercentile percentile) => this.percentile = percentile;

    /// <summary>Which, from 0 to 100.</summary>
    public double Percent => percentile.Percent;

    /// <summary>The peak, in W/kg.</summary>
    public double PeakSarWKg => percentile.SarWKg;
}
