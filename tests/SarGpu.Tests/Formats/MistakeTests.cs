using System.Globalization;
using System.Numerics;
using System.Text.Json;
using PureHDF;
using SarGpu.Compute.Model;

namespace SarGpu.Tests.Formats;

/// <summary>A sound volume just over its limit never ends in a plain pass when one mistake is made that its data can reveal.</summary>
public sealed class MistakeTests : IDisposable
{
    private const double LimitWKg = 1.6;

    private static readonly Grid Grid = TestVolumes.Uniform(14, 13, 12, 2);

    private static readonly Dictionary<string, Func<Run, Run>> Mistakes = new()
    {
        ["a wire counts as tissue"] = run => run.Filled(run.IsInGroove, 8960, 5.8e7),
        ["a wire counts as tissue in SAR"] = run => run.Filled(run.IsInGroove, 8960, 5.8e7) with { IsSar = true },
        ["a light metal counts as tissue"] = run => run.Filled(run.IsInGroove, 2700, 3.5e7),
        ["a shell counts as tissue"] = run => run.Filled((_, _, _) => true, 1400, 0),
        ["a shell counts as tissue in SAR"] = run => run.Filled((_, _, _) => true, 1400, 0) with { IsSar = true },
        ["air counts as tissue"] = run => run with { HasDensity = false },
        ["air counts as tissue in SAR"] = run => run with { HasDensity = false, IsSar = true },
        ["the density is in g/cm³"] = run => run with { DensityUnit = 1e3, IsSar = true },
        ["the density is a thousand times too high"] = run => run with { DensityUnit = 1e-3 },
        ["millimetres are taken for metres"] = run => run with { EdgeUnit = 1e-3 },
        ["SAR is packed"] = run => run with { IsSar = true, ValueUnit = 10, Attribute = ("scale_factor", 10.0) },
        ["SAR has a scale of its own"] = run => run with { IsSar = true, ValueUnit = 10, Attribute = ("scale", 10.0) },
        ["the field is in another unit"] = run => run with { ValueUnit = 1e3, Attribute = ("units", "kV/m") },
        ["power density is taken for SAR"] = run => run with { IsSar = true, ValueUnit = 1e-3 },
        ["the field is not normalised"] = run => run with { ValueUnit = 1e13 },
        ["only the real part is saved"] = run => run with { Saved = value => value.Real },
        ["only magnitudes are saved"] = run => run with { Saved = value => value.Magnitude },
        ["the phases are in radians"] = run => run with { PhaseUnitDeg = 180 / Math.PI },
        ["the files come in text order"] = run => run with { Order = [0, 2, 1] },
    };

    private readonly Scratch scratch = new();

    public static TheoryData<string> Names => [.. Mistakes.Keys];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void One_mistake_never_turns_an_excess_into_a_pass(string mistake)
    {
        int seeds = int.Parse(Environment.GetEnvironmentVariable("SARGPU_SEEDS") ?? "2", CultureInfo.InvariantCulture);
        for (int seed = 0; seed < seeds; seed++)
        {
            var random = new Random((100 * seed) + mistake.Length);
            var sound = Run.Draw(random);
            double excess = 1.002 + (0.2 * Math.Pow(random.NextDouble(), 3));
            sound = sound with { Gain = Math.Sqrt(excess * LimitWKg / Average(sound).Json.Number("limit.sar_w_kg")) };

            Outcome outcome = Average(Mistakes[mistake](sound));

            Assert.True(outcome.Status == 2 || outcome.Json.Text("limit.verdict") != "within", $"Seed {seed} passes:\n{outcome.Out}");
        }
    }

    [Theory]
    [InlineData("a light metal counts as tissue", "metal-counted-as-tissue")]
    [InlineData("a shell counts as tissue", "lossless-counted-as-tissue")]
    [InlineData("the phases are in radians", "phases-look-like-radians")]
    [InlineData("the files come in text order", "sources-in-text-order")]
    public void A_pass_is_withheld_only_if_the_other_reading_exceeds_the_limit(string mistake, string code)
    {
        double PeakWKg(Run run) => Average(run).Json.Number("limit.sar_w_kg");
        Run sound = Enumerable.Range(1, 20).Select(seed => Run.Draw(new Random(seed))).First(run => PeakWKg(Mistakes[mistake](run)) < 0.998 * PeakWKg(run));
        JsonElement exact = Average(sound).Json;
        Assert.Empty(exact.Texts("warnings"));
        Run At(double share) => Mistakes[mistake](sound with { Gain = Math.Sqrt(share * LimitWKg / exact.Number("limit.sar_w_kg")) });

        JsonElement over = Average(At(1.001)).Exited(1).Json, under = Average(At(0.999)).Succeeded().Json;

        Assert.Equal("inconclusive", over.Text("limit.verdict"));
        Assert.Equal([code], over.Texts("limit.doubts"));
        Assert.Contains(code, under.Texts("warning_codes"));
        Average(At(1.001), "--shard", "0/2", "-o", scratch["a.h5"]).Succeeded();
        Average(At(1.001), "--shard", "1/2", "-o", scratch["b.h5"]).Succeeded();
        Assert.Equal([code], Sargpu.Run("merge", scratch["a.h5"], scratch["b.h5"], "--json").Exited(1).Json.Texts("limit.doubts"));
    }

    private Outcome Average(Run run, params string[] more)
    {
        string[] names = ["port1.h5", "port2.h5", "port10.h5"];
        string[] words = run.IsSar
            ? [run.Write(scratch["sar.h5"], null)]
            : [
                .. run.Order.Select(port => run.Write(scratch[names[port]], port)),
                "--phase", string.Join(',', run.PhasesDeg.Select(phaseDeg => $"{phaseDeg / run.PhaseUnitDeg:R}")),
            ];
        string[] density = run.HasDensity ? [] : ["--density", "1000"];
        return Sargpu.Run(["average", .. words, .. density, "--mass", "1", "--limit", "fcc", "--backend", "cpu", "--json", .. more]);
    }

    /// <summary>A block of tissue in air under three decaying waves, which the right phases focus on a groove in its low-x face.</summary>
    private sealed record Run(double DepthMm, double WaveRadMm, double SpotYMm, double[] PhasesDeg)
    {
        public double Gain { get; init; } = 1;

        public Func<double, double, double, bool> IsFilled { get; init; } = (_, _, _) => false;

        public (double DensityKgM3, double ConductivitySM) Filling { get; init; }

        public bool IsSar { get; init; }

        public bool HasDensity { get; init; } = true;

        /// <summary>What a stored 1 stands for, in SI units.</summary>
        public double DensityUnit { get; init; } = 1;

        public double EdgeUnit { get; init; } = 1;

        public double ValueUnit { get; init; } = 1;

        public double PhaseUnitDeg { get; init; } = 1;

        public (string Name, object Value)? Attribute { get; init; }

        public Func<Complex, Complex> Saved { get; init; } = value => value;

        public int[] Order { get; init; } = [0, 1, 2];

        public static Run Draw(Random random)
        {
            double Between(double low, double high) => low + ((high - low) * random.NextDouble());
            return new Run(Between(6, 25), Between(0.15, 0.5), Between(9, 17), [0, Between(60, 170), Between(-170, -60)]);
        }

        public bool IsInGroove(double x, double y, double z) => x < 12 && Math.Abs(y - SpotYMm) < 1;

        public Run Filled(Func<double, double, double, bool> isFilled, double densityKgM3, double conductivitySM) =>
            this with { IsFilled = isFilled, Filling = (densityKgM3, conductivitySM) };

        /// <param name="path">The file.</param>
        /// <param name="port">Whose field to save; null saves the SAR of their sum.</param>
        public string Write(string path, int? port)
        {
            ulong[] shape = [(ulong)Grid.X.Count, (ulong)Grid.Y.Count, (ulong)Grid.Z.Count];
            H5Dataset Cells(Func<double, double, double, double> at) => new(TestVolumes.Sample(Grid, (x, y, z) => (float)at(x, y, z)), fileDims: shape);
            Phasor[] Component(int axis) => TestVolumes.Sample(Grid, (x, y, z) => Phasor.Of(Saved(Field(port.Value, axis, x, y, z)) / ValueUnit));
            H5Dataset values = port is null
                ? Cells((x, y, z) => Sar(x, y, z) / ValueUnit)
                : new H5Dataset(Enumerable.Range(0, 3).SelectMany(Component).ToArray(), fileDims: [3, .. shape]);
            values.Attributes = Attribute is var (name, value) ? new() { [name] = value } : [];
            var file = new H5File
            {
                [port is null ? "sar" : "e_field"] = values,
                ["conductivity"] = Cells((x, y, z) => Materials(x, y, z).ConductivitySM),
                Attributes = new() { ["format"] = "sargpu", ["version"] = 1, ["amplitude"] = "rms" },
            };
            if (port is null)
            {
                file.Remove("conductivity");
            }

            if (HasDensity)
            {
                file["density"] = Cells((x, y, z) => Materials(x, y, z).DensityKgM3 / DensityUnit);
            }

            for (int axis = 0; axis < 3; axis++)
            {
                file[$"{"xyz"[axis]}_edges"] = Array.ConvertAll(Grid[axis].EdgesM, edgeM => edgeM / EdgeUnit);
            }

            file.Write(path);
            return path;
        }

        private bool IsTissue(double x, double y, double z) => x is > 4 and < 26 && y is > 2 and < 24 && z is > 2 and < 22 && !IsInGroove(x, y, z);

        private (double DensityKgM3, double ConductivitySM) Materials(double x, double y, double z) =>
            IsTissue(x, y, z) ? (1000, x < 8 ? 1.2 : 1.5) : IsFilled(x, y, z) ? Filling : (0, 0);

        private Complex Field(int port, int axis, double x, double y, double z) => !IsTissue(x, y, z) ? 0 : Complex.FromPolarCoordinates(
            Gain * (10 + (5 * axis)) * Math.Exp((-x / DepthMm) - ((Math.Pow(y - SpotYMm, 2) + Math.Pow(z - 12, 2)) / 150)),
            (-WaveRadMm * x) + axis - double.DegreesToRadians(PhasesDeg[port]));

        private double Sar(double x, double y, double z)
        {
            Complex Sum(int axis) => Enumerable.Range(0, 3).Aggregate(Complex.Zero, (sum, port) =>
                sum + (Field(port, axis, x, y, z) * Complex.FromPolarCoordinates(1, double.DegreesToRadians(PhasesDeg[port]))));
            return IsTissue(x, y, z) ? Materials(x, y, z).ConductivitySM / 1000 * Enumerable.Range(0, 3).Sum(axis => Math.Pow(Sum(axis).Magnitude, 2)) : 0;
        }
    }

    private struct Phasor
    {
        public float Real;
        public float Imag;

        public static Phasor Of(Complex value) => new() { Real = (float)value.Real, Imag = (float)value.Imaginary };
    }
}
