using SarGpu.Compute.Model;
using SarGpu.Compute.Multiband;
using SarGpu.Compute.Scans;
using static SarGpu.Tests.Scans.Bench;
using static SarGpu.Tests.Scans.Lab;

namespace SarGpu.Tests.Scans;

/// <summary>
/// Seeded studies with 2 % of noise, whose true peak is known by quadrature, with and without one mistake.
/// </summary>
public sealed class MistakeTests
{
    /// <summary>For each kind of mistake. The variable asks for a longer run.</summary>
    private static readonly int Trials = int.Parse(Environment.GetEnvironmentVariable("SARGPU_MISTAKES") ?? "4", null);

    /// <summary>Each takes a band's measurement, its field and the place of its peak.</summary>
    private static readonly Dictionary<string, Func<Measurement, Source, Random, Measurement>> Mistakes = new()
    {
        ["none"] = (band, _, _) => band,
        ["one scan at a lower power"] = (band, _, random) =>
            OneOf(band, random, scan => scan.Scaled(Between(random, 0.001, 0.8))),
        ["one scan with the device off"] = (band, _, random) =>
            OneOf(band, random, scan => scan.Scaled(0).Noisy(random, 0, 0.001 * random.Next(2))),
        ["one depth reversed"] = (band, _, random) => OneOf(band, random, scan => scan.Reversed()),
        ["every depth reversed"] = (band, _, _) => band.Each(scan => scan.Reversed()),
        ["a dropped reading"] = (band, source, random) => OneOf(band, random, scan => scan.Dropped(
            (x, y, z) => Math.Abs(x - source.X0) <= scan.LateralStepMm / 2
                && Math.Abs(y - source.Y0) <= scan.LateralStepMm / 2 && z == 4)),
        ["a lost plane"] = (band, _, random) => OneOf(band, random, scan => scan.Dropped((_, _, z) => z == 4)),
        ["a stated value too low"] = (band, _, random) =>
            band with { Sar1gWKg = Between(random, 0, 0.3), Sar10gWKg = 0.1 },
        ["a zoom scan beside the peak"] = (band, source, random) => band.Zooms.Count == 0 ? band : band with
        {
            Zooms = [ZoomOf(source.Sar, source.X0 + Between(random, 8, 22), source.Y0 - Between(random, 0, 15))
                .Noisy(random, 0.02)],
        },
        ["a lone zoom scan, reversed"] = (_, source, random) => Lone(source, random, 0, scan => scan.Reversed()),
        ["a lone zoom scan, off the peak"] = (_, source, random) =>
            Lone(source, random, Between(random, 5, 25), scan => scan),
        ["a lone zoom scan with a dropped reading"] = (_, source, random) =>
            Lone(source, random, 0,
                scan => scan.Dropped((x, y, z) => (x, y, z) == (source.X0, source.Y0, 4), Between(random, 0, 0.5))),
        ["a device that moved"] = (band, source, random) => band.Volume is null
            ? band
            : band with { Volume = VolumeOf((x, y, z) => source.Sar(x - 12, y + 6, z)).Noisy(random, 0.02) },
    };

    public static TheoryData<string> Kinds => [.. Mistakes.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_study_over_its_limit_never_passes_with_one_mistake_in_it(string kind)
    {
        for (int seed = 0; seed < Trials; seed++)
        {
            var random = new Random((1000 * seed) + kind.Length);
            (Source[] sources, Measurement[] sound, Limit limit) = Draw(random, Between(random, 1.06, 1.5));
            int wrong = random.Next(sources.Length);
            Measurement[] bands =
                [.. sound.Select((band, n) => n == wrong ? Mistakes[kind](band, sources[n], random) : band)];

            Verdict verdict = Assess(limit, Together("all", bands)).Verdict!;

            Assert.True(verdict.Finding != Finding.Within, $"seed {seed}: {verdict}");
        }
    }

    [Fact]
    public void A_sound_study_within_its_limit_passes_without_a_warning()
    {
        for (int seed = 0; seed < 3 * Trials; seed++)
        {
            var random = new Random(seed);
            (_, Measurement[] bands, Limit limit) = Draw(random, Between(random, 0.01, 0.95));

            AssessedStudy study = Assess(limit, Together("all", bands));

            Assert.True(study.Warnings.Count == 0, $"seed {seed}: {string.Join('\n', study.Warnings)}");
            Assert.NotEqual(Finding.Inconclusive, study.Verdict!.Finding);
        }
    }

    [Theory]
    [InlineData(0, 0.0012)]
    [InlineData(0, 0.005)]
    [InlineData(0.02, 0.0012)]
    [InlineData(0.1, 0.003)]
    public void A_band_at_the_noise_floor_beside_a_strong_one_brings_no_doubt(double peakWKg, double floorWKg)
    {
        for (int seed = 0; seed < Trials; seed++)
        {
            var random = new Random(seed);
            Measurement faint = Everything(Gaussian(peakWKg, 0, 0)).Each(scan => scan.Noisy(random, 0.02, floorWKg));

            AssessedStudy study = Assess(Everything(Spot(0, 0, 1.7)), faint);

            Assert.True(study.Verdict!.Finding == Finding.Within, $"seed {seed}: {study.Verdict}");
            Assert.All(study.Warnings, warning =>
                Assert.Matches("touches the side|too coarse for this peak|has no zoom scan", warning.Text));
        }
    }

    [Fact]
    public void A_mistake_in_one_antenna_of_a_group_gives_no_pass()
    {
        // Each gives 0.14 W/kg as scanned and 0.56 at its power, so together (2 √0.56)² = 2.24.
        Measurement sound = Everything(Spot(0, 0, 0.14));
        foreach (Measurement wrong in new[] { sound with { Volume = sound.Volume!.Scaled(0.5) },
            sound.Each(scan => scan.Reversed()) })
        {
            var group = new AntennaGroup([new Antenna(sound, PowerRatio: 4), new Antenna(wrong, PowerRatio: 4)]);

            Assert.Equal(Finding.Inconclusive, Assess(
                new Condition("all", "", [Band(0, new Measurement(), group)])).Verdict!.Finding);
        }
    }

    private static double Between(Random random, double low, double high) => low + ((high - low) * random.NextDouble());

    private static Measurement Lone(Source source, Random random, double offMm, Func<Scan, Scan> change) =>
        new() { Zooms = [change(ZoomOf(source.Sar, source.X0 + offMm, source.Y0).Noisy(random, 0.02))] };

    private static Measurement OneOf(Measurement band, Random random, Func<Scan, Scan> change)
    {
        Scan wrong = band.Scans.ElementAt(random.Next(band.Scans.Count()));
        return band.Each(scan => ReferenceEquals(scan, wrong) ? change(scan) : scan);
    }

    /// <summary>
    /// One to three bands, each with at least two kinds of scan, that give this share of the limit near their middle.
    /// </summary>
    private static (Source[] Sources, Measurement[] Bands, Limit Limit) Draw(Random random, double shareOfLimit)
    {
        var limit = new Limit(random.Next(2) == 0 ? Regulation.Icnirp : Regulation.Ised);
        Source[] shapes = [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => Source.Draw(random))];
        double side = limit.MassKg == 0.01 ? Side10gMm : 10;
        double peakWKg = CubeMean((x, y, z) =>
            shapes.Sum(shape => shape.Sar(x, y, z)), shapes.Average(s => s.X0), shapes.Average(s => s.Y0), side);
        Source[] sources =
            [.. shapes.Select(shape => shape with { PeakWKg = shape.PeakWKg * shareOfLimit * limit.SarWKg / peakWKg })];
        return (sources, Array.ConvertAll(sources, Measured), limit);

        Measurement Measured(Source source)
        {
            Measurement all = Everything(source.Sar, source.X0, source.Y0).Each(scan => scan.Noisy(random, 0.02));
            return random.Next(6) switch
            {
                0 => all with { Area = null },
                1 => all with { Zooms = [] },
                2 => all with { Volume = null },
                _ => all,
            };
        }
    }

    /// <summary>A peak that is Gaussian, or has the long tails of an antenna close to the shell.</summary>
    private sealed record Source(double PeakWKg, double X0, double Y0, double WidthMm, double DecayMm, bool HasTails)
    {
        public static Source Draw(Random random) => new(
            Between(random, 0.3, 1), Between(random, -7, 7), Between(random, -7, 7), Between(random, 10, 18), Between(
                random, 8, 18), random.Next(2) == 0);

        public double Sar(double x, double y, double z)
        {
            double square = (Math.Pow(x - X0, 2) + Math.Pow(y - Y0, 2)) / (2 * WidthMm * WidthMm);
            return PeakWKg * Math.Exp(-z / DecayMm) * (HasTails ? 1 / (1 + square) : Math.Exp(-square));
        }
    }
}
