using System.Numerics;
using System.Text.Json;
using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Model;
using SarGpu.Formats.Files;
using SarGpu.Formats.Mimo;
using SarGpu.Formats.Writing;
using SarGpu.Tests.Formats;

namespace SarGpu.Tests.Mimo;

public sealed class MatrixFileTests : IDisposable
{
    private static readonly Complex[,] Q = { { 2, new(0, 1) }, { new(0, -1), 1 } };

    private readonly MimoFiles files = new();

    public void Dispose() => files.Dispose();

    [SkippableFact]
    public void The_eight_port_set_needs_fewer_points_than_were_published_and_no_drive_is_underestimated()
    {
        Sargpu.Run("matrices", MimoFiles.EightPorts, "--margin", "10.1285", "-o", files["points.h5"]).Succeeded();
        Hermitian[] cubes = MimoFiles.Matrices(MatrixFile.TryRead(MimoFiles.EightPorts, 1 << 30));
        Hermitian[] points = MimoFiles.Matrices(MatrixFile.TryRead(files["points.h5"], 1 << 30));
        double Peak(Hermitian[] matrices, Hermitian covariance) => matrices.Max(covariance.Dot);

        Assert.InRange(points.Length, 1, 58);
        Assert.All(cubes.Select(q => Hermitian.Outer(Spectrum.Of(q).Vector)), drive => Assert.InRange(Peak(points, drive) - Peak(cubes, drive), 0, 0.259806));
    }

    [SkippableFact]
    public void The_eight_port_set_has_its_values_at_each_correlation()
    {
        JsonElement study = Sargpu.Json("correlation", MimoFiles.EightPorts, "--power", "0.125", "--steps", "1", "--draws", "1");
        Close.Relative(0.481247, study.Number("averages.0.correlations.0.equal_worst_w_kg"), 1e-5);
        Close.Relative(2.565090, Sargpu.Json("worst-case", MimoFiles.EightPorts, "--total-power", "1").Number("averages.0.peak_sar_w_kg"), 1e-5);
        var correlated = Hermitian.Of(8, (k, l) => Math.Pow(0.9, Math.Pow((k - l) / 7.0, 2)) / 8);
        Close.Relative(0.398846, MimoFiles.Matrices(MatrixFile.TryRead(MimoFiles.EightPorts, 1 << 30)).Max(correlated.Dot), 1e-5);
    }

    [Fact]
    public void A_cube_between_two_points_is_covered_only_by_their_mixture()
    {
        static Hermitian Diagonal(double first, double second) => new Hermitian(2).PlusDiagonal(k => k == 0 ? first : second);
        List<Hermitian> points = [Diagonal(1, 0), Diagonal(0, 1)];
        Cover Try(double first) => new CoverProblem(2, 0.1).Solve(points, Diagonal(first, 0.7), Mixture.Of(points[0]), precision: 0.01);

        Assert.Equal(0.295, Try(0.29).Proof.Weights[0], 0.005);
        Assert.Null(Try(0.31).Proof);
    }

    [Fact]
    public void Matrices_without_a_mass_or_a_unit_get_no_verdict_until_options_give_them()
    {
        string[] study = ["worst-case", files.Matrix(Q), "--total-power", "1"];
        JsonElement own = Sargpu.Json(study);
        Assert.Equal(["matrices-unstated"], own.Texts("warning_codes"));
        Assert.Equal((JsonValueKind.Null, 1), (own.At("averages.0.mass_g").ValueKind, own.Number("averages.0.matrix")));
        Sargpu.Run([.. study, "--limit", "icnirp", "--mass", "10"]).Refused("no verdict", "--source-power");
        Sargpu.Run([.. study, "--limit", "icnirp", "--source-power", "2"]).Refused("no verdict", "--mass");
        Close.Relative(2.618034 / 2, Sargpu.Json([.. study, "--limit", "icnirp", "--mass", "10", "--source-power", "2"]).Number("limit.sar_w_kg"), 1e-5);

        Assert.All(["again.h5", "again.mat"], name =>
        {
            Sargpu.Run("matrices", study[1], "-o", files[name]).Succeeded();
            Sargpu.Run("worst-case", files[name], "--limit", "icnirp", "--mass", "10").Refused("no verdict");
        });
        Sargpu.Run("worst-case", files.Matrix(new Complex[,] { { 1, 1 }, { 0, 1 } })).Refused("q.mat", "not Hermitian in matrix 1");
    }

    [Theory]
    [InlineData("kept.h5")]
    [InlineData("kept.mat")]
    public void A_file_keeps_what_a_verdict_must_know(string name)
    {
        Write(name, MatlabLayout.Pages);
        JsonElement result = Sargpu.Run("worst-case", files[name], "--total-power", "0.01", "--limit", "icnirp", "--json").Exited(1).Json;
        Assert.Contains("frequency-above-range", result.Texts("warning_codes"));
        Assert.Contains("fields-unnormalised", result.Texts("limit.doubts"));
        Assert.Equal(["耳"], result.Texts("excluded_tissues"));
        Assert.Equal([1000, 2000, 3000], result.Numbers("averages.0.position_mm"));
    }

    [SkippableFact]
    public void Scipy_reads_each_layout_and_writes_files_that_are_read()
    {
        Python.Need("scipy");
        Array.ForEach(Enum.GetValues<MatlabLayout>(), layout => Write($"{layout}.mat", layout));
        Python.Run(
            """
            import os, scipy.io
            os.chdir(sys.argv[1])
            q = np.array([[2, 1j], [-1j, 1]])
            stack = np.array([q, 2 * q])
            assert (scipy.io.loadmat("Rows.mat")["VOP_10g"] == stack).all()
            assert (scipy.io.loadmat("Pages.mat")["VOP_1g"] == stack.transpose(1, 2, 0)).all()
            assert (scipy.io.loadmat("Zz.mat")["ZZ_1g"] == stack.transpose(1, 2, 0)).all()
            scipy.io.savemat("first.mat", {"VOP": stack, "Sglobal": np.eye(2)})
            scipy.io.savemat("mixed.mat", {"ZZ": stack.transpose(1, 2, 0), "ZZtype": [6, 8]}, do_compression=True)
            np.save("stack.npy", stack)
            """,
            files[""]);
        Assert.All(["first.mat", "mixed.mat", "stack.npy", "Rows.mat"], name =>
            Assert.Equal(new Complex(0, 2), MimoFiles.Matrices(MatrixFile.TryRead(files[name], 1 << 30))[1][0, 1]));
        Assert.Contains("matrices-mixed", Sargpu.Json("worst-case", files["mixed.mat"]).Texts("warning_codes"));
    }

    [Fact]
    public void A_damaged_matlab_file_gives_finite_matrices_or_a_message() => BinaryMutations.Run(
        File.ReadAllBytes(Write("q.mat", MatlabLayout.Zz)),
        path => Assert.All(MatrixFile.TryRead(path, 1 << 30)?.Masses ?? [], mass => Assert.True(double.IsFinite(mass.Matrices.Sum(cube => cube.Q.Norm)))));

    private string Write(string name, MatlabLayout layout)
    {
        var site = new CubeSite((1, 2, 3), (4, 5, 6), 7);
        (Hermitian, CubeSite)[] cubes = [(Hermitian.Of(Q), site), (Hermitian.Of(Q).Times(2), site)];
        var set = new MatrixSet(MatrixKind.ObservationPoints, ["a", "b"], [new(0.001, cubes, 0.1), new(0.01, cubes, 0.1)], null)
        {
            FrequenciesHz = [28e9],
            ExcludedTissues = ["耳"],
            Doubts = [new Warning(WarningCode.FieldsUnnormalised, "Too faint.") { DoubtFactor = double.PositiveInfinity }],
        };
        using var file = OutputFile.Create(files[name], []);
        if (name.EndsWith(".mat", StringComparison.Ordinal))
        {
            MatlabMatrices.Write(file, set, layout);
        }
        else
        {
            MatrixFile.Write(file, set, new Provenance("", [], "cpu"));
        }

        return files[name];
    }
}
