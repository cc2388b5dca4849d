using System.Diagnostics;
using PureHDF;

namespace SarGpu.Tests.Cli;

/// <summary>Each failure gives its status and a line or two, and leaves an earlier output as it was, with nothing beside it.</summary>
public sealed class BadInputTests : IDisposable
{
    private const string Earlier = "an earlier result";

    private static readonly BodyFile Good = new();

    private static readonly Dictionary<string, BodyFile> Faulty = new()
    {
        ["shape"] = Good with { Edit = file => file["sar"] = new float[17, 21, 19] },
        ["increase"] = Good with { Edit = file => file["y_edges"] = Good.Grid.Y.EdgesM.Select((edgeM, j) => j == 5 ? 0 : edgeM).ToArray() },
        ["NaN in tissue"] = Good with { Sar = (x, y, z) => AtOneCell(x, y, z, double.NaN) },
        ["Infinity in tissue"] = Good with { Sar = (x, y, z) => AtOneCell(x, y, z, double.PositiveInfinity) },
        ["-2 in tissue"] = Good with { Sar = (x, y, z) => AtOneCell(x, y, z, -2) },
        ["density"] = Good with { Density = (x, y, z) => 1000 * AtOneCell(x, y, z, -1) },
        ["no tissue"] = Good with { Density = (_, _, _) => 0 },
        ["lighter"] = Good with { Density = (x, y, z) => Good.Density(x, y, z) / 2 },
        ["--density"] = Good with
        {
            Edit = file =>
            {
                file.Remove("sar");
                file.Remove("density");
                Phasor[] field = [.. Enumerable.Repeat(new Phasor { r = 1, i = 1 }, 3 * 17 * 19 * 21)];
                file["e_field"] = new H5Dataset(field, fileDims: [3, 17, 19, 21]) { Attributes = new() { ["amplitude"] = "peak" } };
            },
        },
    };

    private readonly Scratch scratch = new();
    private readonly string input, output;

    public BadInputTests()
    {
        input = Good.Write(scratch["in.h5"]);
        File.WriteAllText(output = scratch["out.h5"], Earlier);
    }

    public static TheoryData<string> Causes => [.. Faulty.Keys];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Causes))]
    public void A_faulty_volume_is_refused(string cause)
    {
        Faulty[cause].Write(input);

        Average().Refused(input, cause);
    }

    [Theory]
    [InlineData("no such file", -1)]
    [InlineData("empty", 0)]
    [InlineData("truncated", 30_000)]
    public void An_incomplete_file_is_refused(string cause, int keptBytes)
    {
        byte[] whole = File.ReadAllBytes(input);
        File.Delete(input);
        if (keptBytes >= 0)
        {
            File.WriteAllBytes(input, whole[..keptBytes]);
        }

        Average().Refused(input, cause);
    }

    [Theory]
    [InlineData("--power 1,2", "--power has 2 values")]
    [InlineData("--combine tvs", "SAR alone")]
    [InlineData("--resolution 0.0001", "past the limit")]
    [InlineData("--resolution 0,5", "'0,5' is not a number")]
    [InlineData("--mass 10g", "'10g' is not a number")]
    [InlineData("--mass 1,", "is not a number")]
    [InlineData("--mass 0", "greater than 0")]
    [InlineData("--mass 1,1.0", "twice")]
    [InlineData("--power -1", "negative")]
    [InlineData("--phase NaN", "is not a number")]
    [InlineData("--memory 4", "is not a size")]
    [InlineData("--threads 0", "whole number")]
    [InlineData("--backend gpu", "auto, cuda, opencl, cpu, reference")]
    [InlineData("--shard 2/2", "from 0 to N - 1")]
    [InlineData("--mas 10", "no option '--mas'")]
    [InlineData("--mass 1 --mass 10", "--mass")]
    public void A_bad_option_is_refused(string words, string cause) => Average(words.Split(' ')).Refused(cause);

    [Fact]
    public void A_budget_too_small_is_refused_with_the_least_that_would_do() => Average("--memory", "1M").Failed(3, "--memory");

    [Fact]
    public void An_output_that_is_an_input_is_refused_by_any_name()
    {
        byte[] before = File.ReadAllBytes(input);
        File.CreateSymbolicLink(scratch["link.h5"], input);

        Sargpu.Run("average", input, "-o", input).Refused(input, "also an input");
        Sargpu.Run("average", input, "-o", scratch["link.h5"]).Refused("also an input");
        Sargpu.Run("average", Sample.Head, "--materials", input, "-o", input).Refused("also an input");
        Sargpu.Run("average", input, "-o", scratch["absent/out.h5"]).Refused("folder does not exist");

        Assert.Equal(before, File.ReadAllBytes(input));
    }

    [Fact]
    public void An_absent_back_end_is_the_machines_fault()
    {
        ProcessStartInfo start = Sargpu.Process("average", input, "-o", output, "--backend", "cuda");
        start.Environment["CUDA_VISIBLE_DEVICES"] = "";

        Untouched(start.Run()).Failed(3, "cuda", "--backend cpu");
    }

    [SkippableFact]
    public void A_full_disk_leaves_the_earlier_output_alone()
    {
        string[] privateMounts = ["unshare", "--user", "--map-root-user", "--mount"];
        Processes.Need("unshare");
        Needs.That(Processes.Run([.. privateMounts, "true"]).Status == 0, "a private mount namespace, for a small disk");
        const string Script = """
            mount -t tmpfs -o size=64k none "$0" && cd "$0" && echo earlier > out.h5 && "$@"
            status=$?; [ "$(ls -A; cat out.h5)" = "$(printf 'out.h5\nearlier')" ] && exit $status
            """;
        string disk = Directory.CreateDirectory(scratch["disk"]).FullName;

        Processes.Run([.. privateMounts, "sh", "-c", Script, disk, .. Sargpu.Launcher, "average", input, "-o", "out.h5"])
            .Failed(3, "out.h5", "full");
    }

    [SkippableTheory]
    [InlineData("INT", 130)]
    [InlineData("TERM", 143)]
    public void A_signal_stops_the_job_and_leaves_no_partial_output(string signal, int status)
    {
        Needs.That(OperatingSystem.IsLinux(), "POSIX signals and GNU env");

        // A test runner that was started in the background hands on SIGINT as ignored.
        Outcome run = Processes
            .Describe(["env", "--default-signal", .. Sargpu.Launcher, "average", input, "-o", output, "--backend", "reference", "--resolution", "0.3"])
            .Run(process =>
            {
                Processes.Await(
                    () => process.HasExited || new DirectoryInfo(scratch.Folder).GetFiles(".*").Any(file => file is { Exists: true, Length: > 0 }), "the output");
                Processes.Run("sh", "-c", $"kill -{signal} {process.Id}").Succeeded();
            });

        Untouched(run).Failed(status, "Interrupted");
    }

    private static double AtOneCell(double x, double y, double z, double value) => Math.Abs(x - 13) + Math.Abs(y - 21) + Math.Abs(z - 23) < 1 ? value : 1;

    private Outcome Average(params string[] options) => Untouched(Sargpu.Run(["average", input, "-o", output, .. options]));

    private Outcome Untouched(Outcome run)
    {
        Assert.Equal(Earlier, File.ReadAllText(output));
        Assert.Empty(Directory.GetFileSystemEntries(scratch.Folder).Except([input, output]));
        return run;
    }

    private struct Phasor
    {
        public float r, i;
    }
}
