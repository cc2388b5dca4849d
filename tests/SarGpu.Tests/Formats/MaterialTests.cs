using System.Globalization;
using System.Text;
using System.Text.Json;

namespace SarGpu.Tests.Formats;

/// <summary>Each way of supplying a body is compared with <c>body.h5</c>, into which NumPy wrote the same materials cell by cell.</summary>
[Collection(nameof(Imitations))]
public sealed class MaterialTests(Imitations files)
{
    private const string Table = "label,name,density,conductivity\n1,Skin,1100,0.8\n2,Brain,1040,1.6\n7,Ear,1150,1.2\n";

    [SkippableTheory]
    [InlineData("openems_10.h5", "--materials @body.h5")]
    [InlineData("openems_10.h5", "--materials @finer.h5")]
    [InlineData("sim4life.mat", "--materials @labels.h5 --tissues @table.csv")]
    [InlineData("sim4life.mat", "--materials @labels.npy --tissues @table.csv")]
    [InlineData("sim4life.mat", "--materials @sim4life_Input.h5 --tissues @by_name.csv")]
    [InlineData("sim4life.mat", "--materials @voxels.raw --tissues @by_name.csv")]
    [InlineData("sim4life.mat", "--materials @voxels_wide.txt --tissues @table.csv --materials-origin -16,-3.5,15.5")]
    [InlineData("sim4life.mat", "--materials @labels_fine.npy --tissues @table.csv --materials-axis-order xyz --materials-cell-size 1,1.25,0.75")]
    [InlineData("sim4life.mat",
        "--materials @labels_cropped.npy --tissues @table.csv --axis-order xyz --materials-cell-size 2,2.5,1.5 --materials-origin -8,6.5,21.5 --allow-partial")]
    [InlineData("sim4life.mat", "--materials @labels.npy --tissues @cst.txt")]
    [InlineData("sim4life.mat", "--materials @sigma_export.mat --materials @density_export.mat")]
    [InlineData("sim4life.mat", "--materials @b.npy --materials @a.npy")]
    [InlineData("bare.npz", "--amplitude peak --length-unit m --materials @body_mm.npz --materials-length-unit mm")]
    [InlineData("stated_letters.npz", "--amplitude peak --materials @body.h5")]
    [InlineData("body_in_air.h5", "")]
    [InlineData("body_g_cm3.h5", "--density-unit g/cm3")]
    public void Materials_from_elsewhere_give_the_result_of_the_whole_file(string name, string options)
    {
        WriteTables();
        AssertSame(files.Average("body.h5"), files.Average(name, options));
    }

    [SkippableFact]
    public void Air_is_background_and_the_result_says_so_unless_the_threshold_is_lowered()
    {
        Assert.Contains(files.Average("body_in_air.h5").Texts("warnings"), warning => warning.Contains("below 10 kg/m³"));
        Assert.DoesNotContain(files.Average("body.h5").Texts("warnings"), warning => warning.Contains("below 10 kg/m³"));
        Assert.Equal(13 * 15 * 17, files.Run("info", "body_in_air.h5", "--density-threshold 1").Json.Number("files.0.tissue_cells"));
        Assert.Equal(12 * 13 * 16, files.Run("info", "body_in_air.h5").Json.Number("files.0.tissue_cells"));
    }

    [SkippableFact]
    public void A_body_in_grams_per_cubic_centimetre_is_kept_and_warned_of()
    {
        Assert.Contains(files.Average("body_g_cm3.h5", "--mass 0.001").Texts("warnings"), warning => warning.Contains("g/cm³"));
        Assert.Contains(files.Run("info", "body_g_cm3.h5").Json.Texts("warnings"), warning => warning.Contains("g/cm³"));
    }

    [SkippableFact]
    public void A_mask_is_filled_with_the_given_density() =>
        Imitations.AssertPeaks(files.Average("openems_10.h5", "--materials @mask.h5 --density 1000 --conductivity 1.4"));

    [SkippableFact]
    public void An_option_that_a_file_overrides_is_not_silently_dropped() =>
        Assert.Contains(files.Average("body.h5", "--density 900").Texts("warnings"), warning => warning.Contains("--density is not applied"));

    [SkippableTheory]
    [InlineData("")]
    [InlineData("--resolution 0.5 --mass 0.1")]
    public void Each_tissue_has_the_mass_and_power_that_NumPy_sums(string options)
    {
        WriteTables();
        JsonElement result = files.Average("sim4life.mat", $"--materials @labels.h5 --tissues @table.csv {options}");
        JsonElement[] tissues = [.. result.At("tissues").EnumerateArray()];
        Assert.Equal(["Brain", "Ear", "Skin"], tissues.Select(tissue => tissue.Text("name")));
        foreach ((JsonElement tissue, string line) in tissues.Zip(File.ReadLines(files["tissues.txt"])))
        {
            double[] expected = Array.ConvertAll(line.Split(' '), word => double.Parse(word, CultureInfo.InvariantCulture));
            Close.Relative(expected[0], tissue.Number("mass_kg"), 1e-6);
            if (options == "")
            {
                Close.Relative(expected[1], tissue.Number("absorbed_power_w"), 1e-6);
                Close.Relative(expected[2], tissue.Number("peak_local_sar_w_kg"), 1e-6);
            }
        }

        Close.Relative(result.Number("absorbed_power_w"), tissues.Sum(tissue => tissue.Number("absorbed_power_w")), 1e-6);
        Close.Relative(result.Number("averages.0.peak_sar_w_kg"), tissues.Max(tissue => tissue.Number("averages.0.peak_sar_w_kg")), 1e-6);
    }

    [SkippableFact]
    public void Merged_shards_have_the_tissues_of_a_single_run()
    {
        WriteTables();
        const string Labels = "--materials @labels.h5 --tissues @table.csv";
        files.Average("sim4life.mat", $"{Labels} --shard 0/2 -o @part0.h5");
        files.Average("sim4life.mat", $"{Labels} --shard 1/2 -o @part1.h5");
        (JsonElement whole, JsonElement merged) =
            (files.Average("sim4life.mat", Labels), files.Run("merge", "part0.h5", "@part1.h5 -o @merged.h5").Succeeded().Json);
        foreach (string key in new[] { "0.mass_kg", "1.absorbed_power_w", "2.peak_local_sar_w_kg", "1.averages.1.peak_sar_w_kg" })
        {
            Close.Relative(whole.Number($"tissues.{key}"), merged.Number($"tissues.{key}"), 1e-6, key);
        }
    }

    [SkippableTheory]
    [InlineData("sim4life.mat", "EAR")]
    [InlineData("body.h5", "7")]
    public void A_tissue_that_is_left_out_is_background(string name, string tissue)
    {
        WriteTables();
        JsonElement result = files.Average(name, $"--materials @labels.h5 --tissues @table.csv --exclude {tissue}");
        AssertSame(files.Average("body_no_ear.h5"), result);
        Assert.Equal(2, result.At("tissues").GetArrayLength());
        Assert.Equal(["Ear"], result.Texts("drive.excluded_tissues"));
    }

    [SkippableTheory]
    [InlineData("openems_10.h5", "--materials @half.h5", "cover only part of the field")]
    [InlineData("half_field.h5", "--materials @body.h5", "covers only part of the body")]
    [InlineData("openems_10.h5", "--materials @elsewhere.h5", "outside the field")]
    [InlineData("openems_10.h5", "--materials @mask.h5", "no conductivity")]
    [InlineData("openems_10.h5", "--materials @labels.h5", "--tissues")]
    [InlineData("openems_10.h5", "--materials @labels.h5 --tissues @short.csv", "the label 7")]
    [InlineData("openems_10.h5", "--materials @labels.h5 --tissues @twice.csv", "twice")]
    [InlineData("openems_10.h5", "--materials @labels.h5 --tissues @table.csv --exclude Eer", "Did you mean \"Ear\"")]
    [InlineData("openems_10.h5", "--materials @voxels_wide.raw --tissues @table.csv", "--materials-origin")]
    [InlineData("openems_10.h5", "--materials @labels_fine.npy --tissues @table.csv", "--materials-axis-order")]
    [InlineData("openems_10.h5", "--materials @a.npy", "--density-array")]
    [InlineData("body.h5", "--exclude Ear", "--tissues")]
    [InlineData("body.h5", "--tissues @table.csv", "no tissue labels")]
    public void Materials_that_do_not_serve_are_refused(string name, string options, string cause)
    {
        WriteTables();
        files.Run("average", name, $"--backend cpu {options}").Refused(cause);
    }

    [SkippableFact]
    public void Partial_cover_is_a_warning_when_it_is_allowed()
    {
        JsonElement cutField = files.Average("half_field.h5", "--materials @body.h5 --allow-partial --mass 1");
        AssertSame(cutField, files.Average("openems_10.h5", "--materials @half.h5 --allow-partial --mass 1"));
        Assert.Contains(cutField.Texts("warnings"), warning => warning.Contains("only part"));
    }

    private static void AssertSame(JsonElement expected, JsonElement actual)
    {
        foreach (string key in new[] { "tissue_mass_kg", "absorbed_power_w", "averages.0.peak_sar_w_kg", "averages.0.cells.valid" })
        {
            Close.Relative(expected.Number(key), actual.Number(key), 1e-5, key);
        }
    }

    private void WriteTables()
    {
        File.WriteAllText(files["table.csv"], Table);
        File.WriteAllText(files["cst.txt"],
            "// 1 = name, 2 = number\nDry skin\t1\t38\t1\t0.8\t1100\t0.3\nBrain\t2\t49\t1\t1.6\t1040\t0.5\nEar\t7\t39\t1\t1.2\t1150\t0.4\n");
        File.WriteAllText(files["short.csv"], Table[..Table.IndexOf('7')]);
        File.WriteAllText(files["twice.csv"], Table + "2,Fat,900,0.1\n");
        File.WriteAllText(files["by_name.csv"],
            "Tissues\r\nSigma (S/m);Tissue;Density [g/cm³]\r\n1,2;ear;1,15\r\n0,8;skin;1,1\r\n1,6;brain;1,04\r\n", Encoding.Unicode);
    }
}
