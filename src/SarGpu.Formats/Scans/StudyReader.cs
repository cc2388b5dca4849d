using SarGpu.Compute.Model;
using SarGpu.Compute.Multiband;
using SarGpu.Compute.Scans;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Scans;

/// <summary>Reads a study and the scans that it names.</summary>
internal sealed class StudyReader
{
    public const int MaxConditions = 1000;
    public const int MaxBandsInCondition = 256;

    private static readonly string[] SetupKeys = ["position", "state", "accessory"];

    private readonly BandReader bands;
    private readonly ScanBudget? budget;

    private StudyReader(ScanOptions defaults) => (bands, budget) = (new BandReader(defaults), defaults.Budget);

    /// <param name="path">The TOML file.</param>
    /// <param name="lengthUnitMm">For scans whose headers name no unit; it overrides the study's.</param>
    /// <param name="budget">For all of its scans together.</param>
    public static Study Read(string path, double? lengthUnitMm = null, ScanBudget? budget = null)
    {
        TomlSection root = TomlFile.Read(path);
        root.AllowOnly("name", "limit", "region", "exposure", "rules", "length_unit", "band", "condition");
        lengthUnitMm ??= root.Choice("length_unit", ["mm", "cm", "m"]) is { } unit ? Units.LengthMm.ScaleOf(unit) : null;
        var reader = new StudyReader(new ScanOptions { LengthUnitMm = lengthUnitMm, Budget = budget });
        return new Study(path, reader.ReadConditions(root))
        {
            Warnings = reader.bands.Warnings,
            Limit = ReadLimit(root),
            Rules = root.Choice("rules", [.. RuleSet.All.Select(rules => rules.Name)]) is { } name ? RuleSet.Named(name) : null,
        };
    }

    /// <summary>The scans that a study names, without reading them.</summary>
    public static IEnumerable<string> FilesOf(string path) => FilesOf(TomlFile.Read(path)).Distinct();

    private static IEnumerable<string> FilesOf(TomlSection section) =>
    [
        .. MeasurementReader.ScanKeys.SelectMany(section.Texts).Select(section.Resolve),
        .. section.Keys.Where(key => key is "condition" or "band" or "antenna").SelectMany(section.Sections).SelectMany(FilesOf),
    ];

    private static Limit? ReadLimit(TomlSection root)
    {
        (BodyRegion? region, Exposure? exposure) = (root.Choice<BodyRegion>("region"), root.Choice<Exposure>("exposure"));
        return root.Choice<Regulation>("limit") is { } regulation ? new Limit(regulation, region ?? BodyRegion.Head, exposure ?? Exposure.Public)
            : region is null && exposure is null ? null
            : throw root.Error(region is null ? "exposure" : "region", "this chooses among the values of a limit, and the study names none. "
                + "Add limit = \"icnirp\", or another.");
    }

    /// <summary>Methods 2 to 4 add scans of one kind, so those must share some of the surface.</summary>
    private static void CheckOverlap(List<BandTest> tests, IReadOnlyList<TomlSection> entries, string key, Func<Measurement, Scan?> kind)
    {
        List<Scan> seen = [];
        foreach ((BandTest test, TomlSection entry) in tests.Zip(entries))
        {
            foreach (Scan scan in test.Measurements.Select(kind).OfType<Scan>())
            {
                MeasurementReader.RequireOverlap(entry, key, scan, seen);
                seen.Add(scan);
            }
        }
    }

    private List<Condition> ReadConditions(TomlSection root)
    {
        IReadOnlyList<TomlSection> conditions = root.Sections("condition");
        if (conditions.Count == 0)
        {
            return [ReadCondition(root, BandReader.NameOf(root) ?? "all bands", "")];
        }

        if (conditions.Count > MaxConditions)
        {
            throw conditions[MaxConditions].Error($"the study has more than the limit of {MaxConditions} conditions. Split it.");
        }

        foreach (TomlSection band in root.Sections("band"))
        {
            bands.Declare(band);
        }

        return [.. conditions.Select((condition, n) =>
        {
            condition.AllowOnly(["name", .. SetupKeys, "band"]);
            string setup = Spelling.OneLine(string.Join(", ", SetupKeys.Select(condition.Text).OfType<string>()), int.MaxValue);
            string name = BandReader.NameOf(condition) ?? (setup.Length > 0 ? setup : $"condition {n + 1}");
            return ReadCondition(condition, name, setup.Length > 0 ? setup : name);
        })];
    }

    private Condition ReadCondition(TomlSection section, string name, string setup)
    {
        IReadOnlyList<TomlSection> entries = section.Sections("band");
        if (entries.Count is 0 or > MaxBandsInCondition)
        {
            throw section.Error($"there are {entries.Count} bands here. "
                + $"Give from 1 to {MaxBandsInCondition}, each under [[band]], or [[condition.band]] in a condition.");
        }

        List<BandTest> tests = [];
        foreach (TomlSection entry in entries)
        {
            BandTest test = bands.ReadTest(entry, $"band {tests.Count + 1}");
            tests.Add(tests.Exists(other => (other.Band.Name, other.Channel) == (test.Band.Name, test.Channel))
                ? throw entry.Error(
                    $"{Spelling.Quote(test.Band.Name)} is here twice on one channel ({test.Channel}). Give each entry its own name or channel.")
                : test);
        }

        int[] channels = [.. tests.CountBy(test => test.Band.Name).Select(band => band.Value)];
        double combinations = channels.Aggregate(1.0, (product, count) => product * count);
        if (combinations > Condition.MaxCombinations)
        {
            throw section.Error(
                $"these bands' channels have more than the limit of {Condition.MaxCombinations} combinations. Split them into several conditions.");
        }

        budget?.AddCombinations(section.File.Path, (int)combinations, channels.Length);
        CheckOverlap(tests, entries, "area", measurement => measurement.Area);
        CheckOverlap(tests, entries, "volume", measurement => measurement.Volume);
        return new Condition(name, setup, tests);
    }
}
