using System.Numerics;
using System.Text.Json;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Mimo.Studies;
using SarGpu.Compute.Model;
using SarGpu.Formats.Mimo;

namespace SarGpu.Tests.Mimo;

/// <summary>Expected values are worked by hand or with NumPy from B = I − SᴴS, or are openEMS's own.</summary>
public sealed class PortTests : IDisposable
{
    private const string Pair = "# MHz S MA R 50\n900 0.2 0 0.4 90 0.4 90 0.3 60\n";
    private const string Two = "[Version] 2.0\n# MHz S RI R 50\n[Number of Ports] 2\n";

    private readonly MimoFiles files = new();

    public void Dispose() => files.Dispose();

    [Fact]
    public void Two_coupled_ports_have_their_accepted_powers_correlation_and_worst_case()
    {
        string[] inputs = [files.Matrix(new Complex[,] { { 2, new(0, 1) }, { new(0, -1), 1 } }), "--s-parameters", files.Text("a.s2p", Pair)];
        string beams = files.Text("beams.csv", "w1,w2\n1,1\n1,-1\n1,1j");
        JsonElement sweep = Sargpu.Json(["sweep", .. inputs, "--codebook", beams, "--total-power", "1"]);
        Assert.Equal([0.671077, 0.878923, 0.795], Enumerable.Range(0, 3).Select(n => Math.Round(sweep.Number($"excitations.{n}.accepted_power_w"), 6)));
        Close.Relative(0.0186667, Sargpu.Json(["correlation", .. inputs, "--draws", "1"]).Number("envelope_correlation.0.1"), 1e-5);
        Close.Relative(2.618034, Sargpu.Json(["worst-case", .. inputs, "--total-power", "1"]).Number("averages.0.peak_sar_w_kg"), 1e-6);

        JsonElement worst = Sargpu.Json(["worst-case", .. inputs, "--total-power", "1", "--power-reference", "accepted"]);
        Close.Relative(3.487148, worst.Number("averages.0.peak_sar_w_kg"), 1e-6);
        Close.Relative(1, worst.Number("averages.0.accepted_power_w"), 1e-12);
    }

    // Each is S11 = 0.1, S12 = 0.2j, S21 = −0.5, S22 = 0.3 at 900 MHz, which no transposition leaves alone.
    [Theory]
    [InlineData("a.s2p", "0.9 0.1 0 0.5 180 0.2 90 0.3 0")]
    [InlineData("a.S2P", "!c\r\n#\tr 75 ri s KHZ ! why\r\n# GHz MA\r\n9e5 .1 0 -.5 0\r\n! Gamma 1 2\r\n0 +2.0E-001 0.3 0\r\n")]
    [InlineData("a.s2p", "# Hz S DB R 50\n9e8 -20 0 -6.0206 -180 -13.9794 90 -10.457575 0\n1e9 -inf 0 -6 0 -6 0 -6 0\n8e8 1.5 0.3 45 0.2")]
    [InlineData("a.s2p", "# MHz S RI\n800 0 0 -0.5 0 0 0.2 0.3 0 1200 0.4 0\n-0.5 0 0 0.2 0.3 0")]
    [InlineData("a.txt", "# MHz S RI\n900,0 0,1 0 -0,5 0 0 0,2 0,3 0")]
    [InlineData("a.s2p", "# MHz S RI\n900, 0.1,0, -0.5,0, 0,0.2, 0.3,0")]
    [InlineData("a.ts", Two + "[Two-Port Data Order] 21_12\n[Network Data]\n900 0.1 0 -0.5 0 0 0.2 0.3 0\n[Noise Data]\n900 1 2 3 4\n[End]")]
    [InlineData("a.ts", Two + "[TWO-PORT DATA ORDER] 12_21\n[Reference] 50\n75\n[Begin Information]\n[Any] 1\n[End Information]\n900 0.1 0 0 0.2 -0.5 0 0.3 0")]
    public void Touchstone_reads_alike_in_every_form(string name, string text)
    {
        Hermitian accepted = TouchstoneFile.Read(files.Text(name, text), 2, 900e6, []).Accepted;
        Assert.InRange(accepted.Plus(Hermitian.Of(new Complex[,] { { 0.74, new(0.15, -0.02) }, { new(0.15, 0.02), 0.87 } }), -1).Norm, 0, 1e-6);
    }

    [Theory]
    [InlineData("Full", "0.1 0 0 0.2 0.3 0\n0 0.2 0 0 0.4 0\n0.3 0 0.4 0 0.5 0")]
    [InlineData("Lower", "0.1 0\n0 0.2 0 0\n0.3 0 0.4 0 0.5 0")]
    [InlineData("Upper", "0.1 0 0 0.2 0.3 0\n0 0 0.4 0\n0.5 0")]
    public void Half_a_matrix_is_mirrored(string shape, string pairs)
    {
        string path = files.Text("a.ts", $"[Version] 2.1\n# GHz S RI\n[Number of Ports] 3\n[Matrix Format] {shape}\n[Network Data]\n1 {pairs}\n[End]");
        Assert.Equal(0, (TouchstoneFile.Read(path, 3, null, []).Accepted[0, 2] - new Complex(-0.18, 0.08)).Magnitude, 1e-12);
    }

    [Theory]
    [InlineData("a.s3p", Pair, "line 2", "3 ports, but the inputs hold 2")]
    [InlineData("a.s2p", "# GHz S MA\n900 0.2 0 0.4 90 0.4 90 0.3 60", "line 2", "outside the file's range")]
    [InlineData("a.s2p", "!\n# MHz Z RI\n900 1 0 1 0 1 0 1 0", "line 2", "Z parameters")]
    [InlineData("a.s2p", Pair + "950 0.2 0 0.4 90", "line 3", "truncated")]
    [InlineData("a.s2p", Pair + "950 0.2 0 0.4 90 0.4 90\n990 0.2 0 0.4 90 0.4 90 0.3 60", "line 3", "truncated")]
    [InlineData("a.s2p", Pair + "800 0.2 0 0.4 90 0.4 90 0.3 60", "line 3", "must rise")]
    [InlineData("a.s2p", "# MHz\n900 -14 0 -8 90 -8 90 -10 60", "line 2", "RI, MA or DB")]
    [InlineData("a.s2p", "# MHz\n900 0.2 0 nan 90 0.4 90 0.3 60", "line 2", "not a finite number")]
    [InlineData("a.s2p", "# MHz\n900 0.9 0 0.5 0 0.5 0 0.9 0", "line 2", "active")]
    [InlineData("a.ts", Two + "900 0 0 0 0 0 0 0 0", "line 4", "Two-Port Data Order")]
    [InlineData("a.ts", Two + "[Two-Port Data Order] 12_21\n[Number of Frequencies] 2\n900 0 0 0 0 0 0 0 0", "line 6", "1 of the 2")]
    [InlineData("a.ts", Two + "[Mixed-Mode Order] D1,2 C1,2", "line 4", "mixed-mode")]
    public void Bad_touchstone_is_refused_with_its_line(string name, string text, string line, string cause) => Sargpu.Run(
        "worst-case", files.Matrix(new Complex[,] { { 1, 0 }, { 0, 1 } }), "--frequency", "900", "--total-power", "1",
        "--power-reference", "accepted", "--s-parameters", files.Text(name, text)).Refused(name, line, cause);

    [Fact]
    public void A_coarse_sweep_is_interpolated_with_a_warning()
    {
        List<Warning> warnings = [];
        Close.Relative(1, TouchstoneFile.Read(files.Text("a.s1p", "1 0.5 0\n2 0.5 180"), 1, 1.5e9, warnings).Accepted.Trace, 1e-12);
        Assert.Equal(["s-parameters-interpolated"], warnings.Codes());
    }

    [SkippableFact]
    public void Real_exports_are_read()
    {
        static CoupledPorts Read(string name, int ports) => TouchstoneFile.Read(Needs.Shared($"data/public/touchstone/{name}"), ports, 123e6, []);

        CoupledPorts eight = Read("S_forPowBalance.s8p", 8), active = Read("S_forMultConn.s48p", 48);
        Assert.Equal((0.000132, 0.023923), (Math.Round(Spectrum.Of(eight.Accepted).Smallest, 6), Math.Round(Spectrum.Of(eight.Accepted).Largest, 6)));
        Close.Relative(0.257105, eight.EnvelopeCorrelation(null)[0][1], 1e-5);
        Assert.Equal(-0.000828, Spectrum.Of(active.Accepted).Smallest, 6);
        Assert.Equal(["ports-active"], active.Check(null).Codes());
        Assert.Empty(Read("S_forSaveAndLoading.s4p", 4).Check(null));
    }

    [Fact]
    public void The_sample_absorbs_less_than_it_accepts_at_every_drive_unless_its_scale_is_wrong()
    {
        string[] study = ["worst-case", Sample.Head, "--mass", "1", "--s-parameters", MimoFiles.HeadPorts];
        Assert.DoesNotContain("absorbed-exceeds-accepted", Sargpu.Json(study).Texts("warning_codes"));
        JsonElement wrong = Sargpu.Run(
            [.. study, "--source-power", "0.5", "--total-power", "0.001", "--power-reference", "accepted", "--limit", "fcc", "--json"]).Exited(1).Json;
        Assert.Equal(["absorbed-exceeds-accepted"], wrong.Texts("limit.doubts"));
    }

    // From `simulate_head.py run 1.95e9 1 2:1:1.2821e-10`: the solver's own phase between the waves, and its sum over the four ports.
    [Fact]
    public void Two_ports_driven_together_accept_what_they_do_in_the_solver()
    {
        JsonElement result = Sargpu.Json(
            "average", Sample.Head, "--power", "1,1,0,0", "--phase", "0,-88.07,0,0", "--s-parameters", MimoFiles.HeadPorts);
        Close.Relative(1.5497, result.Number("accepted_power_w"), 0.02);
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void The_matrix_of_absorbed_power_gives_the_absorbed_power_of_a_drive(string name)
    {
        using IBackend backend = TestBackends.Open(name);
        var array = new RandomArray(3, 3, bands: 2);
        Excitation beam = array.Beam();
        Close.Relative(array.AbsorbedW(beam.ToDrive()), array.Matrices(backend).Absorbed().Dot(beam.Covariance()), 1e-5);
    }

    [Fact]
    public void The_worst_case_for_an_accepted_watt_is_reached_and_not_exceeded()
    {
        using IBackend backend = TestBackends.Open("cpu");
        var array = new RandomArray(5, 4);
        FieldMatrices matrices = array.Matrices(backend);
        CoupledPorts ports = TouchstoneFile.Read(MimoFiles.HeadPorts, 4, null, []);
        WorstCase worst = WorstCase.AtTotalPower(matrices, 2, ports.Accepted)[1];
        Close.Relative(2, ports.AcceptedW(worst.Drive), 1e-9);
        Close.Relative(array.Truth(worst.Drive.ToDrive())[1], worst.Peak.SarWKg, 1e-5);
        Assert.All(Sweep.Run(matrices, [.. Enumerable.Range(0, 500).Select(_ => array.Beam())]).Beams, beam =>
            Assert.True(2 * beam.Peaks[1].SarWKg / ports.AcceptedW(beam.Beam) <= worst.UpperBoundWKg));
    }
}
