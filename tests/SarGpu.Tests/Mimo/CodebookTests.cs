using System.Numerics;
using System.Text.Json;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Codebooks;
using SarGpu.Compute.Model;
using SarGpu.Formats.Mimo;

namespace SarGpu.Tests.Mimo;

public sealed class CodebookTests : IDisposable
{
    private static readonly Complex J = Complex.ImaginaryOne;

    private readonly MimoFiles files = new();

    public void Dispose() => files.Dispose();

    [Theory]
    [InlineData("nr-uplink:2", 2, new[] { 6, 3 })]
    [InlineData("nr-uplink:4", 4, new[] { 28, 22, 7, 5 })]
    [InlineData("nr-type1:1x1", 2, new[] { 4, 2 })]
    [InlineData("nr-type1:2x1", 4, new[] { 32, 32, 16, 16 })]
    [InlineData("nr-type1:4x1", 8, new[] { 64, 128, 96, 96, 32, 32, 16, 16 })]
    [InlineData("nr-type1:2x2", 8, new[] { 256, 512, 384, 384, 128, 128, 128, 128 })]
    [InlineData("nr-type1:4x2", 16, new[] { 512, 1024, 512, 512, 256, 256, 128, 128 })]
    public void A_standard_codebook_has_its_sizes_and_orthogonal_layers(string name, int ports, int[] counts)
    {
        foreach ((int index, int count) in counts.Index())
        {
            List<Excitation> precoders = Codebook.Standard(name, index + 1, ports).Beams;
            Assert.Equal(count, precoders.Count);
            Assert.Equal(1.0 / ports, precoders.Min(precoder => precoder.PowerW.Max()), 1e-12);
            Assert.Equal(0, precoders.Max(precoder => precoder.Streams() is var layers
                ? layers.Select((a, n) => layers.Take(n).Sum(b => Inner(a, b).Magnitude)).Sum() : 0), 1e-12);
        }
    }

    [Fact]
    public void Uplink_precoders_are_those_of_the_tables_and_silent_ports_send_less()
    {
        List<Excitation> Uplink(int ports, int layers) => Codebook.Standard($"nr-uplink:{ports}", layers, ports).At(4, null, []);
        double root = Math.Sqrt(2);
        AssertLayers(Uplink(2, 1)[1], [0, root]);
        AssertLayers(Uplink(2, 1)[5], [root, -J * root]);
        AssertLayers(Uplink(4, 1)[10], [0, 1, 0, J]);
        AssertLayers(Uplink(4, 1)[19], [1, J, -J, 1]);
        AssertLayers(Uplink(4, 2)[9], [1, 0, -J, 0], [0, 1, 0, -1]);
        AssertLayers(Uplink(4, 2)[17].Times(2), [1, J, J, -1], [1, J, -J, 1]);
        AssertLayers(Uplink(4, 3)[6].Times(3), [1, -1, J, -J], [1, 1, J, J], [1, -1, -J, J]);
    }

    [SkippableFact]
    public void Type_one_on_the_eight_port_set_has_its_range()
    {
        Dictionary<string, double> Peaks(string layers) =>
            Sargpu.Json("sweep", MimoFiles.EightPorts, "--codebook", "nr-type1:4x1", "--layers", layers).At("excitations").EnumerateArray()
                .ToDictionary(beam => beam.Text("name"), beam => Math.Round(beam.Number("averages.0.peak_sar_w_kg"), 5));

        Dictionary<string, double> one = Peaks("1");
        Assert.Equal(new("i11=8 i12=0 i2=0", 0.20587), one.MinBy(beam => beam.Value));
        Assert.Equal(new("i11=8 i12=0 i2=2", 1.8699), one.MaxBy(beam => beam.Value));
        Assert.Equal(0.96832, Peaks("2").Where(beam => beam.Key.Contains("i13=0")).Max(beam => beam.Value));
    }

    [Theory]
    [InlineData("name,w1,w2\nb,0.5,0.5j")]
    [InlineData("(5e-01+0j) (0+5e-01j)")]
    [InlineData("beam,ant 1,ant 2\n7,0.5,0.5i")]
    [InlineData("re_1,im_1,re_2,im_2\n0.5,0,0,0.5")]
    [InlineData("w1_re,w1_im,Re(w2),Im(w2)\n0.5,0,0,0.5")]
    [InlineData("amp_1,phase_1,amp_2 [dB],phase_2_rad\n0.5,0,-6.0206,1.5707963")]
    [InlineData("power_1 [dBm],phase_1,power_2_dbw,phase_2 [°]\n23.9794,0,-6.0206,90")]
    public void Every_form_of_a_drive_reads_alike(string text)
    {
        List<Warning> warnings = [];
        AssertLayers(Assert.Single(CodebookFile.Open(files.Text("w.csv", text), 2, null, warnings).At(null, null, warnings)), [0.5, 0.5 * J]);
        Assert.Empty(warnings);
    }

    [Fact]
    public void Phases_alone_get_no_pass_until_their_power_is_given()
    {
        string[] sweep = ["sweep", files.Matrix(new Complex[,] { { 1, 0 }, { 0, 1 } }), "--mass", "10", "--source-power", "1", "--limit", "icnirp",
            "--codebook", files.Text("w.csv", "phase_1,phase_2\n0,1.57"), "--json"];
        JsonElement assumed = Sargpu.Run(sweep).Exited(1).Json;
        Assert.Equal(["phases-look-like-radians", "codebook-power-assumed"], assumed.Texts("warning_codes"));
        Close.Relative(1, assumed.Number("limit.sar_w_kg"), 1e-6);
        Close.Relative(0.5, Sargpu.Run([.. sweep, "--total-power", "0.5"]).Succeeded().Json.Number("limit.sar_w_kg"), 1e-6);
    }

    [Theory]
    [InlineData("name,layer,w1,w2\na,1,1,1j\na,2,1,-1j\nb,1,1,0\nb,2,0,1", null)]
    [InlineData("w1,w2\n1,1j\n1,-1j\n1,0\n0,1", 2)]
    public void Rows_join_as_layers(string text, int? layers)
    {
        List<Excitation> precoders = CodebookFile.Open(files.Text("w.csv", text), 2, layers, []).Beams;
        Assert.Equal(2, precoders.Count);
        AssertLayers(precoders[0], [1, J], [1, -J]);
    }

    [SkippableFact]
    public void Arrays_read_alike_from_numpy_and_matlab()
    {
        Python.Need("scipy");
        Python.Run(
            """
            import os, scipy.io
            os.chdir(sys.argv[1])
            w = np.arange(30).reshape(5, 3, 2) * (1 + 0.5j) + 1j
            np.save("rows.npy", np.asfortranarray(w[:, :, 0]))
            np.savez("layers.npz", w=w, other=np.ones((3, 7)))
            scipy.io.savemat("columns.mat", {"F": w[:, :, 0].T, "n": 3})
            scipy.io.savemat("layers.mat", {"W": w.transpose(1, 2, 0)})
            scipy.io.savemat("square.mat", {"W": w[:3, :, 0]})
            """,
            files[""]);
        List<Warning> warnings = [];
        List<Excitation> Read(string name) => CodebookFile.Open(files[name], 3, null, warnings).Beams;
        Complex[] Expected(int layer) => [.. Enumerable.Range(0, 3).Select(k => ((12 + (2 * k) + layer) * new Complex(1, 0.5)) + J)];

        Assert.All(["rows.npy", "columns.mat", "square.mat"], name => AssertLayers(Read(name)[2], Expected(0)));
        Assert.All(["layers.npz", "layers.mat"], name => AssertLayers(Read(name)[2], Expected(0), Expected(1)));
        Assert.Equal(["rows-assumed"], warnings.Codes());
        Hermitian mean = Hermitian.Outer([.. Read("rows.npy").Select(beam => beam.Amplitudes())]).Times(0.2);
        Assert.All(["rows.npy", "columns.mat"], name => Assert.Equal(0, Hermitian.Of(SignalsFile.Read(files[name], [])).Plus(mean, -1).Norm, 1e-9));
        Sargpu.Run("sweep", Sample.Head, "--codebook", files["rows.npy"]).Refused("rows.npy", "(5, 3)", "4 sources");
    }

    [Theory]
    [InlineData("nr-uplink:2", "1", "hold 4 sources")]
    [InlineData("nr-uplink:8", "1", "2 or 4 ports")]
    [InlineData("nr-uplink:4", "5", "1 to 4 layers")]
    [InlineData("nr-type1:1x2", "1", "2x1")]
    [InlineData("nr-type2:2x1", "1", "nr-type1:N1xN2")]
    public void A_standard_codebook_of_another_size_is_refused(string name, string layers, string cause) =>
        Sargpu.Run("sweep", Sample.Head, "--codebook", name, "--layers", layers).Refused(cause);

    private static Complex Inner(Complex[] a, Complex[] b) => a.Zip(b).Aggregate(Complex.Zero, (sum, pair) => sum + (Complex.Conjugate(pair.First) * pair.Second));

    private static void AssertLayers(Excitation precoder, params Complex[][] expected)
    {
        Assert.Equal(expected.Length, precoder.LayerCount);
        Assert.All(expected.SelectMany(layer => layer).Zip(precoder.Streams().SelectMany(layer => layer)), pair =>
            Assert.Equal(0, (pair.First - pair.Second).Magnitude, 1e-6));
    }
}
