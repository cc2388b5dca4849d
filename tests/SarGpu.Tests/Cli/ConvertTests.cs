using System.Text.Json;

namespace SarGpu.Tests.Cli;

public class ConvertTests
{
    private const double Port1W = 0.3728238, Port2W = 0.3497551;

    private static string Head(string name) => Needs.Shared($"data/openems-head/{name}.h5");

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void Two_solver_dumps_become_one_volume_at_one_watt_that_h5py_reads(string backend)
    {
        TestBackends.Open(backend).Dispose();
        Python.Need("h5py");
        using var scratch = new Scratch();

        JsonElement json = Sargpu.Json(
            "convert", Head("port1"), Head("port2"), "--source-power", "1.63217e-26,1.63231e-26", "-o", scratch["both.h5"], "--backend", backend);

        Close.Relative(Port1W + Port2W, json.Number("absorbed_power_w"), 1e-5);
        Python.Run(
            """
            import sys, h5py, numpy as np
            made, dump = h5py.File(sys.argv[1]), h5py.File(sys.argv[2])
            density = dump["CellData/Density"][()].T
            field = (dump["FieldData/FD/f0_real"][()] + 1j * dump["FieldData/FD/f0_imag"][()]).transpose(0, 3, 2, 1)
            assert made["e_field"].shape == (2, 3, 58, 64, 56) and made.attrs["source_power_w"] == 1 and made.attrs["frequency_hz"] == 1.95e9
            assert made["e_field"].attrs["amplitude"] in ("peak", b"peak")
            assert np.array_equal(made["density"], density)
            assert np.array_equal(made["conductivity"], np.where(density > 0, dump["CellData/Conductivity"][()].T, 0))
            assert np.allclose(made["e_field"][1], np.where(density > 0, field, 0) / np.sqrt(1.63231e-26), rtol=1e-6, atol=0)
            """,
            scratch["both.h5"], Head("port2")).Succeeded();
    }

    [Fact]
    public void The_reported_change_is_that_between_the_two_files()
    {
        using var scratch = new Scratch();

        JsonElement before = Sargpu.Json("convert", Sample.Head, "-o", scratch["same.h5"]);
        JsonElement change = Sargpu.Json("convert", Sample.Head, "--resolution", "2.3", "-o", scratch["resampled.h5"]).At("resampling");
        JsonElement after = Sargpu.Json("convert", scratch["resampled.h5"], "-o", scratch["again.h5"]);

        Assert.False(after.TryGetProperty("resampling", out _));
        Close.Relative(before.Number("tissue_mass_kg") * (1 + (change.Number("mass_change_percent") / 100)), after.Number("tissue_mass_kg"), 1e-6);
        Close.Relative(before.Number("absorbed_power_w") * (1 + (change.Number("power_change_percent") / 100)), after.Number("absorbed_power_w"), 1e-6);
    }

    [Fact]
    public void An_input_on_another_grid_is_reported_with_its_change()
    {
        using var scratch = new Scratch();
        JsonElement fine = Sargpu.Json("convert", Sample.Head, "--resolution", "1.5", "-o", scratch["fine.h5"]);

        JsonElement both = Sargpu.Json("convert", Sample.Head, scratch["fine.h5"], "-o", scratch["both.h5"]);

        Assert.Equal(8, both.Number("sources"));
        Assert.Contains("input-on-other-grid", both.Texts("warning_codes"));
        Close.Relative(2 * fine.Number("absorbed_power_w"), both.Number("absorbed_power_w"), 1e-6);
        Assert.Contains(both.Texts("warnings"), warning =>
            warning.Contains($"absorbed power by {fine.Number("resampling.power_change_percent"):+0.00;-0.00} %"));
    }

    [SkippableFact]
    public void What_one_volume_cannot_hold_is_refused_and_leaves_no_file()
    {
        using var scratch = new Scratch();
        void Refused(string phrase, params string[] words) => Sargpu.Run(["convert", .. words, "-o", scratch["out.h5"]]).Refused(phrase);

        Refused("past the limit", Sample.Head, "--resolution", "0.001");
        Refused("one frequency", Head("port1"), Head("port3_2450"));

        Assert.Empty(Directory.GetFiles(scratch.Folder));
    }
}
