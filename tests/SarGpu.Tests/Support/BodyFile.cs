using PureHDF;
using SarGpu.Compute.Model;

namespace SarGpu.Tests.Support;

/// <summary>A SarGpu volume of local SAR as a user's script would write it, with functions of a cell's centre in millimetres.</summary>
internal sealed record BodyFile
{
    /// <summary>34 × 38 × 42 mm.</summary>
    public Grid Grid { get; init; } = TestVolumes.Uniform(17, 19, 21, 2);

    /// <summary>A ball of 14 g, clear of the grid's edges.</summary>
    public Func<double, double, double, double> Density { get; init; } = (x, y, z) => double.Hypot(double.Hypot(x - 17, y - 19), z - 21) < 15 ? 1000 : 0;

    /// <summary>A hot spot off the centre.</summary>
    public Func<double, double, double, double> Sar { get; init; } = (x, y, z) => 5 * Math.Exp(-double.Hypot(double.Hypot(x - 19, y - 16), z - 22) / 6);

    /// <summary>A last change to the file, such as a mistake.</summary>
    public Action<H5File> Edit { get; init; }

    /// <returns>The path.</returns>
    public string Write(string path)
    {
        ulong[] shape = [(ulong)Grid.X.Count, (ulong)Grid.Y.Count, (ulong)Grid.Z.Count];
        H5Dataset Cells(Func<double, double, double, double> at) => new(TestVolumes.Sample(Grid, (x, y, z) => (float)at(x, y, z)), fileDims: shape);
        var file = new H5File
        {
            ["x_edges"] = Grid.X.EdgesM,
            ["y_edges"] = Grid.Y.EdgesM,
            ["z_edges"] = Grid.Z.EdgesM,
            ["density"] = Cells(Density),
            ["sar"] = Cells(Sar),
            Attributes = new() { ["format"] = "sargpu", ["version"] = 1 },
        };
        Edit?.Invoke(file);
        Directory.CreateDirectory(Path.GetDirectoryName(path));
        file.Write(path);
        return path;
    }
}
