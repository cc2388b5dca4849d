using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Model;
using SarGpu.Formats.Shards;

namespace SarGpu.Cli.Options;

/// <summary><c>--shard I/N</c>.</summary>
internal sealed class ShardOption
{
    /// <summary>Options in which the shards of one volume may differ, and those that a part's header compares by their values.</summary>
    private static readonly string[] LeftOut = [.. MachineOptions.Immaterial, "--backend", "--shard", "--json", "--mass", "--limit", "--region", "--exposure"];

    private readonly Option<Shard?> shard = ValueOption.Create<Shard?>(
        "--shard", "I/N", "Compute only part I, from 0, of N parts of about equal tissue. 'sargpu merge' joins what -o writes.", text => Parse(text));

    public ShardOption(Command command) => command.Add(shard);

    public ShardOrder? Read(ParseResult args, Limit? limit) => args.GetValue(shard) is { } part ? new ShardOrder(part, Identity(args), limit) : null;

    private static Dictionary<string, string> Identity(ParseResult args)
    {
        Dictionary<string, string> identity = [];
        foreach (SymbolResult given in args.CommandResult.Children)
        {
            IEnumerable<string> values = given.Tokens.Select(token => token.Value);
            if (given is ArgumentResult)
            {
                identity["their input files"] = Fingerprint.OfWords(values.Select(Fingerprint.OfFile));
            }
            else if (given is OptionResult { Implicit: false, Option: not OutputFileOption and var option } && !LeftOut.Contains(option.Name))
            {
                identity[option.Name] = string.Join(' ', option is InputFileOption ? values.Select(Fingerprint.OfFile) : values);
            }
        }

        return identity;
    }

    private static Shard Parse(string text) =>
        text.Split('/') is [var first, var second]
        && int.TryParse(first, NumberStyles.None, CultureInfo.InvariantCulture, out int index)
        && int.TryParse(second, NumberStyles.None, CultureInfo.InvariantCulture, out int count)
        && index < count && count <= Shard.MaxCount
            ? new Shard(index, count)
            : throw new FormatException($"'{text}' is not a shard. Write I/N with I from 0 to N - 1, such as 0/4; N is at most {Shard.MaxCount}.");
}
