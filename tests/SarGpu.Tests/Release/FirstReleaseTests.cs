using System.Text.Json;

namespace SarGpu.Tests.Release;

/// <summary>Holds today's program to what release 0f6d8fb printed and wrote. <c>first/make.sh</c> made the files with that release.</summary>
public sealed class FirstReleaseTests(FirstReleaseFolder folder) : IClassFixture<FirstReleaseFolder>
{
    // Their values depend on the machine, or are prose that may be reworded. Their keys and kinds must stay.
    private static readonly string[] Free =
    [
        "timing", "warnings", "notes", "reason", "assumptions", "backends", "auto", "backend", "device", "threads", "time_s", "cells_per_s",
        "worst_cell",
    ];

    private static readonly string[] Commands = File.ReadAllLines(Path.Combine(FirstReleaseFolder.Source, "commands.txt"));

    public static TheoryData<string> EachCommand => [.. Commands];

    [Fact]
    public void The_commands_cover_all_that_the_release_had() => Assert.Equal(17, Commands.Select(line => line.Split(' ')[0]).Distinct().Count());

    [SkippableTheory]
    [MemberData(nameof(EachCommand))]
    public void A_command_keeps_its_keys_figures_and_exit_status(string command)
    {
        string recorded = File.ReadLines(Path.Combine(FirstReleaseFolder.Source, "results.jsonl")).ElementAt(Array.IndexOf(Commands, command));
        JsonElement expected = JsonElement.Parse(recorded);

        Outcome run = folder.Run(command).Exited((int)expected.Number("status"));

        if (expected.At("json").ValueKind == JsonValueKind.Null)
        {
            Assert.Empty(run.Out);
            return;
        }

        AssertKept(expected.At("json"), JsonElement.Parse(run.Out.Replace(FirstReleaseFolder.Root + "/", "", StringComparison.Ordinal)), "");
    }

    [SkippableFact]
    public void Merged_parts_are_the_volume_of_a_single_run()
    {
        folder.Run("merge part0.h5 part1.h5 -o out/whole.h5").Succeeded();

        AssertKept(folder.Run("average result.h5").Json.At("averages"), folder.Run("average out/whole.h5").Json.At("averages"), "");
    }

    [SkippableFact]
    public void A_batch_folder_keeps_its_results_and_says_which_version_made_them()
    {
        string summary = Path.Combine(FirstReleaseFolder.Root, "batch", "summary.json");
        JsonElement before = JsonElement.Parse(File.ReadAllText(summary).Replace(FirstReleaseFolder.Root + "/", "", StringComparison.Ordinal));

        JsonElement run = folder.Run("batch -o batch --finish").Exited(1).Json;

        Assert.Equal(2, run.Number("counts.warning_codes.earlier-release"));
        AssertKept(before, JsonElement.Parse(File.ReadAllText(summary).Replace(FirstReleaseFolder.Root + "/", "", StringComparison.Ordinal)), "");
    }

    [SkippableFact]
    public void A_result_that_was_driven_warns_of_a_second_power() =>
        Assert.Contains("power-applied-twice", folder.Run("average result.h5 --power 0.05").Json.Texts("warning_codes"));

    private static void AssertKept(JsonElement expected, JsonElement actual, string path)
    {
        Assert.True(expected.ValueKind == actual.ValueKind, $"{path}: {expected} became {actual}");
        bool isFree = path.Split('.').Intersect(Free).Any();
        switch (expected.ValueKind)
        {
            case JsonValueKind.Object:
                foreach (JsonProperty key in expected.EnumerateObject())
                {
                    Assert.True(actual.TryGetProperty(key.Name, out JsonElement value), $"{path}.{key.Name} is gone");
                    AssertKept(key.Value, value, $"{path}.{key.Name}");
                }

                break;
            case JsonValueKind.Array when !isFree:
                Assert.True(expected.GetArrayLength() == actual.GetArrayLength(), $"{path}: {expected} became {actual}");
                expected.EnumerateArray().Zip(actual.EnumerateArray()).ToList().ForEach(pair => AssertKept(pair.First, pair.Second, path));
                break;
            case JsonValueKind.Number when !isFree:
                Assert.True(Math.Abs(expected.GetDouble() - actual.GetDouble()) <= Allowed(expected.GetDouble(), path), $"{path}: {expected} became {actual}");
                break;
            case JsonValueKind.String when !isFree:
                Assert.Equal(expected.GetString().Replace(FirstReleaseFolder.Root + "/", "", StringComparison.Ordinal), actual.GetString());
                break;
        }
    }

    // A figure holds to single precision. A worst drive is found where the peak is flat, and a difference is rounding itself.
    private static double Allowed(double expected, string path) =>
        path.EndsWith("phase_deg", StringComparison.Ordinal) ? 0.05
        : path.Contains("difference", StringComparison.Ordinal) ? 1e-5
        : path.EndsWith("_db", StringComparison.Ordinal) ? 1e-4
        : (2e-5 * Math.Abs(expected)) + 1e-12;
}

/// <summary>The release's files, in the folder whose path its batch records hold.</summary>
public sealed class FirstReleaseFolder : IDisposable
{
    public const string Root = "/tmp/sargpu-first-release";

    private readonly IDisposable turn;

    public FirstReleaseFolder()
    {
        if (!OperatingSystem.IsWindows())
        {
            turn = SarGpu.Batches.State.FileLock.Take(Root + ".lock", null, CancellationToken.None);
            Copy(Path.Combine(Source, "files"), Root);
            Copy(Path.Combine(Needs.RepositoryRoot, "data"), Path.Combine(Root, "data"));
            Directory.CreateDirectory(Path.Combine(Root, "out"));
        }
    }

    public static string Source { get; } = Path.Combine(Needs.RepositoryRoot, "tests", "SarGpu.Tests", "Release", "first");

    public void Dispose()
    {
        if (turn is not null)
        {
            Directory.Delete(Root, recursive: true);
            turn.Dispose();
        }
    }

    /// <summary>Runs a command with <c>--json</c>, as if in that folder.</summary>
    internal Outcome Run(string command)
    {
        Needs.That(turn is not null, "the folder /tmp");
        static string Placed(string word) =>
            word is "batch" or "out/batch" || Path.GetExtension(word) is ".h5" or ".csv" or ".toml" or ".vtr" ? Path.Combine(Root, word) : word;
        string[] words = command.Split(' ');
        return Sargpu.Run([words[0], "--json", .. words[1..].Select(Placed)]);
    }

    private static void Copy(string from, string to)
    {
        foreach (string file in Directory.EnumerateFiles(from, "*", SearchOption.AllDirectories))
        {
            string copy = Path.Combine(to, Path.GetRelativePath(from, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy));
            File.Copy(file, copy, overwrite: true);
        }
    }
}
