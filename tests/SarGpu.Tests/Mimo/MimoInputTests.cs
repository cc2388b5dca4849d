using System.Numerics;
using System.Text;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Mimo.Studies;
using SarGpu.Compute.Model;
using SarGpu.Formats.Files;
using SarGpu.Formats.Mimo;
using SarGpu.Formats.Writing;
using SarGpu.Tests.Formats;

namespace SarGpu.Tests.Mimo;

public sealed class MimoInputTests : IDisposable
{
    private const string Pair = "name,power_1,phase_1,power_2,phase_2\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("1,0,0,0\n0,1,0.5j,0\n0,0.5j,1,0\n0,0,0,1", "not Hermitian", "row 3")]
    [InlineData("1,0,0,0\n0,1,0,0\n0,0,1,1.2\n0,0,1.2,1", "not positive semidefinite", "row 4")]
    [InlineData("1,0,0,0\n0,1,0.9,-0.9\n0,0.9,1,0.9\n0,-0.9,0.9,1", "not positive semidefinite", "row")]
    [InlineData("1,0,0,0\n0,-1,0,0\n0,0,1,0\n0,0,0,1", "diagonal", "row 2")]
    [InlineData("1,0\n0,1", "2 x 2", "4 sources")]
    [InlineData("1,0,0,0\n0,1,0,0\n0,0,1,0", "3 rows of 4", "each source")]
    [InlineData("1,0,0,0\n0,1,x,0\n0,0,1,0\n0,0,0,1", "line 2", "complex number")]
    public void A_matrix_that_is_no_covariance_of_these_sources_is_refused(string text, string cause, string place) =>
        Sargpu.Run("average", Sample.Head, "--covariance", Write(text)).Refused("input.csv", cause, place);

    [Theory]
    [InlineData(Pair + "a,1,0,1,0", "2 sources", "hold 4")]
    [InlineData("power_1,phase_1,power_2,phase_2,power_3,phase_3,power_4\n1,0,1,0,1,0,1", "phase_4", "line 1")]
    [InlineData("power_0,phase_0,power_1,phase_1,power_2,phase_2,power_3,phase_3\n1,0,1,0,1,0,1,0", "numbered 0 to 3", "from 1")]
    [InlineData("1,0,1,0,1,0,1,0", "no header", "power_1")]
    [InlineData("power_1,phase_1,power_2,phase_2,power_3,phase_3,power_4,phase_4\n1,0,1,0,1,0,1,0\n1,0,-3,0,1,0,1,0", "line 3", "negative")]
    [InlineData("name,power_1,phase_1,power_2,phase_2,power_3,phase_3,power_4,phase_4\na,1,0,1,0,1,0,1,0\nTotal,1,0,1,0,1,0,1,0", "line 3", "totals")]
    [InlineData("power_1 [dB],phase_1,power_2,phase_2,power_3,phase_3,power_4,phase_4\n1,0,1,0,1,0,1,0", "unit", "dBm")]
    [InlineData("gain_1,phase_1,gain_2,phase_2,gain_3,phase_3,gain_4,phase_4\n1,0,1,0,1,0,1,0", "gain_1", "not known")]
    [InlineData("amp_1 [V],phase_1,amp_2,phase_2,amp_3,phase_3,amp_4,phase_4\n1,0,1,0,1,0,1,0", "unit", "√W")]
    [InlineData("w1,w2,w3\n1,1j,-1", "3 sources", "hold 4")]
    public void A_codebook_that_does_not_match_the_sources_is_refused(string text, string cause, string detail) =>
        Sargpu.Run("sweep", Sample.Head, "--codebook", Write(text)).Refused("input.csv", cause, detail);

    [Theory]
    [InlineData("a,1,0,0,0\nb,0,0,1,0\nc,1,0,1,0", "too few", "need 4")]
    [InlineData("a,1,0,1,0\nb,1,0,1,90", "too few", "need 3")]
    [InlineData("a,1,0,0,0\nb,0,0,1,0\nc,1,0,1,0\nd,1,0,1,180", "too alike", "line 5")]
    [InlineData("a,1,0,1,0\nb,2,40,2,40.01\nc,1,0,1,90", "too alike", "line 3")]
    [InlineData("a,1,0,0,0\nb,2,0,0,0\nc,3,0,0,0\nd,4,0,0,0", "antenna 2 is off", "settings 2")]
    [InlineData("a,1,0,0,0\nb,0,0,0,0\nc,1,0,1,0\nd,1,0,1,90", "every antenna is off", "line 3")]
    public void Settings_too_few_or_too_alike_are_refused(string rows, string cause, string detail) =>
        Sargpu.Run("fit", Sample.Head, "--settings", Write(Pair + rows)).Refused("input.csv", cause, detail);

    [Theory]
    [InlineData("t,a,b,c,d\n0,1,1,1,1\n1,1,1,1,1\nSum,2,2,2,2", "line 4", "total")]
    [InlineData("re_1,im_1,re_2\n1,0,1", "line 1", "im_2")]
    [InlineData("1,0,1,0,1,0,1,0\n0,1,0,1,0,1,0,1", "8 x 8", "4 sources")]
    public void Signals_that_are_not_samples_of_these_sources_are_refused(string text, string place, string cause) =>
        Sargpu.Run("average", Sample.Head, "--signals", Write(text)).Refused("input.csv", place, cause);

    [Fact]
    public void Sar_alone_is_refused_where_fields_are_needed()
    {
        string sar = scratch["sar.h5"], table = Write("power_1,phase_1\n1,0");
        Sargpu.Run("average", Sample.Head, "--mass", "1", "-o", sar).Succeeded();
        string[][] commands = [["worst-case"], ["correlation"], ["sweep", "--codebook", table], ["matrices", "-o", scratch["q.h5"]], ["average", "--signals", table]];
        Assert.All(commands, command => Sargpu.Run([.. command, sar]).Refused("sar.h5", "SAR alone"));
        Assert.False(File.Exists(scratch["q.h5"]));
    }

    [Fact]
    public void Options_that_contradict_each_other_or_the_inputs_are_refused()
    {
        string identity = Write("1,0,0,0\n0,1,0,0\n0,0,1,0\n0,0,0,1");
        Sargpu.Run("worst-case", Sample.Head, "--total-power", "1", "--power", "1").Refused("one of them");
        Sargpu.Run("worst-case", Sample.Head, "--power", "1,1").Refused("2 values", "4 sources");
        Sargpu.Run("worst-case", Sample.Head, "--power", "0").Refused("power of 0");
        Sargpu.Run("average", Sample.Head, "--covariance", identity, "--signals", identity).Refused("one of them");
        Sargpu.Run("average", Sample.Head, "--covariance", identity, "--phase", "10").Refused("input.csv", "--phase");
        Sargpu.Run("matrices", Sample.Head, "--cube", "0.06,0,0", "-o", scratch["q.h5"]).Refused("outside its grid");
        Sargpu.Run("matrices", Sample.Head, "--cube", "60,0", "-o", scratch["q.h5"]).Refused("--cube", "x, y and z");
        Sargpu.Run("worst-case", Sample.Head, "--total-power", "1e300").Refused("not plausible");
        Sargpu.Run("settings", "33").Refused("2 to 32");
    }

    [Fact]
    public void A_codebook_from_a_spreadsheet_reads_like_a_clean_one()
    {
        File.WriteAllText(scratch["saved.csv"], "Beam table\r\n\r\nPhase 2 (rad);Power 2 [mW];Name;phase_1;POWER_1 (W)\r\n1,5;250;ビーム 1;-45,5;0,5\r\n", Encoding.Unicode);
        Excitation beam = Assert.Single(CodebookFile.Read(scratch["saved.csv"], 2));
        Assert.Equal("ビーム 1", beam.Name);
        Assert.Equal([0.5, 0.25], beam.PowerW);
        Assert.Equal([-45.5, 85.943669], beam.PhaseDeg.Select(phase => Math.Round(phase, 6)));
    }

    [Theory]
    [InlineData("0.5,0.1-0.2j\n0.1+0.2j,0.25")]
    [InlineData(" (5.0e-01+0.0e+00j)  (1.0e-01-2.0e-01j)\n (1.0e-01+2.0e-01j)  (2.5e-01+0.0e+00j)\n")]
    [InlineData(";A;B\nA;0,5;0,1-0,2i\nB;0,1+0,2i;0,25")]
    public void A_covariance_reads_alike_from_numpy_and_a_spreadsheet(string text) =>
        Assert.Equal(new Complex[,] { { 0.5, new(0.1, -0.2) }, { new(0.1, 0.2), 0.25 } }, CovarianceFile.Read(Write(text)));

    [Fact]
    public void A_damaged_file_of_matrices_gives_finite_peaks_or_a_message()
    {
        (Hermitian, CubeSite) cube = (Hermitian.Outer([1, new Complex(0.5, -2)]), new CubeSite((1, 2, 3), (4, 5, 6), 7));
        using (OutputFile file = OutputFile.Create(scratch["q.h5"], []))
        {
            MatrixFile.Write(file, new MatrixSet(MatrixKind.Cubes, ["a", "b"], [new MassMatrices(0.01, [cube, cube])], [1, 1]), new Provenance("", [], "cpu"));
        }

        Assert.Equal(cube.Item2, MatrixFile.TryRead(scratch["q.h5"], 1 << 30).Masses[0].Matrices[1].Site);
        using IBackend backend = TestBackends.Open("cpu");
        BinaryMutations.Run(File.ReadAllBytes(scratch["q.h5"]), path =>
        {
            if (MatrixFile.TryRead(path, 1 << 30) is { } set && StoredMatrices.Of(path, set, backend, new Resources()) is var matrices)
            {
                Assert.All(WorstCase.OverPhases(matrices, matrices.Powers([])), worst => Assert.True(double.IsFinite(worst.UpperBoundWKg)));
            }
        });
    }

    private string Write(string text)
    {
        File.WriteAllText(scratch["input.csv"], text);
        return scratch["input.csv"];
    }
}
