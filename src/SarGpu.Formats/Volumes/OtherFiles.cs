using System.Text.Json;
using System.Text.RegularExpressions;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Containers;
using SarGpu.Formats.Hdf5;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Points;
using SarGpu.Formats.Text;
using SarGpu.Formats.Volumes.Readers;

namespace SarGpu.Formats.Volumes;

/// <summary>Tells what a file is that could not be read as a volume. It says nothing where the file may be a faulty volume.</summary>
internal static partial class OtherFiles
{
    private const string Studies = "'sargpu worst-case' and 'sargpu sweep' read it.";

    /// <param name="input">The file.</param>
    /// <param name="looksLikeVolume">Whether a reader of volumes took it for its own.</param>
    public static OtherFile? Identify(VolumeInput input, bool looksLikeVolume)
    {
        try
        {
            OtherFile? found = Drawn(input.File.Head) ?? (input.Hdf5 is { } root ? OfHdf5(root) : null)
                ?? (input.ArrayFile is { } arrays ? OfArrays(input, arrays) : OfText(input, looksLikeVolume));
            return found is null ? null : found with { Path = input.Path };
        }
        catch (Exception error) when (error is InputException or JsonException)
        {
            return null;
        }
    }

    private static OtherFile? Drawn(ReadOnlySpan<byte> head)
    {
        const string Figure = "Open it in a viewer, or put it in a document.";
        bool isMarkup = head.TrimStart([(byte)0xEF, (byte)0xBB, (byte)0xBF]).StartsWith("<"u8);
        return head.StartsWith([(byte)0x89, (byte)'P', (byte)'N', (byte)'G']) ? new OtherFile("a PNG figure", Figure)
            : head.StartsWith("%PDF-"u8) ? new OtherFile("a PDF figure", Figure)
            : !isMarkup ? null
            : head.IndexOf("<VTKFile"u8) >= 0 ? new OtherFile("a VTK file, as 'sargpu export' writes", "Open it in ParaView.")
            : head.IndexOf("<html"u8) >= 0 ? new OtherFile("an HTML page, as --report writes", "Open it in a browser.")
            : head.IndexOf("<svg"u8) >= 0 ? new OtherFile("an SVG figure", Figure)
            : null;
    }

    private static OtherFile? OfHdf5(Hdf5Node root)
    {
        if (root.OtherFileAt(SarGpuReader.ShardGroup) is null && root.Find(SarGpuReader.ShardGroup)?.Text("header") is { } header)
        {
            Match shard = ShardNumbers().Match(header);
            return new OtherFile(
                "one shard's part of a result",
                "Join all the parts with 'sargpu merge' first.",
                ("shard", $"{shard.Groups[1]}/{shard.Groups[2]}"),
                ("made by", root.Text("command") ?? "not recorded"));
        }

        return !"sargpu-matrices".Equals(root.Text("format"), StringComparison.OrdinalIgnoreCase) ? null : new OtherFile(
            "a file of SAR matrices",
            Studies,
            [
                ("kind", root.Text("kind")?.Replace('_', ' ') ?? "not stated"),
                ("sources", string.Join(", ", root.Texts("sources") ?? [])),
                .. root.Require("matrices").Members.Select(mass => ($"matrices at {mass.Name}", $"{mass.Require("q").Dataset.Shape.FirstOrDefault():N0}")),
            ]);
    }

    /// <summary>A field has four dimensions, or three lists of coordinates beside it, or the name of a component.</summary>
    private static OtherFile? OfArrays(VolumeInput input, ArrayFile file)
    {
        ArrayNaming names = input.Options.Arrays;
        if (names.Field.Count > 0 || names.Sar is not null || input.ForMaterials || file.Arrays.Count(array => array.Extent == 1) > 2
            || file.Customary(["e", "efield", "ex", "sar", .. ArrayRoles.MagneticNames.Skip(1)]).Count > 0
            || file.Arrays.MaxBy(array => array.Extent) is not { Extent: >= 1 and <= 3 } main || !main.Each[0].Open().IsComplex)
        {
            return null;
        }

        bool areSquare = main.Shape is [long a, long b, long c] && (a == b || b == c) && b <= ReadLimits.Sources && file.IsMatlab;
        (string, string) arrays = ("arrays", file.Summary());
        return areSquare
            ? new OtherFile("a file of square complex matrices, such as SAR matrices", Studies, arrays)
            : new OtherFile("a small array of complex numbers", "Drives are read by 'sargpu sweep --codebook', and a channel by --channel.", arrays);
    }

    private static OtherFile? OfText(VolumeInput input, bool looksLikeVolume)
    {
        string[] head = [.. input.HeadLines().Select(line => line.Trim()).Where(line => line.Length > 0)];
        if (head.Length == 0 || input.File.Length > TextFile.MaxHeldBytes && looksLikeVolume)
        {
            return null;
        }

        if (head[0].StartsWith('{') || (head[0] == "[" && input.Path.EndsWith(".json", StringComparison.OrdinalIgnoreCase)))
        {
            return OfJson(input);
        }

        if (head[0].StartsWith("#!", StringComparison.Ordinal))
        {
            return new OtherFile("a shell script, as 'sargpu batch --slurm' writes", "Slurm runs it.");
        }

        if (TouchstoneName().IsMatch(input.Path) || head.Any(line => TouchstoneOptions().IsMatch(line)))
        {
            return new OtherFile("a Touchstone file of S-parameters", "Give it with --s-parameters.", ("options", head.FirstOrDefault(line => line[0] == '#') ?? "none"));
        }

        List<string> sections = [.. TextFile.Open(input.Path).Lines().Take(1 << 16).Select(line => TomlTable().Match(line.Text).Groups[1].Value)];
        int Count(string section) => sections.Count(name => name.Equals(section, StringComparison.OrdinalIgnoreCase));
        return Count("case") > 0 ? new OtherFile("a batch's manifest", "'sargpu batch' runs it.", ("entries", $"{Count("case")}"))
            : Count("band") + Count("condition") > 0 || sections.Contains("condition.band") ? new OtherFile(
                "a multi-band study", "'sargpu multiband' reads it.", ("conditions", $"{Math.Max(1, Count("condition"))}"))
            : OtherTables.Identify(TextTable.Open(input.Path), looksLikeVolume);
    }

    private static OtherFile OfJson(VolumeInput input)
    {
        const string Kind = "JSON, as --json and batches write", Use = "It is for your own scripts: no command reads it.";
        if (input.File.Length > TextFile.MaxHeldBytes)
        {
            return new OtherFile(Kind, Use);
        }

        using var document = JsonDocument.Parse(TextFile.Open(input.Path).ReadAll());
        JsonElement root = document.RootElement;
        return new OtherFile(Kind, Use, root.ValueKind == JsonValueKind.Object ? [("keys", string.Join(", ", root.EnumerateObject().Select(key => key.Name)))] : []);
    }

    [GeneratedRegex(@"""Index"":([0-9]+),""Count"":([0-9]+)")]
    private static partial Regex ShardNumbers();

    [GeneratedRegex(@"\.(s[0-9]{1,4}p|ts)$", RegexOptions.IgnoreCase)]
    private static partial Regex TouchstoneName();

    [GeneratedRegex(@"^#\s*[kmg]?hz\s+[syz]\s", RegexOptions.IgnoreCase)]
    private static partial Regex TouchstoneOptions();

    [GeneratedRegex(@"^\s*\[\[\s*([A-Za-z.]{1,40})\s*\]\]")]
    private static partial Regex TomlTable();
}
