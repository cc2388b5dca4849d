using System.Text.Json;
using PureHDF;

namespace SarGpu.Tests.Cli;

/// <summary>The whole job, against figures from outside the program.</summary>
public sealed class AverageTests : IDisposable
{
    private const string Port1Watts = "1.63217e-26", FourPortWatts = "1.63217e-26,1.63231e-26,9.95857e-27,9.95857e-27";
    private const string FourPorts = "ports 1-4 at 0.25 W each, phases 0,90,180,270";
    private const string Together = "ports12_together, source power taken as 1.63217e-26 W, at 1 W";

    private readonly Scratch scratch = new();

    /// <summary>The reference has a stricter test of its own on these.</summary>
    public static TheoryData<string, string> CubeCases
    {
        get
        {
            TheoryData<string, string> cases = [];
            foreach (string name in new[] { "block_1mm", "block_2mm", "ear_1p25mm", "ear_anisotropic", "star_2mm", "star_graded" })
            {
                Array.ForEach(["cpu", "opencl"], backend => cases.Add(name, backend));
            }

            return cases;
        }
    }

    public void Dispose() => scratch.Dispose();

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void Raw_openEMS_output_gives_the_peaks_of_sar_calc_at_any_scale(string backend)
    {
        TestBackends.Open(backend).Dispose();

        JsonElement scaled = Sargpu.Json("average", Head("port1.h5"), "--source-power", Port1Watts, "--backend", backend);
        JsonElement raw = Sargpu.Json("average", Head("port1.h5"), "--backend", backend);

        Assert.Equal(backend, scaled.Text("backend"));
        AssertPeaks(15.03236, 5.572268, scaled, 1e-5);
        AssertPeaks(15.03236 * 1.63217e-26, 5.572268 * 1.63217e-26, raw, 1e-5);
        Assert.DoesNotContain(scaled.Texts("warnings"), warning => warning.Contains("unnormalised", StringComparison.Ordinal));
        Assert.Contains(raw.Texts("warnings"), warning => warning.Contains("unnormalised", StringComparison.Ordinal));
    }

    [SkippableTheory]
    [InlineData("port1 at 1 W", null, "port1_1w_layout2026.h5")]
    [InlineData("port2 at 1 W", null, "port2.h5 --source-power 1.63231e-26")]
    [InlineData("port3 at 1 W", null, "port3.h5 --source-power 9.95857e-27")]
    [InlineData("port4 at 1 W", null, "port4.h5 --source-power 9.95857e-27")]
    [InlineData(FourPorts, "tvs", null)]
    [InlineData(FourPorts, "scs", null)]
    [InlineData(FourPorts, "fcs", null)]
    [InlineData(FourPorts, "power", null)]
    [InlineData("port1 at 0.2 W with port3_2450 at 0.1 W", null, "port1.h5 port3_2450.h5 --source-power 1.63217e-26,9.98475e-27 --power 0.2,0.1")]
    [InlineData(Together, null, $"ports12_together.h5 --source-power {Port1Watts}")]
    [InlineData(Together, null, $"port1.h5 port2.h5 --source-power {Port1Watts} --power 1,0.49 --phase 0,-90.037")]
    public void The_openEMS_head_gives_its_expected_figures(string key, string? rule, string? words)
    {
        JsonElement all = JsonElement.Parse(File.ReadAllText(Head("expected.json")));
        JsonElement expected = rule is null ? all.GetProperty(key) : all.GetProperty(key).GetProperty(rule);
        words ??= $"port1.h5 port2.h5 port3.h5 port4.h5 --source-power {FourPortWatts} --power 0.25 --phase 0,90,180,270 --combine {rule}";

        JsonElement result = Sargpu.Json(["average", .. words.Split(' ').Select(word => word.EndsWith(".h5", StringComparison.Ordinal) ? Head(word) : word)]);

        AssertPeaks(expected.Number("1g"), expected.Number("10g"), result, 1e-4);
        Close.Relative(all.Number("tissue_mass_kg"), result.Number("tissue_mass_kg"), 1e-4);
        Close.Relative(expected.Number("absorbed_power_w") / all.Number("tissue_mass_kg"), result.Number("whole_body_sar_w_kg"), 1e-4);
        Assert.All(["absorbed_power_w", "peak_local_sar_w_kg"], figure => Close.Relative(expected.Number(figure), result.Number(figure), 1e-4, figure));
    }

    [SkippableTheory]
    [MemberData(nameof(CubeCases))]
    public void Cube_cases_give_their_expected_cells(string name, string backend)
    {
        TestBackends.Open(backend).Dispose();
        string path = Needs.Shared($"data/cube-cases/{name}.h5");

        JsonElement result = Sargpu.Json("average", path, "--backend", backend, "-o", scratch["out.h5"]);

        using var file = H5File.OpenRead(path);
        AssertPeaks(file.Dataset("expected/1g/sar").Read<float[]>().Max(), file.Dataset("expected/10g/sar").Read<float[]>().Max(), result, 1e-5);
        foreach (string mass in new[] { "1g", "10g" })
        {
            (int differing, int tissue) = AveragedFile.Compare(path, $"expected/{mass}", scratch["out.h5"], $"average/{mass}", 1e-4);
            Assert.InRange(differing, 0, 0.0005 * tissue);
        }
    }

    [SkippableFact]
    public void Resampling_reports_its_change_in_mass_and_power()
    {
        JsonElement result = Sargpu.Json("average", Head("port1.h5"), "--source-power", Port1Watts, "--resolution", "2.5", "--mass", "1");

        Close.Relative(0.3728238, result.Number("resampling.input_absorbed_power_w"), 1e-5);
        Close.Relative(1.755861, result.Number("resampling.input_tissue_mass_kg"), 1e-5);
        Assert.Equal(100 * ((result.Number("absorbed_power_w") / 0.3728238) - 1), result.Number("resampling.power_change_percent"), 1e-3);
        Assert.Equal(100 * ((result.Number("tissue_mass_kg") / 1.755861) - 1), result.Number("resampling.mass_change_percent"), 1e-3);
    }

    [Fact]
    public void The_sample_has_the_peaks_of_the_whole_head_and_no_warning()
    {
        JsonElement result = Sargpu.Json("average", Sample.Head, "--power", "0.25", "--phase", "0,90,180,270");

        AssertPeaks(12.24304, 4.243851, result, 1e-4);
        Assert.Equal([27, 58, 50], result.Numbers("grid.shape"));
        Assert.Empty(result.Texts("warnings"));
    }

    [SkippableFact]
    public void H5py_reads_the_output_and_finds_what_was_reported()
    {
        JsonElement result = Sargpu.Json("average", Sample.Head, "--mass", "0.7", "-o", scratch["out.h5"]);

        JsonElement read = Python.Run(
            """
            f = h5py.File(sys.argv[1])
            sar, status = f["average/0.7g/sar"][:], f["average/0.7g/status"][:]
            assert (sar.dtype, status.dtype, f["sar"].shape) == ("f4", "u1", (27, 58, 50))
            assert all(name in f.attrs for name in ("format", "version", "program_version", "command", "inputs", "backend", "frequency_hz"))
            at = np.unravel_index(np.where(status % 2 == 1, sar, 0).argmax(), sar.shape)
            position = [500 * f[f"{axis}_edges"][i:i + 2].sum() for axis, i in zip("xyz", at)]
            print(json.dumps({"peak": float(sar.max()), "position": position, "cells": np.bincount(status.ravel()).tolist()[1:]}))
            """,
            scratch["out.h5"]).Json;

        Assert.Equal(0.7, result.Number("averages.0.mass_g"));
        Close.Relative(read.Number("peak"), result.Number("averages.0.peak_sar_w_kg"), 1e-6);
        Assert.Equal(read.Numbers("position"), result.Numbers("averages.0.position_mm"), (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Equal(read.Numbers("cells"), new[] { "unused", "used", "valid" }.Select(status => result.Number($"averages.0.cells.{status}")));
        Close.Relative(read.Number("peak"), Sargpu.Json("average", scratch["out.h5"], "--mass", "0.7").Number("averages.0.peak_sar_w_kg"), 1e-5);
    }

    [Fact]
    public void An_exceeded_limit_exits_1_and_still_writes_the_output()
    {
        string even = new BodyFile { Sar = (_, _, _) => 1.8 }.Write(scratch["even.h5"]);

        Outcome overFcc = Sargpu.Run("average", even, "--limit", "fcc", "--mass", "10", "-o", scratch["out.h5"], "--json").Exited(1);

        Close.Relative(10 * Math.Log10(1.6 / 1.8), overFcc.Json.Number("limit.margin_db"), 1e-4);
        Assert.True(File.Exists(scratch["out.h5"]));
        Assert.Contains("1.8 W/kg, within the limit by 0.46 dB", Sargpu.Run("average", even, "--limit", "icnirp").Succeeded().Out, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("g/cm³")]
    [InlineData("too coarse")]
    [InlineData("unnormalised")]
    [InlineData("edge of the grid")]
    public void A_doubtful_input_gets_its_own_warning_and_no_other(string phrase)
    {
        var plain = new BodyFile();
        (BodyFile body, string massG) = phrase switch
        {
            "g/cm³" => (plain with { Density = (x, y, z) => plain.Density(x, y, z) * 0.02 }, "0.02"),
            "too coarse" => (plain, "0.1"),
            "unnormalised" => (plain with { Sar = (x, y, z) => 1e-25 * plain.Sar(x, y, z) }, "1"),
            _ => (plain with { Density = (_, _, _) => 1000, Sar = (x, _, _) => x }, "1"),
        };

        Outcome run = Sargpu.Run("average", body.Write(scratch["body.h5"]), "--mass", massG, "--json").Succeeded();

        Assert.Contains(phrase, Assert.Single(run.Json.Texts("warnings")), StringComparison.Ordinal);
        Assert.Contains(phrase, run.Error, StringComparison.Ordinal);
    }

    private static string Head(string name) => Needs.Shared($"data/openems-head/{name}");

    private static void AssertPeaks(double oneGramWKg, double tenGramWKg, JsonElement result, double tolerance)
    {
        Close.Relative(oneGramWKg, result.Number("averages.0.peak_sar_w_kg"), tolerance, "1 g");
        Close.Relative(tenGramWKg, result.Number("averages.1.peak_sar_w_kg"), tolerance, "10 g");
    }
}
