using System.Text.Json;

namespace SarGpu.Tests.Formats;

/// <summary>Real files of other projects. Counts and masses are those that SciPy and h5py give.</summary>
public sealed class PublicFileTests
{
    [SkippableTheory]
    [InlineData("marie_RHBM_HT_5mm.mat", "MATLAB v5", 126_858, 16.102369875)]
    [InlineData("marie_PLANAR_1coil_8ports_golden.mat", "MATLAB v7.3", 8000, 8)]
    [InlineData("marietools_inhomogeneous_cylinder.mat", "MATLAB v5", 316_630, 316_630 * 8e-9)]
    public void A_MARIE_body_is_read_and_has_nothing_to_average(string name, string format, int tissueCells, double massKg)
    {
        string path = Needs.Shared($"data/public/{name}");
        JsonElement file = Sargpu.Json("info", path).At("files.0");
        Assert.Equal((format, tissueCells), (file.Text("format"), (int)file.Number("tissue_cells")));
        Close.Relative(massKg, file.Number("tissue_mass_kg"), 1e-9);
        Sargpu.Run("average", path).Refused(name, "neither a field nor SAR");
    }

    [SkippableFact]
    public void A_density_of_0_or_1_is_called_a_mask_and_can_be_filled()
    {
        string path = Needs.Shared("data/public/marietools_inhomogeneous_cylinder.mat");
        Assert.Contains(Sargpu.Json("info", path).Texts("warnings"), warning => warning.Contains("only 0 or 1"));
        Close.Relative(316_630 * 8e-6, Sargpu.Json("info", path, "--density", "1000").Number("files.0.tissue_mass_kg"), 1e-9);
    }

    [SkippableTheory]
    [InlineData("port1_efield.h5")]
    [InlineData("port1_local_sar.h5")]
    public void An_openEMS_dump_without_materials_takes_them_from_the_raw_one(string name)
    {
        string folder = Needs.Shared("data/openems-head");
        JsonElement result = Sargpu.Json(
            "average", Path.Combine(folder, name), "--materials", Path.Combine(folder, "port1.h5"),
            "--source-power", "1.63217e-26", "--backend", "cpu");
        Close.Relative(15.03236, result.Number("averages.0.peak_sar_w_kg"), 1e-5);
        Close.Relative(5.572268, result.Number("averages.1.peak_sar_w_kg"), 1e-5);
    }
}
