using System.Numerics;
using System.Text;
using System.Text.Json.Nodes;

namespace SarGpu.Cli.Worker;

/// <summary>The parts of each reply. The first is JSON that describes the others.</summary>
internal static class Replies
{
    /// <summary>A longer table is cut. The result's JSON has every row.</summary>
    private const int MostRows = 60;

    /// <summary>Every job's options, from which the package takes its keywords.</summary>
    public static Part[] Catalogue()
    {
        // Those that say how to read or where to compute are settled when a model is opened.
        static IEnumerable<string> Names(string kind) => Call.KindNamed(kind).Options.Select(option => option.Name);
        HashSet<string> ofModel = [.. Names("info").Union(Names("benchmark")).Intersect(Names("average"))];
        JsonObject Described(OptionInfo option) => new()
        {
            ["name"] = option.Name,
            ["keyword"] = option.Keyword,
            ["value_name"] = option.ValueName,
            ["description"] = option.Description,
            ["is_flag"] = option.IsFlag,
            ["is_repeatable"] = option.IsRepeatable,
            ["is_input_file"] = option.IsInputFile,
            ["is_output_file"] = option.IsOutputFile,
            ["is_hidden"] = option.IsHidden,
            ["is_of_model"] = ofModel.Contains(option.Name),
        };

        var jobs = new JsonObject();
        foreach (JobKind kind in JobKind.All)
        {
            jobs[kind.Name] = ListOf(kind.Options, Described);
        }

        return [Text(jobs.ToJsonString())];
    }

    public static Part[] Opened(bool isOpen) => [Text(new JsonObject { ["is_open"] = isOpen }.ToJsonString())];

    public static Part[] Of(Failure failure, Func<string, string> renamed) =>
        [Text(new JsonObject { ["exit_status"] = failure.ExitStatus, ["error"] = renamed(failure.Message) }.ToJsonString())];

    /// <summary>The head, the result's JSON, and then the arrays and the figures that the head lists.</summary>
    public static Part[] Of(Result result, Func<string, string> renamed)
    {
        JsonArray Texts(IEnumerable<string> texts) => ListOf(texts, text => JsonValue.Create(renamed(text)));
        NamedArray[] arrays = [.. ArraysOf(result)];
        var head = new JsonObject
        {
            ["exit_status"] = result.ExitStatus,
            ["tables"] = ListOf(result.ToTables(), table => new JsonObject
            {
                ["title"] = renamed(table.Title),
                ["headers"] = Texts(table.Headers),
                ["rows"] = ListOf(table.Rows.Take(MostRows), Texts),
                ["rows_left_out"] = Math.Max(table.Rows.Count - MostRows, 0),
            }),
            ["arrays"] = ListOf(arrays, array => new JsonObject
            {
                ["path"] = array.Path,
                ["type"] = array.Type,
                ["shape"] = ListOf(array.Shape, size => JsonValue.Create(size)),
            }),
            ["figures"] = ListOf(result.Figures, figure => Texts([figure.Title, figure.Caption])),
        };
        return
        [
            Text(head.ToJsonString()),
            Text(renamed(result.ToJson())),
            .. arrays.Select(array => array.Values),
            .. result.Figures.Select(figure => Part.Of(figure.Png)),
        ];
    }

    private static IEnumerable<NamedArray> ArraysOf(Result result) => result switch
    {
        AverageResult { Volumes: { } volumes } average => ArraysOf(volumes, [.. average.Grid.Shape]),
        MatricesResult set => set.Matrices.SelectMany((mass, place) => ArraysOf(mass.Items, $"matrices/{place}", set.Sources.Count)),
        _ => [],
    };

    private static NamedArray[] ArraysOf(AveragedVolumes volumes, int[] grid) =>
    [
        .. volumes.EdgesMm.Select((edgesMm, axis) => Doubles($"volumes/{"xyz"[axis]}_edges_mm", [edgesMm.Length], edgesMm)),
        new("volumes/density_kg_m3", "float32", grid, Part.Of(volumes.DensityKgM3)),
        new("volumes/local_sar_w_kg", "float32", grid, Part.Of(volumes.LocalSarWKg)),
        new("volumes/average_sar_w_kg", "float32", [volumes.Status.Count, .. grid], Part.Of(volumes.AverageSarWKg)),
        new("volumes/status", "uint8", [volumes.Status.Count, .. grid], Part.Of(volumes.Status)),
    ];

    private static NamedArray[] ArraysOf(IReadOnlyList<SarMatrix> matrices, string owner, int sources) =>
    [
        new($"{owner}/q", "complex128", [matrices.Count, sources, sources],
            Part.Of<Complex>(matrices.SelectMany(matrix => matrix.ToArray().Cast<Complex>()).ToArray())),
        Doubles($"{owner}/position_mm", [matrices.Count, 3], matrices.SelectMany(matrix => matrix.PositionMm)),
        Doubles($"{owner}/cube_min_mm", [matrices.Count, 3], matrices.SelectMany(matrix => matrix.CubeMinMm)),
        Doubles($"{owner}/cube_side_mm", [matrices.Count], matrices.Select(matrix => matrix.CubeSideMm)),
    ];

    private static NamedArray Doubles(string path, int[] shape, IEnumerable<double> values) =>
        new(path, "float64", shape, Part.Of<double>(values.ToArray()));

    private static JsonArray ListOf<T>(IEnumerable<T> items, Func<T, JsonNode?> node) => new([.. items.Select(node)]);

    private static Part Text(string text) => Part.Of<byte>(Encoding.UTF8.GetBytes(text));

    /// <param name="Path">Its place among the keys of the result's JSON.</param>
    /// <param name="Type">NumPy's name for its numbers.</param>
    /// <param name="Shape">In C order.</param>
    /// <param name="Values">Its bytes.</param>
    private sealed record NamedArray(string Path, string Type, int[] Shape, Part Values);
}
