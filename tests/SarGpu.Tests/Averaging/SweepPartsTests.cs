using CsCheck;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Backends.Cpu;
using SarGpu.Compute.Backends.Cpu.Averaging;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Tests.Averaging;

public class SweepPartsTests
{
    [Fact]
    public void The_segments_at_both_ends_of_a_cube_lie_within_it()
    {
        Gen.Select(Gen.Double[0.05, 3].Array[1, 40], Gen.Double[0.1, 12]).Sample(
            (widthsMm, minSideMm) =>
            {
                var axis = new Axis([.. Enumerable.Range(0, widthsMm.Length + 1).Select(edge => 1e-3 * widthsMm.Take(edge).Sum())]);
                var scale = FixedPoint.For(new Grid(axis, axis, axis), 1000);
                var cells = new WindowAxis(axis, 0, axis.Count, scale);
                var segments = new SegmentAxis(cells, Math.Min((long)(minSideMm * 1e-3 * scale.PerM), CubeBounds.LongestSide), 0);
                for (double lowM = -minSideMm * 1e-3; lowM < axis.LengthM; lowM += 0.37e-3)
                {
                    foreach (double growth in new[] { 1.00001, 1.3, 3.7 })
                    {
                        (int first, int end) = (axis.CellAt(lowM) + 1, axis.CellAt(lowM + (growth * minSideMm * 1e-3)));
                        if (first < end)
                        {
                            Assert.Equal((first, end), (segments.Starts[segments.StartingAt[first]], segments.Ends[segments.EndingAt[end]]));
                            Assert.True(segments.Ends[segments.StartingAt[first]] <= end && segments.Starts[segments.EndingAt[end]] >= first);
                        }
                    }
                }

                Assert.All(Enumerable.Range(0, axis.Count), cell => Assert.Equal(
                    Enumerable.Range(0, segments.Count).Where(segment => segments.Starts[segment] <= cell && cell < segments.Ends[segment]),
                    Enumerable.Range(segments.FirstOver[cell], segments.EndOver[cell] - segments.FirstOver[cell])));
            },
            seed: "0N0XIzNsQ0O2",
            iter: 300,
            threads: 1);
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.Fast), MemberType = typeof(TestBackends))]
    public void A_peak_beyond_cell_two_to_the_31_is_placed_right(string name)
    {
        using IBackend backend = TestBackends.Open(name);
        Grid grid = TestVolumes.Uniform(9001, 499, 503, 2);
        var body = new Box(8990, 8999, 480, 491, 487, 500);
        var hot = new Box(8992, 8997, 483, 488, 492, 497);
        Scene scene = Scene.Create([new Volume("huge", grid, new BoxArray(body, 1000), [new SarSource(new BoxArray(hot, 3))])]);

        AverageFigures result = backend.Average(scene, new AveragingPass([1e-3]) { Planes = (8985, 9001) });

        // 1 g is exactly the hot box.
        Assert.Equal((((8994L * 499) + 485) * 503) + 494, result.Averages[0].Peak!.Value.Cell);
        Assert.True(result.Averages[0].Peak!.Value.Cell > int.MaxValue);
        Close.Relative(3, result.Averages[0].Peak!.Value.AverageWKg, 1e-5);
        Assert.Equal(body.CellCount, result.Averages[0].Cells.Tissue);
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.Fast), MemberType = typeof(TestBackends))]
    public void A_pilot_on_a_local_peak_that_is_not_the_cube_peak_misleads_nothing(string name)
    {
        using IBackend backend = TestBackends.Open(name);
        Scene scene = Scene.Create([TestVolumes.Sar(
            TestVolumes.Uniform(61, 63, 65, 2),
            (_, _, _) => 1000,
            (x, y, z) => Math.Abs(y - 31) < 1 && Math.Abs(z - 31) < 1 ? 50 : Math.Max(Math.Abs(x - 11), Math.Max(Math.Abs(y - 101), Math.Abs(z - 91))) < 5 ? 2.1 : 0)]);

        // The hot line fills 1 in 25 of a cube and gives 2. The warm block fills a cube.
        Cube peak = backend.Average(scene, new AveragingPass([1e-3])).Averages[0].Peak!.Value;

        Close.Relative(2.1, peak.AverageWKg, 1e-5);
        Assert.Equal((5, 50, 45), scene.Grid.CellOf(peak.Cell));
    }

    [Fact]
    public void Native_memory_is_not_handed_out_beyond_its_end()
    {
        using var arena = new Arena();
        arena.Reset(4096);

        Assert.Throws<InvalidOperationException>(() => new PlaneRing<long>(arena, planes: 2, rows: 16, rowLength: 16));
    }

    [SkippableFact]
    public void For_peaks_alone_no_volume_leaves_the_device()
    {
        using IBackend backend = TestBackends.Open("opencl");
        Scene scene = Scene.Create([BenchmarkHead.Create(stepM: 1.5e-3)]);

        DeviceTraffic traffic = backend.Average(scene, new AveragingPass([1e-2])).Traffic!.Value;

        // Density and SAR are 8 bytes a cell, and go up once. A volume of floats coming down would be 4.
        Assert.InRange(traffic.BytesToDevice, 4 * scene.Grid.CellCount, 9 * scene.Grid.CellCount);
        Assert.InRange(traffic.BytesFromDevice, 1, 2 * scene.Grid.CellCount);
    }

    [Theory]
    [InlineData("DOTNET_PreferredVectorBitWidth", "256")]
    [InlineData("DOTNET_EnableAVX2", "0")]
    public void Narrower_vectors_give_the_same_report(string variable, string value)
    {
        string[] words = ["average", Sample.Head, "--backend", "cpu", "--resolution", "1.3", "--json"];
        var expected = Sargpu.Json(words[..^1]);
        var narrower = Sargpu.Process(words);
        narrower.Environment[variable] = value;

        var actual = narrower.Run().Succeeded().Json;

        foreach (string mass in new[] { "averages.0", "averages.1" })
        {
            Close.Relative(expected.Number($"{mass}.peak_sar_w_kg"), actual.Number($"{mass}.peak_sar_w_kg"), 1e-6);
            Assert.All(new[] { "cells.valid", "cells.used", "position_mm.0", "position_mm.1", "position_mm.2" }, key =>
                Assert.Equal(expected.Number($"{mass}.{key}"), actual.Number($"{mass}.{key}")));
        }
    }

    private sealed class BoxArray(Box inside, float value) : ICellArray
    {
        public int FloatsPerCell => 1;

        public void Read(Box box, Span<float> values)
        {
            values[..(int)box.CellCount].Clear();
            Box both = box.Intersect(inside);
            for (int i = both.X0; i < both.X1 && !both.IsEmpty; i++)
            {
                for (int j = both.Y0; j < both.Y1; j++)
                {
                    values.Slice((int)box.OffsetOf(i, j, both.Z0), both.Nz).Fill(value);
                }
            }
        }
    }
}
