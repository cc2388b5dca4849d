using System.Numerics;
using System.Text.Json;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Tests.Formats;

/// <summary>The files of <c>imitate.py</c> and <c>ordinary.py</c>, written once for all tests, and what the reference back end gives for their field in memory.</summary>
public sealed class Imitations : IDisposable
{
    private static readonly Lazy<AverageFigures> Reference = new(() =>
    {
        FieldSource source = TestVolumes.Field(Grid, new ConstantArray(1.4f), Field);
        using IBackend backend = TestBackends.Open("reference");
        return backend.Average(Scene.Create([new Volume("memory", Grid, new ConstantArray(1000), [source])]), new AveragingPass([1e-3, 10e-3]));
    });

    private readonly Scratch scratch = new();
    private readonly Lazy<Outcome> written;

    public Imitations() => written = new(() =>
    {
        Outcome Write(string script) => Processes
            .Run(Python.Executable, "-B", Path.Combine(Needs.RepositoryRoot, "tests", "SarGpu.Tests", "Formats", script), scratch.Folder)
            .Succeeded();
        Write("imitate.py");
        return Write("ordinary.py");
    });

    internal static Grid Grid { get; } = new(Axis.Uniform(-10e-3, 2e-3, 13), Axis.Uniform(4e-3, 2.5e-3, 15), Axis.Uniform(20e-3, 1.5e-3, 17));

    public string this[string name]
    {
        get
        {
            Python.Need("h5py");
            Python.Need("scipy");
            _ = written.Value;
            return scratch[name];
        }
    }

    public void Dispose() => scratch.Dispose();

    /// <summary>Asserts the field's peaks, where they lie, and the absorbed power.</summary>
    internal static void AssertPeaks(JsonElement result, double tolerance = 1e-5, bool atOrigin = false)
    {
        Close.Relative(Reference.Value.AbsorbedPowerW, result.Number("absorbed_power_w"), tolerance, "absorbed power");
        foreach ((int n, MassAverage average) in Reference.Value.Averages.Index())
        {
            Close.Relative(average.Peak.Value.AverageWKg, result.Number($"averages.{n}.peak_sar_w_kg"), tolerance, "peak");
        }

        (int i, int j, int k) = Grid.CellOf(Reference.Value.Averages[0].Peak.Value.Cell);
        double[] positionMm = [.. new[] { i, j, k }.Select((cell, axis) => 1e3 * (Grid[axis].CentreM(cell) - (atOrigin ? Grid[axis].EdgesM[0] : 0)))];
        Assert.Equal(positionMm, result.Numbers("averages.0.position_mm"), (a, b) => Math.Abs(a - b) < 1e-3);
    }

    /// <summary>Runs a command on one of the files. A word of the options that starts with @ names another.</summary>
    internal Outcome Run(string command, string name, string options = "") => Sargpu.Run(
    [
        command, this[name], "--json",
        .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => word[0] == '@' ? this[word[1..]] : word),
    ]);

    internal JsonElement Average(string name, string options = "") => Run("average", name, $"--backend cpu {options}").Succeeded().Json;

    internal static Complex Field(int axis, double x, double y, double z) => Complex.FromPolarCoordinates(
        (60 + (25 * axis)) * Math.Exp(-((Math.Pow(x - 1 - (2 * axis), 2) / 500) + (Math.Pow(y - 27, 2) / 900) + (Math.Pow(z - 30 + axis, 2) / 400))),
        (0.05 * x) - (0.03 * y) + (0.04 * z) + axis);
}

[CollectionDefinition(nameof(Imitations))]
public sealed class SharedImitations : ICollectionFixture<Imitations>;
