using System.Globalization;
using System.Text.Json;

namespace SarGpu.Tests.Mimo;

/// <summary>The commands on four dipoles beside a head. The expected values were computed outside this program, from the definitions.</summary>
public sealed class HeadStudyTests : IDisposable
{
    private const string Header = "name,power_1,phase_1,power_2,phase_2,power_3,phase_3,power_4,phase_4\n";
    private const string Turning = "turning,0.25,0,0.25,90,0.25,180,0.25,270\n", PortOne = "port 1,1,0,0,0,0,0,0,0\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [SkippableTheory]
    [InlineData("cpu", "--total-power", "1", "1 W total")]
    [InlineData("cpu", "--power", "0.25", "0.25 W each, any phases")]
    [InlineData("opencl", "--total-power", "1", "1 W total")]
    [InlineData("opencl", "--power", "0.25", "0.25 W each, any phases")]
    public void The_worst_cases_of_the_solver_files_are_met_and_proven(string backend, string option, string powerW, string key)
    {
        TestBackends.Open(backend).Dispose();
        string folder = Needs.Shared("data/openems-head");
        JsonElement expected = JsonElement.Parse(File.ReadAllText(Path.Combine(folder, "expected.json")));
        JsonElement result = Sargpu.Json([
            "worst-case", .. Enumerable.Range(1, 4).Select(port => Path.Combine(folder, $"port{port}.h5")),
            "--source-power", List(expected.Numbers("source_power_w")), option, powerW, "--backend", backend]);
        foreach (JsonElement mass in result.At("averages").EnumerateArray())
        {
            double peakWKg = mass.Number("peak_sar_w_kg");
            Close.Relative(expected.At($"worst case, ports 1-4.{mass.Number("mass_g")}g").GetProperty(key).GetDouble(), peakWKg, 1e-4);
            Assert.InRange(mass.Number("upper_bound_w_kg"), peakWKg, 1.005 * peakWKg);
        }
    }

    [Theory]
    [InlineData("--total-power", "1", 11.15003)]
    [InlineData("--power", "0.25", 7.786358)]
    public void Average_at_the_printed_drive_gives_the_printed_peak(string option, string powerW, double expectedWKg)
    {
        string table = Sargpu.Run("worst-case", Sample.Head, option, powerW, "--mass", "10").Succeeded().Out;
        string[] drive = table[table.IndexOf("--power", StringComparison.Ordinal)..].Split([' ', '\n', '\r'], StringSplitOptions.RemoveEmptyEntries);
        Assert.Contains(expectedWKg.ToString(CultureInfo.InvariantCulture)[..6], table, StringComparison.Ordinal);
        Close.Relative(expectedWKg, Sargpu.Json(["average", Sample.Head, "--mass", "10", .. drive]).Number("averages.0.peak_sar_w_kg"), 1e-5);
    }

    [Fact]
    public void A_limit_is_judged_by_the_upper_bound()
    {
        JsonElement result = Sargpu.Run("worst-case", Sample.Head, "--power", "0.25", "--mass", "10", "--limit", "fcc", "--json").Exited(1).Json;
        Assert.Equal(result.Number("averages.1.upper_bound_w_kg"), result.Number("limit.sar_w_kg"));
        Close.Relative(22.48868, result.Number("limit.sar_w_kg"), 1e-4);
    }

    [Fact]
    public void A_sweep_keeps_the_codebook_order_in_json_and_csv_and_ranks_the_table()
    {
        string codebook = Write("beams.csv", Header + Turning + "off,0,0,0,0,0,0,0,0\n" + PortOne.Replace("port 1", "=[red]1"));
        JsonElement result = Sargpu.Json("sweep", Sample.Head, "--codebook", codebook);
        Close.Relative(12.24304, result.Number("excitations.0.averages.0.peak_sar_w_kg"), 1e-4);
        Assert.Equal(0, result.Number("excitations.1.averages.0.peak_sar_w_kg"));
        Close.Relative(5.572268, result.Number("excitations.2.averages.1.peak_sar_w_kg"), 1e-4);

        string table = Sargpu.Run("sweep", Sample.Head, "--codebook", codebook, "-o", scratch["out.csv"]).Succeeded().Out;
        Assert.Matches(@"(?s)=\[red\]1.*turning.*off", table);
        string[][] rows = [.. File.ReadAllLines(scratch["out.csv"]).Select(line => line.Split(','))];
        Assert.Equal(["name", "turning", "off", "'=[red]1"], rows.Select(row => row[0]));
        Close.Relative(4.243851, double.Parse(rows[1][Array.IndexOf(rows[0], "peak_sar_10g_w_kg")], CultureInfo.InvariantCulture), 1e-4);
    }

    [Fact]
    public void The_correlation_study_sets_the_sums_beside_the_worst_case()
    {
        JsonElement mass = Sargpu.Json("correlation", Sample.Head, "--power", "0.25", "--phase", "0,90,180,270", "--mass", "10", "--steps", "2").At("averages.0");
        (string Name, double SarWKg)[] sums = [("power", 3.962074), ("tvs", 4.243851), ("worst", 7.786358), ("scs", 11.1365), ("fcs", 12.56633)];
        foreach ((int at, (string name, double sarWKg)) in sums.Index())
        {
            Assert.Equal(name, mass.Text($"sums.{at}.name"));
            Close.Relative(sarWKg, mass.Number($"sums.{at}.peak_sar_w_kg"), 1e-4);
            Assert.Equal(10 * Math.Log10(sarWKg / 7.786358), mass.Number($"sums.{at}.excess_db"), 1e-3);
        }

        // R_kl = 0.25 c_kl j^(k−l) at a correlation of one half, written out for each model.
        Close.Relative(Covariance("0.125", "0.125", "0.125"), mass.Number("correlations.1.equal_w_kg"), 1e-5);
        Close.Relative(Covariance("0.125", "0.0625", "0.03125"), mass.Number("correlations.1.exponential_w_kg"), 1e-5);
        double[] percentiles = [.. mass.At("random_phases").EnumerateArray().Select(at => at.Number("peak_sar_w_kg"))];
        Assert.Equal(percentiles.Order(), percentiles);
        Assert.InRange(percentiles[^1], 0.95 * 7.786358, mass.Number("worst_case.upper_bound_w_kg"));

        double Covariance(string a, string b, string c) => Peak10G("--covariance", Write(
            "r.csv", $"0.25,-{a}j,-{b},{c}j\n{a}j,0.25,-{a}j,-{b}\n-{b},{a}j,0.25,-{a}j\n-{c}j,-{b},{a}j,0.25\n"));
    }

    [Fact]
    public void Recorded_signals_give_the_vector_sum_when_they_are_one_and_the_power_sum_when_they_are_orthogonal()
    {
        string one = Write("one.csv", "time_s,a1,a2,a3,a4\n0,0.5,0.5j,-0.5,-0.5j\n1e-6,0.5j,-0.5,-0.5j,0.5\n");
        string orthogonal = Write("iq.csv", "i_1;q_1;i_2;q_2;i_3;q_3;i_4;q_4\n9;0;0;3;1;0;2;0\n9;0;0;-3;1;0;-2;0\n9;0;0;3;-1;0;-2;0\n9;0;0;-3;-1;0;2;0\n");
        Close.Relative(4.243851, Peak10G("--signals", one), 1e-4);
        Close.Relative(3.962074, Peak10G("--signals", orthogonal, "--power", "0.25"), 1e-4);
    }

    [SkippableFact]
    public void Exported_matrices_follow_their_stated_convention_in_numpy_and_serve_a_sweep()
    {
        string codebook = Write("beams.csv", Header + Turning);
        double[] hottestMm = Sargpu.Json("sweep", Sample.Head, "--codebook", codebook, "--mass", "10").Numbers("excitations.0.averages.0.position_mm");
        Sargpu.Run("matrices", Sample.Head, "--mass", "10", "--cube", List(hottestMm), "--cube", "30,0,0", "-o", scratch["cubes.h5"]).Succeeded();
        double marginWKg = Sargpu.Json("matrices", Sample.Head, "--mass", "10", "--margin", "2", "-o", scratch["points.h5"]).Number("matrices.0.margin_w_kg_per_w");
        Close.Relative(0.02 * 11.15003, marginWKg, 1e-4);

        foreach ((string name, double mostWKg, string warning) in new[] { ("cubes.h5", 4.2439, "matrices-partial"), ("points.h5", 4.2439 + marginWKg, "matrices-are-bounds") })
        {
            Outcome sweep = Sargpu.Run("sweep", scratch[name], "--codebook", codebook, "--json").Succeeded();
            Assert.Contains(warning, sweep.Error, StringComparison.Ordinal);
            Assert.InRange(sweep.Json.Number("excitations.0.averages.0.peak_sar_w_kg"), 4.2438, mostWKg);
            JsonElement read = Python.Run(
                """
                f = h5py.File(sys.argv[1]); a = 0.5 * np.exp(1j * np.radians([0, 90, 180, 270]))
                print(json.dumps([np.einsum('k,nkl,l->n', a.conj(), f['matrices/10g/q'][()], a).real.max(), f.attrs['sources'][2]], default=bytes.decode))
                """,
                scratch[name]).Json;
            Close.Relative(sweep.Json.Number("excitations.0.averages.0.peak_sar_w_kg"), read.Number("0"), 1e-6);
            Assert.EndsWith("(source 3)", read.Text("1"), StringComparison.Ordinal);
        }

        Sargpu.Run("sweep", scratch["points.h5"], "--codebook", codebook, "--mass", "1").Refused("points.h5", "not for 1 g");
        Sargpu.Run("sweep", scratch["cubes.h5"], "--codebook", codebook, "--limit", "icnirp").Refused("cubes.h5", "only chosen cubes");
        JsonElement sums = Sargpu.Json("correlation", scratch["points.h5"], "--power", "0.25", "--draws", "1").At("averages.0.sums");
        Assert.Equal(["power", "tvs", "worst"], sums.EnumerateArray().Select(sum => sum.Text("name")));
        Assert.InRange(sums.Number("0.peak_sar_w_kg"), 3.9620, 3.9621 + marginWKg);
    }

    [SkippableTheory]
    [InlineData("cpu", false)]
    [InlineData("cpu", true)]
    [InlineData("opencl", false)]
    public void Matrices_fitted_to_scalar_volumes_predict_unseen_drives_and_the_worst_case(string backend, bool phasesOnly)
    {
        TestBackends.Open(backend).Dispose();
        string settings = scratch["settings.csv"], measured = scratch["measured.h5"];
        Sargpu.Run(["settings", "4", "--power", "0.25", "--extra", "2", "-o", settings, .. phasesOnly ? ["--phases-only"] : Array.Empty<string>()]).Succeeded();
        Python.Run(
            """
            rows = np.loadtxt(sys.argv[2], delimiter=',', skiprows=1, usecols=range(1, 9))
            f, out = h5py.File(sys.argv[1]), h5py.File(sys.argv[3], 'w')
            out.attrs.update(format='sargpu', version=1)
            for name in ('x_edges', 'y_edges', 'z_edges', 'density'): out[name] = f[name][()]
            e = np.einsum('mk,kwxyz->mwxyz', np.sqrt(rows[:, ::2]) * np.exp(1j * np.radians(rows[:, 1::2])), f['e_field'][()])
            out['sar'] = (abs(e) ** 2).sum(1) * f['conductivity'][()] / (2 * np.maximum(f['density'][()], 1))
            """,
            Sample.Head,
            settings,
            measured);
        string[] inputs = [measured, "--settings", settings, "--backend", backend];

        JsonElement fit = Sargpu.Json(["fit", .. inputs, "--power", "0.25", "--phase", "0,90,180,270"]);
        Assert.InRange(fit.Number("fit.residual"), 0, 1e-6);
        Assert.Empty(fit.Texts("warnings"));
        Assert.All(
            new[] { (12.24304, "averages.0"), (4.243851, "averages.1"), (22.48868, "worst_case.0"), (7.786358, "worst_case.1") },
            expected => Close.Relative(expected.Item1, fit.Number($"{expected.Item2}.peak_sar_w_kg"), 1e-4));

        Outcome total = Sargpu.Run(["worst-case", .. inputs, "--total-power", "1", "--mass", "10", "--json"]);
        if (phasesOnly)
        {
            total.Refused("change only phases");
            Sargpu.Run(["sweep", .. inputs, "--codebook", Write("beams.csv", Header + Turning + PortOne)]).Refused("beams.csv, line 3", "ratio");
        }
        else
        {
            Close.Relative(11.15003, total.Json.Number("averages.0.peak_sar_w_kg"), 1e-4);
        }
    }

    private static string List(double[] values) => string.Join(',', values.Select(value => value.ToString(CultureInfo.InvariantCulture)));

    private static double Peak10G(params string[] options) =>
        Sargpu.Json(["average", Sample.Head, "--mass", "10", .. options]).Number("averages.0.peak_sar_w_kg");

    private string Write(string name, string text)
    {
        File.WriteAllText(scratch[name], text);
        return scratch[name];
    }
}
