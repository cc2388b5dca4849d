using System.Text.Json;

namespace SarGpu.Tests.Cli;

/// <summary>The shared cases of resampling, verdicts, scans and codebooks. Each figure is the one that its README gives.</summary>
public sealed class SharedCommandCaseTests(SharedCases cases) : IClassFixture<SharedCases>
{
    private const string Ear = "average head.npz --cell-size 2 --axis-order xyz --tissues tissues.csv --exclude Ear";

    [SkippableTheory]
    [InlineData("coarsen-hot-spot", "average tip.h5 --resolution 1.5", 29.25, 4.824, 0.03)]
    [InlineData("coarsen-hot-spot", "average tip.h5 --resolution 2", 29.25, 4.824, 0.03)]
    [InlineData("coarsen-hot-spot", "average tip.h5 --resolution 3", 29.25, 4.824, 0.03)]
    [InlineData("interface-overshoot", "average exact_1.h5 --resolution 0.5", 0.3097, 0.2213, 0.01)]
    [InlineData("interface-overshoot", "average exact_2.h5 --resolution 0.5", 0.3097, 0.2213, 0.03)]
    [InlineData("points-on-phantom-faces", "average box.fld --density 1000 --points nodes", 1.60826, 0.93894, 0.01)]
    [InlineData("points-on-phantom-faces", "average box.fld --materials phantom.npz --axis-order xyz --resolution 0.5", 1.60826, 0.93894, 0.01)]
    [InlineData("scans-refused", "scan jitter.csv", 1.889, 1.088, 1e-3)]
    [InlineData("scans-refused", "scan negative.csv", 1.889, 1.088, 1e-3)]
    public void A_case_gives_its_peaks_without_a_warning(string name, string words, double at1g, double at10g, double tolerance)
    {
        JsonElement result = cases.Run(name, words).Succeeded().Json;

        Close.Relative(at1g, result.Number("averages.0.peak_sar_w_kg"), tolerance);
        Close.Relative(at10g, result.Number("averages.1.peak_sar_w_kg"), tolerance);
        Assert.Empty(result.Texts("warning_codes").Except(["peak-at-grid-edge"]));
    }

    [SkippableTheory]
    [InlineData("channels-split", "multiband one.toml", "exceeded", "")]
    [InlineData("channels-split", "multiband split.toml", "inconclusive", "channels-not-combined")]
    [InlineData("fcc-scan-grid", "scan zoom.csv --frequency 2450 --limit fcc", "within", "lateral-steps-too-coarse scan-too-small")]
    [InlineData("excluded-ear", $"{Ear} --mass 10 --frequency 0.085 --limit icnirp", "within", "frequency-below-range")]
    [InlineData("excluded-ear", $"{Ear} --mass 10 --frequency 6.78 --limit icnirp", "within", "induced-field-not-judged")]
    [InlineData("method4-overrules-method3", "multiband before.toml", "exceeded", "")]
    [InlineData("method4-overrules-method3", "multiband after.toml", "inconclusive", "volume-misses-peak")]
    [InlineData("reversed-depth", "scan flip.csv --frequency 1950 --limit fcc", "inconclusive", "depth-reversed")]
    [InlineData("volume-at-half-power", "multiband hot.toml", "exceeded", "")]
    [InlineData("volume-at-half-power", "multiband hot_half.toml", "inconclusive", "volume-mismatch")]
    [InlineData("scans-refused", "multiband corners.toml", "within", "")]
    public void A_case_gets_its_verdict_and_just_its_warnings(string name, string words, string verdict, string codes)
    {
        JsonElement result = cases.Run(name, words).Exited(verdict == "within" ? 0 : 1).Json;

        Assert.Equal(verdict, result.Text("limit.verdict"));
        Assert.Equal(codes.Split(' ', StringSplitOptions.RemoveEmptyEntries), result.Texts("warning_codes").Distinct());
    }

    [SkippableFact]
    public void The_grid_for_method_4_covers_the_cube_of_method_3() =>
        Assert.Equal([45, 45], cases.Run("method4-overrules-method3", "multiband before.toml").Json.Numbers("proposed_grid.last_mm")[..2]);

    [SkippableFact]
    public void A_dropped_reading_is_named() =>
        Assert.Contains("(5, 5, 9)", Assert.Single(cases.Run("scan-dropout", "scan dropout.csv --frequency 1950").Json.Texts("warnings")));

    [SkippableFact]
    public void A_verdict_names_the_excluded_ear() =>
        Assert.Contains(cases.Run("excluded-ear", $"{Ear} --limit fcc").Succeeded().Json.Texts("limit.not_judged"), text => text.Contains("Ear"));

    [SkippableFact]
    public void Matrices_keep_a_frequency_above_6_GHz()
    {
        cases.Run("above-6ghz-matrices", "matrices f28.h5 --mass 10 --margin 5 -o ./m.h5").Succeeded();

        JsonElement result = cases.Run("above-6ghz-matrices", "worst-case m.h5 --total-power 1 --limit icnirp").Json;

        Assert.Equal(["matrices-are-bounds", "frequency-above-range"], result.Texts("warning_codes"));
    }

    [SkippableFact]
    public void A_batch_of_unnormalised_fields_does_not_pass()
    {
        string ports = Path.Combine(Needs.Shared("data/openems-head"), "port");

        Outcome run = cases.Run("batch-hides-warnings", $"batch '{ports}1.h5' '{ports}2.h5' -o ./res -- average --mass 10 --limit icnirp", json: false);

        Assert.Contains("0 within the limit, 0 exceeded, 2 inconclusive", run.Exited(1).Out);
        Assert.Contains("fields-unnormalised (2)", run.Out);
    }

    [Fact]
    public void A_scaled_scan_shows_both_powers_and_the_reading_as_measured()
    {
        string zoom = Path.Combine(Needs.RepositoryRoot, "data", "study", "1950_zoom.csv");

        string text = Sargpu.Run("scan", zoom, "--power", "0.25", "--source-power", "0.1", "--frequency", "1950").Succeeded().Out;

        Assert.All(["from 0.1 W as scanned to 0.25 W", "2.201 W/kg as measured", "1950 MHz"], phrase => Assert.Contains(phrase, text));
    }

    [SkippableTheory]
    [InlineData("rotated.csv", "rotated")]
    [InlineData("curved.csv", "curved")]
    public void A_scan_that_is_not_a_flat_grid_is_told_so(string file, string cause) => cases.Run("scans-refused", $"scan {file}").Refused(cause);

    [SkippableTheory]
    [InlineData("complex.csv", "0.averages.1", 4.244)]
    [InlineData("re_im.csv", "0.averages.1", 4.244)]
    [InlineData("amplitude.csv", "0.averages.1", 4.244)]
    [InlineData("dbm.csv", "0.averages.1", 4.244)]
    [InlineData("phases_only.csv --total-power 4", "0.averages.1", 16.98)]
    [InlineData("W.npy", "35.averages.0", 25.64)]
    public void Each_form_of_a_codebook_gives_its_peak(string codebook, string average, double sarWKg)
    {
        JsonElement result = cases.Run("codebook-forms", $"sweep '{Sample.Head}' --codebook {codebook}").Succeeded().Json;

        Close.Relative(sarWKg, result.Number($"excitations.{average}.peak_sar_w_kg"), 3e-4);
    }

    [SkippableFact]
    public void Another_tools_matrices_give_their_largest_eigenvalue() =>
        Assert.Contains("0.94382", cases.Run("vop-mat", "worst-case vops.mat --total-power 1", json: false).Succeeded().Out);
}
