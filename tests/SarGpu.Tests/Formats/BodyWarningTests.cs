namespace SarGpu.Tests.Formats;

/// <summary>Each file is a ball of tissue with one thing amiss.</summary>
public sealed class BodyWarningTests : IDisposable
{
    private const string Make = """
        import os
        os.chdir(sys.argv[1])
        edges = np.arange(17) * 2e-3
        x, y, z = np.meshgrid(*[edges[:-1] + 1e-3] * 3, indexing="ij")
        ball = (x - 0.016) ** 2 + (y - 0.016) ** 2 + (z - 0.016) ** 2 < 0.014**2
        sar, field = np.exp(-x / 0.02), np.stack([(30 + 10j) * np.exp(-x / 0.02)] * 3)

        def volume(name, cells=16, frequency_hz=1.8e9, **arrays):
            with h5py.File(name, "w") as f:
                f.attrs.update(format="sargpu", version=1, amplitude="rms", frequency_hz=frequency_hz)
                f["x_edges"], f["y_edges"], f["z_edges"] = edges[: cells + 1], edges, edges
                for key, values in arrays.items():
                    f[key] = values[..., :cells, :, :]

        volume("ball.h5", sar=sar, density=1000.0 * ball)
        volume("mask.h5", sar=sar, density=1.0 * ball)
        volume("air.h5", sar=sar, density=np.where(ball, 1000, 1.2))
        volume("light.h5", sar=sar, density=20.0 * ball)
        volume("field.h5", e_field=field)
        volume("body_900.h5", frequency_hz=9e8, sar=sar, density=1000.0 * ball, conductivity=1.0 * ball)
        volume("body_half.h5", cells=10, sar=sar, density=1000.0 * ball, conductivity=1.0 * ball)
        for name, expression, outside in ("holes.fld", "LocalSAR", np.nan), ("twice.fld", "*(LocalSAR, 2)", 0):
            rows = np.c_[x.ravel(), y.ravel(), z.ravel(), np.where(ball, sar, outside).ravel()]
            np.savetxt(name, rows, header=f'X, Y, Z, Scalar data "{expression}"', comments="")
        with h5py.File("thinned.h5", "w") as f:
            f.attrs["openEMS_HDF5_version"] = 0.2
            for axis in "xyz":
                f[f"Mesh/{axis}"] = edges[:-1] + 1e-3
            f["CellData/Density"], f["CellData/Conductivity"] = 1000.0 * ball, 1.0 * ball
            f["CellData/Volume"] = np.random.default_rng(1).uniform(1e-9, 9e-9, ball.shape)
            f["FieldData/FD/f0_real"], f["FieldData/FD/f0_imag"] = field.real, field.imag
            f["FieldData/FD"].attrs["frequency"] = [1.8e9]
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [SkippableTheory]
    [InlineData("info mask.h5", "density-is-mask")]
    [InlineData("average air.h5 --mass 1", "light-cells-dropped")]
    [InlineData("average light.h5 --mass 0.02", "density-too-low")]
    [InlineData("average field.h5 --materials body_900.h5 --mass 1", "conductivity-of-other-frequency")]
    [InlineData("average field.h5 --materials body_half.h5 --allow-partial --mass 1", "materials-cover-part")]
    [InlineData("average holes.fld --materials body_900.h5 --mass 1", "points-without-value")]
    [InlineData("average thinned.h5 --mass 1", "edges-inferred")]
    [InlineData("average twice.fld --materials ball.h5 --mass 1", "quantity-assumed")]
    [InlineData("average ball.h5 --mass 0.05", "cells-too-coarse")]
    [InlineData("average ball.h5 --mass 11", "cells-without-cube")]
    [InlineData("average field.h5 --density 1000 --conductivity 1 --mass 1", "peak-at-grid-edge")]
    public void What_is_amiss_has_its_code(string commandLine, string code)
    {
        Python.Run(Make, scratch.Folder);

        string[] words = [.. commandLine.Split(' ').Select(word => File.Exists(scratch[word]) ? scratch[word] : word)];

        Assert.Contains(code, Sargpu.Json(words).Texts("warning_codes"));
    }
}
