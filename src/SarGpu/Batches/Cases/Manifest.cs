using System.Globalization;
using SarGpu.Batches.State;
using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Model;
using SarGpu.Formats.Text;

namespace SarGpu.Batches.Cases;

/// <summary>One <c>[[case]]</c> of a TOML manifest. Its keys are the command's options, and <c>[defaults]</c> fills in those that it lacks.</summary>
internal sealed class Manifest(TomlSection entry, TomlSection? defaults)
{
    private static readonly string[] CaseKeys = ["name", "files", "each"], SharedKeys = ["command", "shards"];

    public static void AddTo(CaseList list, string path, BatchFolder folder)
    {
        TomlSection root = TomlFile.Read(path);
        root.AllowOnly("defaults", "case");
        list.Protect(path);
        TomlSection? defaults = root.Section("defaults");
        Manifest[] entries = [.. root.Sections("case").Select(entry => new Manifest(entry, defaults))];
        if (entries.Length == 0)
        {
            throw root.Error("there is no [[case]]. Add one, with files = [\"run.h5\"].");
        }

        // A default need only suit some of the commands, since a manifest may mix them.
        CheckKeys(defaults, [.. SharedKeys, .. entries.Select(entry => entry.Command()).Distinct().SelectMany(KeysOf).Distinct()]);
        Array.ForEach(entries, entry => entry.AddTo(list, folder));
    }

    private void AddTo(CaseList list, BatchFolder folder)
    {
        JobKind command = Command();
        CheckKeys(entry, [.. CaseKeys, .. SharedKeys, .. KeysOf(command)]);
        Setting[] settings = [.. command.Options.SelectMany(SettingsFor)];
        string[] files = [.. entry.Texts("files")];
        string? name = entry.Text("name"), pattern = entry.Text("each");
        if (pattern is null && files.Length == 0)
        {
            throw entry.Error("this case has no input. Give files = [\"run.h5\"], or each = \"runs/*.h5\" for one case a file.");
        }

        int shards = Shards();
        IEnumerable<Case> drafts = pattern is null
            ? [new Case(name ?? Path.GetFileNameWithoutExtension(entry.Resolve(files[0])), command.Name, files, settings, shards)]
            : At(entry, "each", () => FilePattern.Expand([entry.Resolve(pattern)], folder))
                .Select(match => new Case(name is null ? match.Name : $"{name}/{match.Name}", command.Name, [match.Path, .. files], settings, shards));
        foreach (Case draft in drafts)
        {
            try
            {
                list.Add(draft, entry.Resolve);
            }
            catch (InputException fault)
            {
                throw entry.Error($"case {Spelling.Quote(draft.Name)}: {fault.Message}");
            }
        }
    }

    private JobKind Command() =>
        Find("command") is var (section, key) && section.Text(key) is { } name ? At(section, key, () => CaseKinds.Named(name)) : CaseKinds.Named("average");

    private int Shards() => Find("shards") is not var (section, key) ? 0
        : section[key] is long count and >= 1 and <= Shard.MaxCount ? (int)count
        : throw section.Error(key, $"\"shards\" must be a whole number from 1 to {Shard.MaxCount}.");

    private IEnumerable<Setting> SettingsFor(OptionInfo option)
    {
        if (Find(KeyOf(option)) is not var (section, key))
        {
            return [];
        }

        string Text(object? value) => value is string or long or double
            ? Convert.ToString(value, CultureInfo.InvariantCulture)!
            : throw section.Error(key, $"{Spelling.Quote(key)} must be text, a number, or a list of those.");
        return section[key] switch
        {
            _ when option.IsFlag => section.Flag(key) == true ? [new Setting(option.Name, null)] : [],
            false => [],
            List<object> items when option.IsRepeatable => items.Select(item => new Setting(option.Name, Text(item))),
            List<object> items => [new Setting(option.Name, string.Join(',', items.Select(Text)))],
            var value => [new Setting(option.Name, Text(value))],
        };
    }

    /// <summary>Where a key is set, and how it is spelt there.</summary>
    private (TomlSection Section, string Key)? Find(string wanted)
    {
        foreach (TomlSection? section in new[] { entry, defaults })
        {
            if (section?.Keys.FirstOrDefault(key => Canonical(key) == wanted) is { } key)
            {
                return (section, key);
            }
        }

        return null;
    }

    private static void CheckKeys(TomlSection? section, string[] known)
    {
        HashSet<string> seen = [];
        foreach (string key in section?.Keys ?? [])
        {
            if (!known.Contains(Canonical(key)))
            {
                throw section!.Error(key, $"unknown key {Spelling.Quote(key)}. {Spelling.Suggest(key, known)}");
            }

            if (!seen.Add(Canonical(key)))
            {
                throw section!.Error(key, $"{Spelling.Quote(key)} is already set in another spelling. Remove one of the two.");
            }
        }
    }

    private static T At<T>(TomlSection section, string key, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException fault)
        {
            throw section.Error(key, fault.Message);
        }
    }

    // Every case is recorded as JSON, so "json" is taken and changes nothing.
    private static IEnumerable<string> KeysOf(JobKind command) => command.Options.Select(KeyOf).Append("json");

    private static string KeyOf(OptionInfo option) => Canonical(option.Name.TrimStart('-'));

    private static string Canonical(string key) => key.Replace('-', '_');
}
