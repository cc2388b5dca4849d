using MathNet.Numerics.Distributions;
using SarGpu.Compute.Model;
using SarGpu.Compute.Multiband;
using SarGpu.Compute.Scans;
using static SarGpu.Tests.Scans.Lab;

namespace SarGpu.Tests.Scans;

/// <summary>Scans and studies in memory, and the mistakes that can be made in them.</summary>
internal static class Bench
{
    public static Limit Icnirp { get; } = new(Regulation.Icnirp);

    public static Sar Gaussian(double peakWKg, double x0, double y0, double sigma = 14) => (x, y, z) =>
        peakWKg * Math.Exp((-(Math.Pow(x - x0, 2) + Math.Pow(y - y0, 2)) / (2 * sigma * sigma)) - (z / 11));

    public static Scan Measure(Sar sar, double[] xs, double[] ys, double[] zs) =>
        new("scan", xs, ys, zs, [.. from x in xs from y in ys from z in zs select sar(x, y, z)]);

    public static Scan AreaOf(Sar sar, int points = 7) =>
        Measure(sar, Around(0, 15, points), Around(0, 15, points), [4]) with { Name = "area" };

    public static Scan ZoomOf(Sar sar, double x0 = 0, double y0 = 0) =>
        Measure(sar, Around(x0, 5, 7), Around(y0, 5, 7), Steps(4, 5, 7)) with { Name = "zoom" };

    public static Scan VolumeOf(Sar sar, int points = 11) =>
        Measure(sar, Around(0, 5, points), Around(0, 5, points), Steps(4, 5, 7)) with { Name = "volume" };

    public static Measurement Everything(Sar sar, double x0 = 0, double y0 = 0) =>
        new() { Area = AreaOf(sar), Zooms = [ZoomOf(sar, x0, y0)], Volume = VolumeOf(sar) };

    public static Scan Reversed(this Scan scan) =>
        scan with { SarWKg = [.. scan.SarWKg.Chunk(scan.DepthsMm.Length).SelectMany(Enumerable.Reverse)] };

    /// <summary>With the readings at some points multiplied by a factor.</summary>
    public static Scan Dropped(this Scan scan, Func<double, double, double, bool> at, double factor = 0) => scan with
    {
        SarWKg = [.. scan.SarWKg.Zip(
            Measure((x, y, z) => at(x, y, z) ? factor : 1, scan.XMm, scan.YMm, scan.DepthsMm).SarWKg, (a, b) => a * b)],
    };

    public static Scan Noisy(this Scan scan, Random random, double share, double floorWKg = 0) => scan with
    {
        SarWKg = Array.ConvertAll(scan.SarWKg,
            sar => Math.Max(0, (sar * Normal.Sample(random, 1, share)) + Normal.Sample(random, 0, floorWKg))),
    };

    public static Measurement Each(this Measurement measurement, Func<Scan, Scan> change) =>
        measurement.WithScans([.. measurement.Scans.Select(change)]);

    public static BandTest Band(int number, Measurement measurement, AntennaGroup? group = null) =>
        new(new Band(
            $"band {number}", Liquid.Head(1950e6 + (number * 250e6)), ChannelPlan.Unnamed), "centre", measurement, group);

    public static Condition Together(string name, params Measurement[] bands) =>
        new(name, name, [.. bands.Select((band, n) => Band(n, band))]);

    public static AssessedStudy Assess(params Condition[] conditions) => Assess(Icnirp, conditions);

    public static AssessedStudy Assess(Limit limit, params Condition[] conditions) =>
        Assessment.Run(new Study("study", conditions) { Limit = limit }, null);

    public static AssessedStudy Assess(params Measurement[] bands) => Assess(Together("all", bands));

    public static ScanPeaks Judge(Scan scan, Limit? limit = null) =>
        ScanPeaks.Of(scan, [0.001, 0.01], 1950e6, limit ?? Icnirp);
}
