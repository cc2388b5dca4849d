using System.Numerics;
using System.Text.Json;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Mimo.Studies;
using SarGpu.Formats.Mimo;

namespace SarGpu.Tests.Mimo;

/// <summary>The values for given matrices were computed apart from this code. Random bodies are held to the reference back end.</summary>
public sealed class BestDriveTests : IDisposable
{
    private readonly MimoFiles files = new();

    /// <summary><c>SARGPU_BODIES</c> asks for more than the usual few.</summary>
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, int.TryParse(Environment.GetEnvironmentVariable("SARGPU_BODIES"), out int count) ? count : 6)];

    public void Dispose() => files.Dispose();

    [Theory]
    [InlineData("1,1,1,1", 5.423729, 7.543086, 2)]
    [InlineData("re_1,im_1,re_2,im_2,re_3,im_3,re_4,im_4\n1,0,0,1,0,1,1,0", 4, 7.330526, 2)]
    [InlineData("(1+0j)\n(0+1j)\n(-1+0j)\n(0-1j)", 1.675393, 2.000431, 1.0353)]
    public void A_published_matrix_has_its_optimum_and_back_offs(string channel, double adaptive, double gain, double powerW)
    {
        JsonElement best = Toeplitz(channel).Succeeded().Json;
        Close.Relative(1.629518, best.Number("worst_case_backoff_gain"), 3e-5);
        Close.Relative(adaptive, best.Number("adaptive_backoff_gain"), 3e-5);
        Close.Relative(gain, best.Number("gain"), 3e-5);
        Assert.InRange(best.Number("gain_upper_bound"), gain - 1e-6, gain * 1.00003);
        Close.Relative(powerW, best.Numbers("power_w").Sum(), 1e-4);
    }

    [Fact]
    public void Four_streams_have_their_best_rate()
    {
        JsonElement best = Toeplitz("1,0,0,0\n0,1,0,0\n0,0,1,0\n0,0,0,1", "--noise", "0.1").Succeeded().Json;
        Close.Relative(9.650133, best.Number("rate_bit_s_hz"), 1e-5);
        Close.Relative(7.229420, best.Number("adaptive_backoff_rate_bit_s_hz"), 1e-5);
        Assert.Equal(4, best.At("streams").GetArrayLength());
    }

    [SkippableFact]
    public void The_eight_port_set_has_its_optimum_and_back_offs()
    {
        JsonElement best = Sargpu.Json(
            "best-drive", MimoFiles.EightPorts, "--channel", files.Text("h.csv", "1 1 1 1 1 1 1 1"), "--total-power", "1", "--sar-limit", "0.25");
        Close.Relative(0.7797, best.Number("worst_case_backoff_gain"), 3e-5);
        Close.Relative(5.044263, best.Number("adaptive_backoff_gain"), 3e-5);
        Assert.InRange(best.Number("gain"), 7.7664, 7.7694);
    }

    [Fact]
    public void A_channel_or_a_limit_that_does_not_fit_is_refused()
    {
        Toeplitz("1,1,1").Refused("h.csv, line 1", "3 numbers", "4 sources");
        Toeplitz("1,1,1,1\n1,0,0,0").Refused("h.csv", "--noise");
        Toeplitz("rx,h1,h2,h3,h4\na,1,1,1,1\nTotal,1,1,1,1", "--noise", "1").Refused("h.csv, line 3", "row of totals");
        Toeplitz("0,0,0,0").Refused("h.csv", "it is 0");
        Toeplitz("1,1,1,1", "--limit", "fcc").Refused("one of them");
        Toeplitz("1,1,1,1", "--power-reference", "accepted").Refused("--s-parameters");
    }

    [Fact]
    public void The_covariance_that_is_written_keeps_the_limit_in_an_average()
    {
        string channel = files.Text("h.csv", "1,1j,-1,0.5\n0.3,1,0,-1j"), covariance = files["r.csv"];
        JsonElement best = Sargpu.Json(
            "best-drive", Sample.Head, "--channel", channel, "--noise", "0.01", "--total-power", "1", "--limit", "icnirp", "--mass", "10", "-o", covariance);
        JsonElement replayed = Sargpu.Json("average", Sample.Head, "--covariance", covariance, "--limit", "icnirp", "--mass", "10");
        Close.Relative(best.Number("averages.0.peak_sar_w_kg"), replayed.Number("averages.0.peak_sar_w_kg"), 5e-6);
        Assert.InRange(replayed.Number("averages.0.peak_sar_w_kg"), 1.9999, 2);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_best_drive_keeps_its_limits_meets_its_bound_and_is_beaten_by_none(int seed)
    {
        using IBackend backend = TestBackends.Open("cpu");
        var random = new Random(seed);
        var array = new RandomArray(seed, new[] { 13, 2, 4, 7, 1, 4, 3 }[seed % 7]);
        FieldMatrices matrices = array.Matrices(backend);
        int[] masses = seed % 3 == 0 ? [0, 1] : [seed % 2];
        double worstWKg = WorstCase.AtTotalPower(matrices, 2)[masses[0]].Peak.SarWKg;
        Complex[][] channel = [.. Enumerable.Range(0, seed % 2 == 0 ? 1 : random.Next(2, 6)).Select(_ => array.Beam().Amplitudes())];
        channel[0][0] = seed % 4 == 0 && array.Sources > 1 ? 0 : channel[0][0];
        var goal = new DriveGoal(channel, 2, worstWKg * Math.Pow(10, 0.1 - (2.5 * random.NextDouble())), masses)
        {
            NoiseW = channel.Length > 1 || seed % 10 == 0 ? Math.Pow(10, 3 - (7 * random.NextDouble())) : null,
            Accepted = seed % 7 == 5 ? TouchstoneFile.Read(MimoFiles.HeadPorts, 4, null, []).Accepted : null,
            MostPowerW = seed % 5 == 3 ? array.Beam().PowerW : [],
        };
        double Load(Excitation drive, IEnumerable<double> peaksWKg) =>
            Math.Max(goal.PowerLimits().Max(drive.Covariance().Dot), masses.Max(peaksWKg.ElementAt) / goal.LimitWKg);

        BestDrive found = BestDrive.Find(matrices, goal)[0];
        Assert.All([found.Best, found.Adaptive, found.WorstCaseBackOff], rated =>
        {
            Assert.InRange(Load(rated.Drive, array.Truth(rated.Drive.ToDrive())), 0, 1);
            Assert.InRange(rated.Merit, 0, found.Best.Merit);
        });
        Assert.InRange(found.UpperBound, found.Best.Merit, found.Best.Merit * 1.001);

        Excitation[] others = [.. Enumerable.Range(0, 200).Select(n => Excitation.OfLayers("near", [.. found.Best.Drive.Streams().Select(stream =>
            stream.Zip(array.Beam().Amplitudes(), (own, added) => own + (Math.Pow(10, (n / 40.0) - 4) * added)).ToArray())]))];
        Assert.All(Sweep.Run(matrices, others).Beams, beam =>
            Assert.InRange(goal.Merit(beam.Beam.Times(1 / Load(beam.Beam, beam.Peaks.Select(peak => peak.SarWKg)))), 0, found.UpperBound));
    }

    private Outcome Toeplitz(string channel, params string[] more)
    {
        Complex[] first = [1.6, new(0, -1.2), -0.42, 0];
        var q = Hermitian.Of(4, (k, l) => l >= k ? first[l - k] : Complex.Conjugate(first[k - l]));
        return Sargpu.Run(
            ["best-drive", files.Matrix(q.ToArray()), "--channel", files.Text("h.csv", channel), "--total-power", "2", "--sar-limit", "1.6", "--json", .. more]);
    }
}
