using System.CommandLine;
using SarGpu.Compute.Model;

namespace SarGpu.Cli.Options;

/// <summary><c>--limit</c>, <c>--region</c> and <c>--exposure</c>.</summary>
internal sealed class LimitOptions
{
    private readonly Option<Regulation?> regulation = ValueOption.Choice<Regulation>(
        "--limit", "Judge the peak against this limit, with the margin in dB; exit 1 when it is exceeded.");

    private readonly Option<BodyRegion?> region = ValueOption.Choice<BodyRegion>("--region", "Part of the body that the limit is for. Default: head.");

    private readonly Option<Exposure?> exposure = ValueOption.Choice<Exposure>("--exposure", "Whom the limit is for. Default: public.");

    public LimitOptions(Command command)
    {
        command.Add(regulation);
        command.Add(region);
        command.Add(exposure);
    }

    /// <summary>The masses asked for, and the limit's own if they lack it.</summary>
    public static double[] WithMassOf(Limit? limit, double[] massesKg) =>
        limit is null || massesKg.Contains(limit.MassKg) ? massesKg : [.. massesKg, limit.MassKg];

    /// <summary>The limit that the options name; each overrides that part of an input's own. Null when there is none.</summary>
    public Limit? Read(ParseResult args, Limit? inputs = null)
    {
        (BodyRegion? givenRegion, Exposure? givenExposure) = (args.GetValue(region), args.GetValue(exposure));
        if ((args.GetValue(regulation) ?? inputs?.Regulation) is { } name)
        {
            return new Limit(name, givenRegion ?? inputs?.Region ?? BodyRegion.Head, givenExposure ?? inputs?.Exposure ?? Exposure.Public);
        }

        return givenRegion is null && givenExposure is null
            ? null
            : throw new InputException("--region and --exposure choose among the values of a limit. Add --limit japan, icnirp, fcc or ised.");
    }
}
