using System.Text.Json;

namespace SarGpu.Tests.Formats;

/// <summary>Each figure is the one that its case's README gives.</summary>
public sealed class SharedCaseTests(SharedCases cases) : IClassFixture<SharedCases>
{
    private const string Liquid = "--density 1000 --conductivity 1.4";
    private const string Monitors = $"'e-field (f=f0) [1].h5' 'e-field (f=f1) [1].h5' {Liquid}";
    private const string Bare = "--cell-size 1 --axis-order xyz --mass 1";
    private const string Matlab = "--mass 1 --cell-size 2 --amplitude peak --conductivity 1 --axis-order";
    private const string Labels = "e.npz --cell-size 2 --amplitude peak --materials labels.npy --tissues t.csv --axis-order xyzc";
    private const string Phases = "--mass 1 --power 0.1 --phase 0,60,120,180,240,300,0,60,120,180,240,300";
    private const string Ports1To9 = "port2.h5 port3.h5 port4.h5 port5.h5 port6.h5 port7.h5 port8.h5 port9.h5";

    // These say only that the case is a small box of tissue, or an export that does not name its quantity or say where its points lie.
    private static readonly string[] Usual = ["peak-at-grid-edge", "cells-without-cube", "cells-too-coarse", "quantity-assumed", "points-may-be-nodes"];

    [SkippableTheory]
    [InlineData("air-counted-as-tissue", "e.h5 --materials sigma.npz --density 1000", 1.56928, 0.69330)]
    [InlineData("air-counted-as-tissue", "e.h5 --materials body_rho_ones.mat --length-unit m --density 1000", 1.56928, 0.69330)]
    [InlineData("air-counted-as-tissue", "e.h5 --materials body_rho_zeros.mat --length-unit m --density 1000", 1.56928, 0.69330)]
    [InlineData("cst-frequency-in-name", Monitors, 6.31233, 3.68134, "frequency-names-differ")]
    [InlineData("cst-frequency-in-name", $"{Monitors} --frequency 900,1800", 3.15617, 1.84067)]
    [InlineData("cst-frequency-in-name", $"'e-field (f=f0) [1].h5' 'e-field (f=f0) [1].h5' {Liquid}", 6.31233, 3.68134)]
    [InlineData("cst-frequency-in-name", $"'e-field (f=28) [1].h5' {Liquid}", 1.57808, 0.92034)]
    [InlineData("cst-frequency-in-name", $"'e-field (f=28) [1].h5' {Liquid} --limit icnirp", 1.57808, 0.92034, "frequency-unit-guessed")]
    [InlineData("external-link", $"relative.h5 {Bare} --density 1040", 1, 0, "link-not-followed")]
    [InlineData("external-link", $"unrelated.h5 {Bare}", 1, 0)]
    [InlineData("gprmax-subgrid", "main_and_sub.h5", 0.1, 0.1, "output-not-read")]
    [InlineData("gprmax-subgrid", "main_and_sub.h5 --sar-array head", 1.57808, 0.92034)]
    [InlineData("gprmax-subgrid", "sub_only.h5", 1.57808, 0.92034)]
    [InlineData("non-tissue-density", "body.npz --amplitude peak", 2.14783, 1.18387)]
    [InlineData("non-tissue-density", "wire.npz --amplitude peak", 13.1212, 3.33114, "metal-counted-as-tissue")]
    [InlineData("non-tissue-density", "wire.npz --amplitude peak --background metal", 2.14783, 1.18387)]
    [InlineData("non-tissue-density", "shell.npz --amplitude peak --limit icnirp", 2.13248, 1.09362, "lossless-counted-as-tissue")]
    [InlineData("non-tissue-density", "shell.npz --amplitude peak --background lossless", 2.14783, 1.18387)]
    [InlineData("port-order", $"port1.h5 port10.h5 port11.h5 port12.h5 {Ports1To9} {Phases}", 0.2778, 0, "sources-in-text-order")]
    [InlineData("port-order", $"port1.h5 {Ports1To9} port10.h5 port11.h5 port12.h5 {Phases}", 0.5064, 0)]
    [InlineData("power-density-as-sar", "loss.mat --materials body.npz", 2.14783, 1.18387)]
    [InlineData("power-density-as-sar", "loss.npz", 2.14783, 1.18387)]
    [InlineData("power-density-as-sar", "loss.npz --sar-array power_density", 2314.43, 1266.97, "absorbs-more-than-fed")]
    [InlineData("power-density-as-sar", "loss.npz --sar-array power_density --quantity power-density", 2.14783, 1.18387)]
    [InlineData("shared-axis-order", Labels, 2.14783, 1.18387)]
    [InlineData("shared-axis-order", $"{Labels} --materials-axis-order zyx", 2.14783, 1.18387)]
    [InlineData("cst-default-power", $"'e-field (f=1.95) [1].h5' {Liquid} --power 2 --limit icnirp", 3.15617, 1.84067, "source-power-assumed")]
    [InlineData("cst-default-power", $"'e-field (f=1.95) [1].h5' {Liquid} --power 2 --source-power 0.5", 6.31233, 3.68134)]
    [InlineData("comsol-text", "sar.txt --density 1000", 1.57808, 0.92034)]
    [InlineData("comsol-text", $"e.csv --length-unit mm {Liquid}", 1.57808, 0.92034)]
    [InlineData("cst-material-table", "e.h5 --materials labels.npz --tissues materials.txt", 1.57808, 0.92034)]
    [InlineData("cst-material-table", "e.h5 --materials labels.npz --tissues comma.csv --exclude 'Bone, cortical' --mass 1", 1.65499, 0)]
    [InlineData("feko-efe", $"box.efe --length-unit m {Liquid}", 1.57808, 0.92034)]
    [InlineData("flat-field-list", "flat.npz --materials body.npz --amplitude peak --length-unit m", 2.14783, 1.18387)]
    [InlineData("hfss-other-quantities", $"loss.fld {Liquid}", 1.57808, 0.92034)]
    [InlineData("hfss-other-quantities", $"mag.fld {Liquid}", 1.57808, 0.92034)]
    [InlineData("hfss-other-quantities", $"mag.fld nopoints.fld {Liquid}", 3.15617, 1.84067, "sar-adds-as-power")]
    [InlineData("hfss-other-quantities", $"nopoints.fld {Liquid}", 1.57808, 0.92034)]
    [InlineData("many-members", $"many.h5 {Bare}", 1, 0)]
    [InlineData("matlab-forms", $"zero.mat {Matlab} xyz", 1, 0)]
    [InlineData("matlab-forms", $"cell.mat {Matlab} xyzc", 1, 0)]
    [InlineData("matlab-forms", $"ports.mat {Matlab} xyzc --power 0,1", 1, 0)]
    [InlineData("no-body-mask-from-export", "sar_nan.mat --density 1000 --background nan", 1.56928, 0.69330)]
    [InlineData("no-body-mask-from-export", "'SAR (f=1.95) [1] (Point).h5' --density 1000 --background zero", 1.56928, 0.69330)]
    [InlineData("no-body-mask-from-export", "'SAR (f=1.95) [1] (Point).h5' --density 1000", 1.51572, 0.66488, "zeros-counted-as-tissue")]
    [InlineData("ptx-materials-per-component", "ptx.mat --amplitude peak --length-unit m --axis-order xyzcs --power 1,0", 1.57808, 0.92034)]
    [InlineData("sar-calc-local", "local.h5 --materials body.npz", 2.14783, 1.18387, "sar-assumed-local")]
    [InlineData("sim4life-material-exports", "e.mat --materials sigma.mat --conductivity-array Snapshot0 --density 1000", 1.56928, 0.69330)]
    [InlineData("sim4life-material-exports", "e.mat --materials density.mat --materials sigma.mat", 1.56928, 0.69330)]
    [InlineData("source-axis", "four.npz --length-unit m --amplitude peak --mass 1", 1.22963, 0)]
    public void A_case_gives_its_figures_and_just_its_warning(string name, string words, double at1g, double at10g, string code = null)
    {
        JsonElement result = cases.Run(name, $"average {words}").Succeeded().Json;

        double[] expected = at10g == 0 ? [at1g] : [at1g, at10g];
        Assert.All(expected.Index(), mass => Close.Relative(mass.Item, result.Number($"averages.{mass.Index}.peak_sar_w_kg"), name == "port-order" ? 2e-4 : 1e-5));
        Assert.Equal(code is null ? [] : [code], result.Texts("warning_codes").Except(Usual));
    }

    [SkippableTheory]
    [InlineData("external-link", $"relative.h5 {Bare}", "'density' is a link into another file")]
    [InlineData("external-link", $"renamed.h5 {Bare}", "'density' is a link into another file")]
    [InlineData("hdf5-2-latest", "latest_gz.h5", "without libver=\"latest\"")]
    [InlineData("no-body-mask-from-export", "sar_nan.mat --density 1000", "--background nan")]
    public void A_case_that_is_refused_is_told_why(string name, string words, string cause) => cases.Run(name, $"average {words}").Refused(cause);

    [SkippableFact]
    public void A_cut_body_has_no_whole_body_SAR_and_only_a_cube_on_the_cut_is_doubted()
    {
        Outcome Average(string file, bool json) => cases.Run("cut-body", $"average {file} --axis-order xyz --limit icnirp", json);

        Assert.Contains("Whole-body SAR", Average("whole.npz", json: false).Exited(1).Out);
        Assert.DoesNotContain("Whole-body SAR", Average("lit_half.npz", json: false).Exited(1).Out);
        JsonElement lit = Average("lit_half.npz", json: true).Json;
        Assert.Equal(["+x"], lit.Texts("cut_faces"));
        Assert.Empty(lit.Texts("warnings"));
        Outcome mirrored = Average("mirror_half.npz", json: false).Succeeded();
        Assert.Contains("only if the body ends there", mirrored.Error);
        Assert.Contains("beyond the grid's edge", mirrored.Out);
    }

    [SkippableFact]
    public void A_hotter_subgrid_withholds_a_pass_only_if_it_exceeds_the_limit()
    {
        string Verdict(double powerW) =>
            cases.Run("gprmax-subgrid", $"average main_and_sub.h5 --limit icnirp --power {powerW}").Json.Text("limit.verdict");

        Assert.Equal("within", Verdict(2));
        Assert.Equal("inconclusive", Verdict(3));
    }

    [SkippableFact]
    public void A_verdict_on_an_export_that_states_no_power_says_so() =>
        Assert.Contains(
            cases.Run("cst-default-power", $"average 'e-field (f=1.95) [1].h5' {Liquid} --limit icnirp").Succeeded().Json.Texts("limit.not_judged"),
            text => text.Contains("as exported"));

    [SkippableTheory]
    [InlineData("port1_1w_layout2026.h5", "")]
    [InlineData("port1_1w_layout2026.h5", "--power 0.01 --limit icnirp")]
    [InlineData("port1.h5", "--source-power 1.63217e-26")]
    public void The_openEMS_head_gets_no_warning(string name, string options) =>
        Assert.Empty(cases.Run("", $"average '{Needs.Shared($"data/openems-head/{name}")}' {options}").Succeeded().Json.Texts("warnings"));
}
