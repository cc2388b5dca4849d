using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Files;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Points;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>
/// A voxel body as the Virtual Population has it: a <c>.raw</c> file of one byte a cell with x fastest, and beside it a <c>.txt</c> with a
/// line for each tissue, the numbers of cells and their size. Either may be named. The bytes have no mark, so here the name counts.
/// </summary>
internal sealed class VoxelBodyReader : IVolumeReader
{
    private const int MaxLines = 4096;

    private static readonly string[] SizeKeys = ["nx", "ny", "nz", "dx", "dy", "dz"];

    public string Format => "voxel body (.raw with .txt)";

    public bool Recognises(VolumeInput input) => HasEnding(input.Path, ".raw")
        ? input.Hdf5 is null && input.ArrayFile is null
        : HasEnding(input.Path, ".txt") && input.File.Length < TextFile.MaxLineLength && input.HeadLines().Length > 1 && IsDescription(input.Path);

    public Volume Read(VolumeInput input)
    {
        bool isRaw = HasEnding(input.Path, ".raw");
        string other = Beside(input.Path, isRaw ? ".txt" : ".raw") ?? throw input.Error(isRaw
            ? "a .raw file needs the .txt of the same name beside it, which gives its numbers of cells and their size. Copy that too."
            : "it describes a voxel body, but the .raw of the same name is not beside it. Copy that too.");
        input.SidePaths.Add(other);
        (Dictionary<string, double> sizes, string[] names) = Describe(TextFile.Open(isRaw ? other : input.Path));
        InputFile bytes = isRaw ? input.File : input.Own(InputFile.Open(other));
        long[] cells = [.. Axes.Names.Select(axis => (long)sizes[$"n{axis}"])];
        if (bytes.Length != cells[0] * cells[1] * cells[2])
        {
            throw bytes.Error($"it has {bytes.Length:N0} bytes, but its .txt gives {string.Join(" x ", cells)} cells of one byte each. " +
                "Check that the two belong together and are whole.");
        }

        var labels = StoredArray.InFortranOrder(bytes, "labels", cells, new NumberRun(bytes, 0, 1, new NumberType(NumberKind.Unsigned, 1)));
        Grid grid = BareGrid.Of(input, labels, cells, [.. Axes.Names.Select(axis => sizes[$"d{axis}"])]);
        input.Assume(Topics.AxisOrder, "z, y, x, with x fastest", Origin.Convention);
        input.Labels = input.RealCells(labels, grid);
        input.NameLabels(names);
        return new Volume(input.Path, grid, null, []);
    }

    /// <summary>The other file of the pair, if a path may name a voxel body.</summary>
    public static IEnumerable<string> FilesBeside(string path) =>
        (HasEnding(path, ".raw") ? Beside(path, ".txt") : HasEnding(path, ".txt") ? Beside(path, ".raw") : null) is { } other ? [other] : [];

    /// <summary>Whether a text file has the line that starts a voxel body's sizes.</summary>
    private static bool IsDescription(string path) =>
        TextFile.Open(path).Lines().Take(MaxLines).Any(line => line.Text.Contains("Grid extent", StringComparison.OrdinalIgnoreCase));

    private static bool HasEnding(string path, string ending) => path.EndsWith(ending, StringComparison.OrdinalIgnoreCase);

    private static string? Beside(string path, string ending) =>
        Array.Find([Path.ChangeExtension(path, ending), Path.ChangeExtension(path, ending.ToUpperInvariant())], File.Exists);

    /// <summary>The six sizes, with the steps in metres, and the name of each label.</summary>
    private static (Dictionary<string, double> Sizes, string[] Names) Describe(TextFile file)
    {
        Dictionary<string, double> sizes = [];
        string[] names = ["Background", .. Enumerable.Repeat("", byte.MaxValue)];
        double unitM = 1;
        foreach (TextLine line in file.Lines())
        {
            string text = line.Number <= MaxLines
                ? string.Concat(line.Text.Select(Spelling.Plain)).Replace("\"", "", StringComparison.Ordinal).Trim(' ', '\t', ';', ',')
                : throw file.Error($"it has more than the limit of {MaxLines:N0} lines for a voxel body's description. Check that it is the right file.");
            char[] separators = text.AsSpan().ContainsAny('\t', ';') || !text.Contains(',') ? [' ', '\t', ';'] : [' ', ','];
            string[] words = text.Split(separators, StringSplitOptions.RemoveEmptyEntries);
            if (text.StartsWith("Spatial ste", StringComparison.OrdinalIgnoreCase) && new Column(0, text).Unit is { } unit)
            {
                unitM = Conventions.MetresPer(unit) ?? throw file.Error(line.Number, $"{Spelling.Quote(unit)} is not a unit of length. Write [m] or [mm].");
            }
            else if (words is [var word, .. var rest] && word.ToLowerInvariant() is var key && SizeKeys.Contains(key))
            {
                double size = Size(file, line, key, string.Join(',', rest));
                sizes[key] = sizes.ContainsKey(key)
                    ? throw file.Error(line.Number, $"{key} is given twice. Keep the right one.")
                    : size * (key[0] == 'd' ? unitM : 1);
            }
            else if (words.Length > 4 && byte.TryParse(words[0], out byte label))
            {
                // The name follows three colour values, and starts with the model's.
                string name = string.Join(' ', words.Skip(4));
                names[label] = Spelling.OneLine(name.AsSpan(name.IndexOf('/') + 1), 200);
            }
        }

        return Array.Find(SizeKeys, key => !sizes.ContainsKey(key)) is { } missing
            ? throw file.Error($"it has no line for {missing}. A voxel body needs nx, ny and nz under \"Grid extent\", and dx, dy and dz under \"Spatial steps [m]\".")
            : (sizes, names);
    }

    private static double Size(TextFile file, TextLine line, string key, string text)
    {
        bool isCount = key[0] == 'n';
        bool isNumber = Numbers.TryReal(text, out double value) && !(isCount && text.AsSpan().ContainsAny('.', ','));
        return isNumber && value is > 0 and <= ReadLimits.CellsPerAxis && (!isCount || double.IsInteger(value)) ? value : throw file.Error(
            line.Number, $"{key} must be {(isCount ? $"a whole number from 1 to {ReadLimits.CellsPerAxis:N0}" : "a length above 0")}. Correct it.");
    }
}
