using System.Text.Json;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Tests.Batches;

public sealed class ShardTests : IDisposable
{
    /// <summary>A ball at one end of a long grid, and at the other a sliver whose cubes must reach all the way back to it.</summary>
    private static readonly BodyFile WithSliver = new()
    {
        Grid = TestVolumes.Uniform(37, 19, 21, 2),
        Density = (x, y, z) => x > 69 && x < 72 && Math.Abs(y - 9) < 3 && Math.Abs(z - 30) < 4 ? 1100 : new BodyFile().Density(x, y, z),
    };

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [SkippableTheory]
    [InlineData(1, false, "cpu")]
    [InlineData(2, false, "cpu")]
    [InlineData(5, false, "cpu")]
    [InlineData(41, false, "cpu")]
    [InlineData(1, true, "cpu")]
    [InlineData(2, true, "cpu")]
    [InlineData(5, true, "cpu")]
    [InlineData(41, true, "cpu")]
    [InlineData(5, true, "opencl")]
    [InlineData(2, true, "reference")]
    public void Merged_shards_are_the_single_run(int shards, bool graded, string backend)
    {
        TestBackends.Open(backend).Dispose();
        string body = (graded ? WithSliver with { Grid = TestVolumes.Graded(37, 19, 21, 2) } : WithSliver).Write(scratch["body.h5"]);

        AssertMergedIsSingle(shards, body, "--backend", backend);
    }

    [Fact]
    public void Shards_of_resampled_fields_also_add_up_the_change_in_power()
    {
        (JsonElement single, JsonElement merged) = AssertMergedIsSingle(3, Sample.Head, "--resolution", "2.7", "--phase", "0,90,180,270");

        Assert.All(["input_tissue_mass_kg", "input_absorbed_power_w"], key =>
            Close.Relative(single.Number($"resampling.{key}"), merged.Number($"resampling.{key}"), 1e-9));
    }

    [Fact]
    public void Shards_hold_about_equal_tissue()
    {
        string wedge =
            new BodyFile { Grid = TestVolumes.Uniform(150, 40, 4, 1), Density = (x, y, _) => y < (x - 40) / 3 ? 1000 : 0 }.Write(scratch["wedge.h5"]);

        double[] massesKg =
            [.. Enumerable.Range(0, 4).Select(index => Sargpu.Json("average", wedge, "--mass", "0.05", "--shard", $"{index}/4").Number("tissue_mass_kg"))];

        Assert.All(massesKg, massKg => Close.Relative(massesKg.Average(), massKg, 0.1));
    }

    [Fact]
    public void A_shard_reads_only_its_planes_their_margin_and_a_sparse_sample()
    {
        // The checks on a body read a smaller one whole.
        Grid grid = TestVolumes.Uniform(400, 129, 41, 2);
        CountedArray density = new(1000), sar = new(1);
        var scene = Scene.Create([new Volume("slab", grid, density, [new SarSource(sar)])]);
        using IBackend backend = TestBackends.Open("cpu");

        AverageJob.Run(scene, backend, new AveragingPass([0.001]) { Resources = new() { Threads = 2 } }, new Shard(2, 5).Locate(scene, backend));

        Assert.All([density, sar], array => Assert.InRange(array.RowsRead.Count / (400.0 * 129), 0.2, 0.3));
    }

    [Fact]
    public void The_limit_is_judged_on_the_merged_result_alone()
    {
        string[] parts = Parts(2, new BodyFile { Sar = (_, _, _) => 1.8 }.Write(scratch["body.h5"]), "--limit", "fcc");

        Assert.True(Sargpu.Run(["merge", .. parts, "--json"]).Exited(1).Json.At("limit.exceeded").GetBoolean());
        Sargpu.Run(["merge", .. parts, "--limit", "icnirp"]).Succeeded();
    }

    [Fact]
    public void Parts_that_do_not_belong_together_are_refused_by_name()
    {
        string body = WithSliver.Write(scratch["body.h5"]), odd = scratch["odd.h5"];
        string[] parts = Parts(3, body);
        void Refused(string[] given, params string[] phrases)
        {
            Sargpu.Run(["merge", .. given, "-o", scratch["merged.h5"]]).Refused(phrases);
            Assert.Empty(Directory.GetFiles(scratch.Folder, "*merged*"));
        }

        void RefusedAsFirst(string phrase, params string[] words)
        {
            Sargpu.Run(["average", .. words, "-o", odd]).Succeeded();
            Refused([odd, parts[1], parts[2]], $"error: {odd}", phrase);
        }

        Refused([parts[0], parts[2]], "shard 1/3 is missing");
        Refused(parts[..2], "shard 2/3 is missing");
        Refused([.. parts, parts[2]], parts[2], "twice");
        RefusedAsFirst("not a shard", body);
        RefusedAsFirst("--power", body, "--shard", "0/3", "--power", "2");
        RefusedAsFirst("--mass", body, "--shard", "0/3", "--mass", "1");
        RefusedAsFirst("number of shards", body, "--shard", "0/4");
        RefusedAsFirst("input files", (WithSliver with { Sar = (_, _, _) => 1 }).Write(body), "--shard", "0/3");
        File.WriteAllBytes(odd, File.ReadAllBytes(parts[0])[..^1]);
        Refused([odd, parts[1], parts[2]], odd, "truncated");
        Sargpu.Run("average", parts[1]).Refused(parts[1], "merge");
        Sargpu.Run(["merge", .. parts, "-o", body]).Refused("also an input");
    }

    private string[] Parts(int shards, params string[] words) => [.. Enumerable.Range(0, shards).Select(index =>
    {
        string part = scratch[$"part{index}.h5"];
        Assert.Equal(index, Sargpu.Json(["average", .. words, "--shard", $"{index}/{shards}", "-o", part]).Number("shard.index"));
        return part;
    })];

    private (JsonElement Single, JsonElement Merged) AssertMergedIsSingle(int shards, params string[] words)
    {
        JsonElement single = Sargpu.Json(["average", .. words, "-o", scratch["single.h5"]]);
        string[] parts = Parts(shards, words);
        new Random(shards).Shuffle(parts);

        JsonElement merged = Sargpu.Json(["merge", .. parts, "-o", scratch["merged.h5"]]);

        AveragedFile.AssertSame(scratch["single.h5"], scratch["merged.h5"], "1g", "10g");
        Assert.All(
            ["tissue_mass_kg", "absorbed_power_w", "peak_local_sar_w_kg", "averages.0.peak_sar_w_kg", "averages.1.peak_sar_w_kg"],
            key => Close.Relative(single.Number(key), merged.Number(key), 1e-6, key));
        Assert.All(
            ["grid", "warnings", "averages.0.position_mm", "averages.1.position_mm", "averages.0.cells", "averages.1.cells"],
            key => Assert.Equal(single.At(key).GetRawText(), merged.At(key).GetRawText()));
        return (single, merged);
    }

    private sealed class CountedArray(float value) : ICellArray
    {
        public HashSet<(int I, int J)> RowsRead { get; } = [];

        public int FloatsPerCell => 1;

        public void Read(Box box, Span<float> values)
        {
            lock (RowsRead)
            {
                RowsRead.UnionWith(from i in Enumerable.Range(box.X0, box.Nx) from j in Enumerable.Range(box.Y0, box.Ny) select (i, j));
            }

            values[..(int)box.CellCount].Fill(value);
        }
    }
}
