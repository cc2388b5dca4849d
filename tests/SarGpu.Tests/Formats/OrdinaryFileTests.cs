using System.Text.Json;

namespace SarGpu.Tests.Formats;

/// <summary>The files of <c>ordinary.py</c>. All hold the field of <see cref="Imitations"/>, so its peaks are the right result.</summary>
[Collection(nameof(Imitations))]
public sealed class OrdinaryFileTests(Imitations files)
{
    private const string Liquid = "--density 1000 --conductivity 1.4", Peak = $"{Liquid} --amplitude peak";

    [SkippableTheory]
    [InlineData("stated_units.h5", "")]
    [InlineData("stated_loss.h5", "")]
    [InlineData("stated_power.h5", "")]
    [InlineData("stated_twice.h5", "--density-array rho_true")]
    [InlineData("stated_packing.h5", "")]
    [InlineData("stated_frequencies.npz", $"{Peak} --frequency 1950")]
    [InlineData("half_a.npz", $"@half_b.npz {Peak}")]
    [InlineData("half_900MHz.npz", $"@half_1.8GHz.npz {Peak} --frequency 900,1800")]
    [InlineData("fill_value.h5", "")]
    [InlineData("fill_missing.h5", "")]
    [InlineData("fill_netcdf.h5", "")]
    [InlineData("air_nan.h5", $"{Liquid} --background nan")]
    [InlineData("air_zero.h5", $"{Liquid} --background zero")]
    [InlineData("air_lossless.h5", "--density 1000")]
    [InlineData("shell_sar.h5", "--background lossless")]
    [InlineData("shell_lossy.h5", "--background lossless")]
    [InlineData("foil.h5", "--background metal")]
    [InlineData("platinum.h5", "--background metal,nan")]
    [InlineData("link_soft.h5", "")]
    [InlineData("many.h5", Liquid)]
    [InlineData("many_latest.h5", Liquid)]
    [InlineData("user_block.h5", Liquid)]
    [InlineData("added_block.h5", "")]
    [InlineData("cell_ports.mat", Peak)]
    [InlineData("cell_ports.mat", $"{Peak} --field-array E{{1}} --power 16")]
    [InlineData("cell_ports_73.mat", Peak)]
    [InlineData("cell_components.mat", Peak)]
    [InlineData("struct_ports.mat", Peak)]
    [InlineData("struct_ports.mat", $"{Peak} --field-array port(1).E --power 16")]
    [InlineData("struct_ports_73.mat", Peak)]
    [InlineData("real_component.mat", Peak)]
    [InlineData("flat_points.npz", "--conductivity 1.4 --amplitude peak")]
    [InlineData("flat_c.npz", $"{Peak} --axis-order xyz")]
    [InlineData("flat_column.mat", $"{Liquid} --axis-order xyz")]
    [InlineData("loss.npz", Liquid)]
    [InlineData("unnamed.npz", $"{Liquid} --sar-array q --quantity power-density")]
    [InlineData("unnamed.npz", $"{Peak} --sar-array size --quantity e-magnitude")]
    public void A_sound_file_gives_the_peaks_and_no_warning_but_of_its_edges(string name, string options)
    {
        JsonElement result = files.Average(name, options);
        Imitations.AssertPeaks(result);
        Assert.Empty(result.Texts("warning_codes").Except(["peak-at-grid-edge", "cells-without-cube"]));
    }

    [SkippableTheory]
    [InlineData("stated_letters.npz", Peak, "statement-not-used")]
    [InlineData("stated_convention.h5", "", "statement-not-used")]
    [InlineData("stated_mask.npz", Liquid, "statement-not-used")]
    [InlineData("link_density.h5", "--density 1000", "link-not-followed")]
    [InlineData("per_component.npz", "--amplitude peak", "materials-per-component")]
    [InlineData("magnitudes.h5", "", "field-is-real")]
    [InlineData("openems_29.h5", "--length-unit mm", "option-not-applied")]
    [InlineData("openems_29.h5", "--sar-array sar", "option-not-applied")]
    [InlineData("openems_29.h5", "--dump-mode 0", "option-not-applied")]
    [InlineData("openems_10.h5", Liquid, "dump-mode-unknown")]
    [InlineData("sim4life.mat", $"{Liquid} --power 1", "source-power-assumed")]
    public void What_is_passed_over_is_named(string name, string options, string code)
    {
        JsonElement result = files.Average(name, options);
        Imitations.AssertPeaks(result);
        Assert.Contains(code, result.Texts("warning_codes"));
    }

    [SkippableTheory]
    [InlineData("stated_scale.h5", "", "statement-not-used", "'scale' is 4")]
    [InlineData("stated_times.npz", Liquid, "statement-not-used", "'time' is 0, 60")]
    [InlineData("stated_port.npz", $"{Liquid} --power 1", "source-power-assumed", "'accepted_power' is 0.25")]
    [InlineData("stated_frequencies.npz", Peak, "frequency-names-differ", "--frequency")]
    [InlineData("half_900MHz.npz", $"@half_1.8GHz.npz {Peak}", "frequency-names-differ", "'900 MHz' and '1800 MHz'")]
    [InlineData("air_zero.h5", Liquid, "zeros-counted-as-tissue", "--background zero")]
    [InlineData("air_layer.h5", Liquid, "air-counted-as-tissue", "--materials")]
    [InlineData("left.npz", "--materials @right.npz --mass 1", "materials-misplaced", "--materials-origin")]
    [InlineData("link_soft.h5", "--power 1 --source-power 1e-3", "absorbs-more-than-fed", "--source-power")]
    public void A_warning_says_what_the_file_shows(string name, string options, string code, string phrase)
    {
        JsonElement result = files.Average(name, options);
        Assert.Contains(result.Texts("warning_codes").Zip(result.Texts("warnings")), warning => warning.First == code && warning.Second.Contains(phrase));
    }

    [SkippableTheory]
    [InlineData("shell_sar.h5", "lossless-counted-as-tissue")]
    [InlineData("shell_lossy.h5", "lossless-counted-as-tissue")]
    [InlineData("foil.h5", "metal-counted-as-tissue")]
    [InlineData("platinum.h5", "metal-counted-as-tissue")]
    [InlineData("tonnes.h5", "body-too-heavy")]
    [InlineData("snapshot.h5", "field-is-real")]
    public void What_cannot_be_a_body_or_a_field_is_said_by_every_command(string name, string code)
    {
        void AssertWarned(string command, string file, string options) =>
            Assert.Single(files.Run(command, file, options).Succeeded().Json.Texts("warning_codes"), code);

        AssertWarned("info", name, "");
        AssertWarned("convert", name, "--backend cpu -o @converted.h5");
        AssertWarned("average", name, "--backend cpu --mass 1");
        AssertWarned("average", name, "--backend cpu --mass 1 --shard 0/2 -o @first.h5");
        AssertWarned("average", name, "--backend cpu --mass 1 --shard 1/2 -o @second.h5");
        AssertWarned("merge", "first.h5", "@second.h5");
        if (name is "shell_lossy.h5" or "foil.h5" or "snapshot.h5")
        {
            AssertWarned("worst-case", name, "--backend cpu --mass 1");
        }
    }

    [SkippableTheory]
    [InlineData("stated_mass.h5", "", "already averaged")]
    [InlineData("cubes.h5", Liquid, "already averaged")]
    [InlineData("fill_unmarked.h5", "", "65535 kg/m³")]
    [InlineData("air_nan.h5", Liquid, "NaN in tissue")]
    [InlineData("link_density.h5", "", "'density' is a link into another file")]
    [InlineData("link_field.h5", Peak, "'run/E' is a link into another file")]
    [InlineData("cell_long.mat", Peak, "limit of 1,024 elements")]
    [InlineData("real_component.npz", Peak, "'Ex' has no imaginary part")]
    [InlineData("flat_c.npz", Peak, "--axis-order zyx if x runs fastest")]
    [InlineData("current.mat", Liquid, "cannot be computed")]
    [InlineData("unnamed.npz", "--density 1000 --amplitude peak --sar-array size --quantity e-magnitude", "--conductivity")]
    public void A_refusal_names_the_true_cause(string name, string options, string cause) =>
        files.Run("average", name, $"--backend cpu {options}").Refused(name, cause);

    [SkippableFact]
    public void A_typed_cell_size_beats_lists_that_only_look_like_coordinates() =>
        Imitations.AssertPeaks(files.Average("indices.npz", $"{Liquid} --cell-size 2,2.5,1.5 --axis-order xyz"), atOrigin: true);

    [SkippableFact]
    public void Raw_Yee_values_are_moved_to_the_cell_centres_when_their_mode_is_given()
    {
        JsonElement expected = files.Average("mode_2.h5"), moved = files.Average("mode_0.h5", "--materials @mode_2.h5 --dump-mode 0");
        Close.Relative(expected.Number("averages.0.peak_sar_w_kg"), moved.Number("averages.0.peak_sar_w_kg"), 1e-5);
        Assert.DoesNotContain("dump-mode-unknown", moved.Texts("warning_codes"));
        Assert.Contains(files.Average("mode_0.h5", "--materials @mode_2.h5").Texts("warnings"), warning => warning.Contains("is 0 or 1"));
    }

    [SkippableFact]
    public void A_file_of_materials_loses_its_conductivity_too_when_that_is_replaced()
    {
        const string Replaced = "--conductivity 2.8 --replace-conductivity --power 0.5 --source-power 1";
        Imitations.AssertPeaks(files.Average("openems_29.h5", Replaced));
        Imitations.AssertPeaks(files.Average("openems_10.h5", $"--materials @openems_29.h5 {Replaced}"));
    }
}
