using SarGpu.Compute.Model;
using SarGpu.Formats.Text;
using SarGpu.Options;

namespace SarGpu;

/// <summary>The limit to judge the result by. Without a regulation there is no verdict.</summary>
public sealed record LimitOptions : ICheckedOptions
{
    /// <summary>Whose limit it is.</summary>
    [Option("--limit", "Judge the peak against this limit, with the margin in dB; exit 1 unless it is shown to be kept.")]
    public Regulation? Regulation { get; init; }

    /// <summary>The part of the body that the limit is for. The default is the head.</summary>
    [Option("--region", "Part of the body that the limit is for. Default: head.")]
    public BodyRegion? Region { get; init; }

    /// <summary>Whom the limit is for. The default is the public.</summary>
    [Option("--exposure", "Whom the limit is for. Default: public.")]
    public Exposure? Exposure { get; init; }

    /// <summary>The codes of the doubts despite which a pass may be given. They are still reported.</summary>
    [Option("--accept", "CODE,...", "Go on to a verdict despite the warnings with these codes. They are still reported.")]
    public IReadOnlyList<string> Accept { get; init; } = [];

    void ICheckedOptions.Check() => _ = AcceptedCodes();

    /// <summary>The limit that these options name, each overriding that part of an input's own. Null when there is none.</summary>
    internal Limit? ToLimit(Limit? inputs = null, BodyMass? bodyMass = null)
    {
        if ((Regulation ?? inputs?.Regulation) is not { } regulation)
        {
            const string Remedy = "Add --limit japan, icnirp, fcc or ised.";
            return (Region, Exposure, bodyMass) switch
            {
                (null, null, null) => null,
                (null, null, _) => throw new InputException($"--body-mass adds the whole-body value of a limit. {Remedy}"),
                _ => throw new InputException($"--region and --exposure choose among the values of a limit. {Remedy}"),
            };
        }

        Limit limit = inputs ?? new Limit(regulation);
        return limit with
        {
            Regulation = regulation,
            Region = Region ?? limit.Region,
            Exposure = Exposure ?? limit.Exposure,
            Accepted = [.. limit.Accepted.Union(AcceptedCodes())],
            WholeBody = bodyMass is { } mass ? new WholeBodyMass(mass.Kg) : limit.WholeBody,
        };
    }

    private WarningCode[] AcceptedCodes() =>
    [
        .. Accept.Select(name => Warning.CodeNamed(name) ?? throw new InputException(
            $"--accept: {Spelling.Quote(name)} is not a warning's code. Each warning shows its code, and the manual lists them all.")),
    ];
}
