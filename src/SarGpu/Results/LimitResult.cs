using System.Text.Json.Serialization;
using SarGpu.Compute.Model;

namespace SarGpu;

/// <summary>What a result shows of a limit.</summary>
public enum LimitVerdict
{
    /// <summary>The limit is kept.</summary>
    Within,

    /// <summary>The limit is exceeded.</summary>
    Exceeded,

    /// <summary>The computed SAR is within the limit, but the data shows that the true one could be over it.</summary>
    Inconclusive,
}

/// <summary>A peak against its limit.</summary>
public sealed class LimitResult
{
    private LimitResult(Verdict judgement, IReadOnlyList<string> notJudged)
    {
        Judgement = judgement;
        NotJudged = notJudged;
    }

    /// <summary>The regulation, as <c>--limit</c> spells it.</summary>
    public string Name => Words.Lower(Judgement.Limit.Regulation);

    /// <summary><c>head</c>, <c>trunk</c> or <c>limbs</c>.</summary>
    public string Region => Words.Lower(Judgement.Limit.Region);

    /// <summary><c>public</c> or <c>occupational</c>.</summary>
    public string Exposure => Words.Lower(Judgement.Limit.Exposure);

    /// <summary>The mass that the local limit is over, in grams.</summary>
    public double MassG => Words.InGrams(Judgement.Limit.MassKg);

    /// <summary>The local limit in W/kg.</summary>
    public double LimitWKg => Judgement.Limit.SarWKg;

    /// <summary>The peak that was judged, in W/kg.</summary>
    public double SarWKg => Judgement.SarWKg;

    /// <summary>10 log₁₀(limit / peak). It is negative above the limit, and null for a peak of 0.</summary>
    public double? MarginDb => ResultJson.Finite(Judgement.MarginDb);

    /// <summary>Whether a computed value is over its limit. False alone is no pass: see <see cref="Verdict"/>.</summary>
    public bool Exceeded => Judgement.Exceeded;

    /// <summary>The verdict.</summary>
    [JsonIgnore]
    public LimitVerdict Verdict => Judgement.Finding switch
    {
        Finding.Within => LimitVerdict.Within,
        Finding.Exceeded => LimitVerdict.Exceeded,
        _ => LimitVerdict.Inconclusive,
    };

    /// <summary>The codes of the warnings by which the true value could be over the limit. Each withholds a pass unless it is accepted.</summary>
    [JsonPropertyOrder(1)]
    public IReadOnlyList<string> Doubts => [.. Judgement.Doubts.Select(Warning.NameOf)];

    /// <summary>The doubts that the request overrode.</summary>
    [JsonPropertyOrder(1)]
    public IReadOnlyList<string> Accepted => [.. Judgement.Accepted.Select(Warning.NameOf)];

    /// <summary>The limits that the verdict covers: <c>local</c>, and <c>whole_body</c> if a body mass was given.</summary>
    [JsonPropertyOrder(1)]
    public IReadOnlyList<string> Judged => WholeBody is null ? ["local"] : ["local", "whole_body"];

    /// <summary>What the verdict says nothing of, in words.</summary>
    [JsonPropertyOrder(1)]
    public IReadOnlyList<string> NotJudged { get; }

    /// <summary>The whole-body average against its limit, if a body mass was given.</summary>
    [JsonPropertyOrder(1)]
    public WholeBodyResult? WholeBody => Judgement.WholeBody is { } wholeBody ? new WholeBodyResult(wholeBody) : null;

    [JsonInclude]
    [JsonPropertyName("verdict")]
    internal string VerdictName => Words.Lower(Verdict);

    internal Verdict Judgement { get; }

    /// <param name="verdict">Null gives null.</param>
    /// <param name="warnings">The result's, which tell whether a frequency is beyond the limit's reach.</param>
    /// <param name="excludedTissues">Those left out of the body.</param>
    /// <param name="takesBodyMass">Whether the job could have judged the whole body.</param>
    /// <param name="isAsExported">Whether the source is an export that states no power, and was given none.</param>
    internal static LimitResult? Of(
        Verdict? verdict,
        IEnumerable<Warning> warnings,
        IReadOnlyList<string>? excludedTissues = null,
        bool takesBodyMass = false,
        bool isAsExported = false)
    {
        if (verdict is null)
        {
            return null;
        }

        List<string> notJudged = [];
        if (verdict.WholeBody is null)
        {
            notJudged.Add(takesBodyMass ? "the whole-body limit (--body-mass adds it)" : "the whole-body limit");
        }

        if (excludedTissues is { Count: > 0 })
        {
            notJudged.Add($"the excluded tissues ({string.Join(", ", excludedTissues)})");
        }

        if (isAsExported)
        {
            notJudged.Add("any other power than that of the field as exported (--source-power and --power scale it)");
        }

        notJudged.AddRange(warnings.Select(warning => Beyond(warning.Code)).OfType<string>().Distinct());
        return new LimitResult(verdict, notJudged);
    }

    internal IEnumerable<(string, string)> Facts()
    {
        yield return ("Limit", Judgement.Limit.ToString());
        yield return ("Whole body", Judgement.WholeBody?.ToString() ?? "");
        yield return ("Verdict", $"{Words.Number(SarWKg)} W/kg, {Judgement}");
        yield return ("Not judged", string.Join("; ", NotJudged));
    }

    private static string? Beyond(WarningCode code) => code switch
    {
        WarningCode.FrequencyAboveRange => "power density, which is limited above 6 GHz",
        WarningCode.FrequencyBelowRange => "exposure below 100 kHz, where SAR limits do not apply",
        WarningCode.PeakAtGridEdge => "any tissue beyond the grid's edge, which a peak cube touches",
        WarningCode.FrequencyUnitGuessed => "the frequency, whose unit was guessed (--frequency gives it)",
        WarningCode.OutputNotRead => "the file's other outputs",
        WarningCode.InducedFieldNotJudged => "the induced electric field",
        _ => null,
    };
}

/// <summary>The absorbed power over the body's mass, against the whole-body limit.</summary>
public sealed class WholeBodyResult
{
    private readonly WholeBodySar wholeBody;

    internal WholeBodyResult(WholeBodySar wholeBody) => this.wholeBody = wholeBody;

    /// <summary>The body's mass in kilograms.</summary>
    public double MassKg => wholeBody.MassKg;

    /// <summary>The whole-body limit in W/kg.</summary>
    public double LimitWKg => wholeBody.LimitWKg;

    /// <summary>The whole-body average in W/kg.</summary>
    public double SarWKg => wholeBody.SarWKg;

    /// <summary>10 log₁₀(limit / average); null for an average of 0.</summary>
    public double? MarginDb => ResultJson.Finite(wholeBody.MarginDb);

    /// <summary>Whether the average is over the limit.</summary>
    public bool Exceeded => !wholeBody.IsAllowed();
}
