using SarGpu.Compute.Averaging;
using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Backends.Cpu;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Tests.Resample;

/// <summary>The truth is the same exact wave, sampled at 0.5 mm.</summary>
public class ExactFieldTests
{
    private static readonly Dictionary<string, LayeredWave> Waves = new()
    {
        ["near field, 2450"] = new(2.45, 150, new(38, 1.46, 1109, 2), new(5.28, 0.105, 911, 4), new(52.7, 1.74, 1090, 0)),
        ["skull, 2450"] = new(
            2.45, 25, new(38, 1.46, 1109, 4), new(11.4, 0.394, 1908, 4), new(66.2, 3.46, 1007, 2), new(42.5, 1.51, 1046, 0)),
        ["fat first, 900"] = new(0.9, 90, new(5.46, 0.051, 911, 2), new(55, 0.943, 1090, 6), new(12.5, 0.143, 1908, 0)),
        ["trunk, 5800"] = new(5.8, 60, new(35.1, 3.72, 1109, 2), new(4.95, 0.293, 911, 4), new(48.5, 4.96, 1090, 0)),
    };

    private static AverageSummary Average(Volume volume, double? resolutionMm = null)
    {
        using var backend = new CpuBackend();
        var scene = Scene.Create([volume], null, new Resampling(resolutionMm / 1000));
        return AverageJob.Run(scene, backend, new AveragingPass([1e-3, 1e-2]) { PeaksOnly = true });
    }

    private static double[] Peaks(AverageSummary summary) => [.. summary.Result.Averages.Select(average => average.Peak.Value.AverageWKg)];

    private static string[] Codes(AverageSummary summary) => summary.Input.Warnings(summary.Totals, summary.Result.Averages).Codes();

    // The field at 2 mm, as a reader gives it the body at 0.5 mm.
    private static Volume WithFinerBody(LayeredWave wave)
    {
        (Volume field, Volume body) = (wave.On(2), wave.On(0.5));
        return field with { Finer = new FinerMaterials(body.Grid, body.Density, ((FieldSource)body.Sources[0]).Conductivity, null) };
    }

    [Theory]
    [InlineData("near field, 2450", false)]
    [InlineData("near field, 2450", true)]
    [InlineData("skull, 2450", false)]
    [InlineData("fat first, 900", false)]
    public void Peaks_come_within_one_percent_from_1_mm_and_three_from_2_mm(string name, bool sarAlone)
    {
        AverageSummary truth = Average(Waves[name].On(0.5, sarAlone));
        foreach ((double stepMm, double allowed) in new[] { (1.0, 0.01), (2.0, 0.03) })
        {
            AverageSummary resampled = Average(Waves[name].On(stepMm, sarAlone), 0.5);

            Assert.All(Peaks(truth).Zip(Peaks(resampled)), peak => Close.Relative(peak.First, peak.Second, allowed));
            Assert.InRange(resampled.Result.PeakLocalSarWKg / truth.Result.PeakLocalSarWKg, 0.8, 1.2);
            Assert.True(stepMm == 2 && name != "fat first, 900" || Codes(resampled) is []);
        }
    }

    [Fact]
    public void Under_four_cells_a_wavelength_the_input_is_called_too_coarse()
    {
        LayeredWave wave = Waves["trunk, 5800"];
        AverageSummary truth = Average(wave.On(0.5)), fine = Average(wave.On(1), 0.5), coarse = Average(wave.On(2), 0.5);

        Close.Relative(Peaks(truth)[0], Peaks(fine)[0], 0.015);
        Assert.Equal(["input-too-coarse"], Codes(coarse));
        Assert.InRange(coarse.Result.PeakLocalSarWKg / truth.Result.PeakLocalSarWKg, 0.7, 1.2);
    }

    [Theory]
    [InlineData("near field, 2450", 0.6)]
    [InlineData("near field, 2450", 0.75)]
    [InlineData("skull, 2450", 0.75)]
    [InlineData("trunk, 5800", 0.8)]
    public void Cells_that_move_an_interface_are_warned_of(string name, double resolutionMm)
    {
        AverageSummary truth = Average(Waves[name].On(0.5)), moved = Average(Waves[name].On(1), resolutionMm);

        Assert.InRange(Math.Abs((Peaks(moved)[0] / Peaks(truth)[0]) - 1), 0.03, 0.1);
        Assert.Equal(["interfaces-moved"], Codes(moved));
    }

    [Theory]
    [InlineData(2.5, 5)]
    [InlineData(1.5, 3.5)]
    [InlineData(3, 4)]
    public void Finer_materials_put_the_interfaces_back_even_where_a_sample_lies_on_one(double skinMm, double fatMm)
    {
        var wave = new LayeredWave(0.9, 100, new(41.4, 0.867, 1109, skinMm), new(5.46, 0.051, 911, fatMm), new(55, 0.943, 1090, 0));

        AverageSummary truth = Average(wave.On(0.5)), resampled = Average(WithFinerBody(wave), 0.5);

        Close.Relative(truth.Result.TissueMassKg, resampled.Result.TissueMassKg, 1e-6);
        Assert.All(Peaks(truth).Zip(Peaks(resampled)), peak => Close.Relative(peak.First, peak.Second, 0.015));
        Assert.Empty(Codes(resampled));
    }

    [Fact]
    public void A_layer_that_no_sample_lies_in_is_warned_of()
    {
        var wave = new LayeredWave(0.9, 100, new(41.4, 0.867, 1109, 0.5), new(5.46, 0.051, 911, 4), new(55, 0.943, 1090, 0));

        Assert.Equal(["layers-unsampled"], Codes(Average(WithFinerBody(wave), 0.5)));
    }
}
