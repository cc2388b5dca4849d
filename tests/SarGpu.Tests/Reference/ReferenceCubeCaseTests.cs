using PureHDF;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Backends.Reference;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Tests.Reference;

public class ReferenceCubeCaseTests
{
    [SkippableTheory]
    [InlineData("block_2mm")]
    [InlineData("block_1mm")]
    [InlineData("star_2mm")]
    [InlineData("star_graded")]
    [InlineData("ear_1p25mm")]
    [InlineData("ear_anisotropic")]
    public void Every_cell_has_the_expected_status_and_average(string name)
    {
        using var file = H5File.OpenRead(Needs.Shared($"data/cube-cases/{name}.h5"));
        Axis Edges(string axis) => new(file.Dataset($"{axis}_edges").Read<double[]>());
        var grid = new Grid(Edges("x"), Edges("y"), Edges("z"));
        MemoryArray Cells(string path) => new(grid, file.Dataset(path).Read<float[]>());
        var volumes = new MemorySink(grid, 2);

        new ReferenceBackend().Average(
            Scene.Create([new Volume(name, grid, Cells("density"), [new SarSource(Cells("sar"))])]),
            new AveragingPass([1e-3, 1e-2]) { Volumes = volumes });

        foreach ((int mass, string group) in new[] { (0, "expected/1g"), (1, "expected/10g") })
        {
            Assert.Equal(0, file.Dataset($"{group}/status").Read<byte[]>().Zip(volumes.Status[mass]).Count(pair => pair.First != pair.Second));
            Assert.Equal(0, file.Dataset($"{group}/sar").Read<float[]>().Zip(volumes.AverageWKg[mass])
                .Count(pair => Math.Abs(pair.First - pair.Second) > 1e-5 * pair.First));
        }
    }
}
