using SarGpu.Compute.Backends.Cpu;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Volumes;

namespace SarGpu.Tests.Backends;

public class BenchmarkHeadTests
{
    [SkippableTheory]
    [InlineData(0)]
    [InlineData(3)]
    public void The_built_in_head_is_the_one_that_NumPy_writes(int sources)
    {
        Python.Need("h5py");
        using var scratch = new Scratch();
        Processes.Run(Python.Executable, Needs.Shared("tools/make_head.py"), scratch["head.h5"], "4", $"{sources}").Succeeded();
        using var files = VolumeFiles.Open([scratch["head.h5"]], new ReaderOptions());
        using var backend = new CpuBackend();
        (float[] expectedDensity, double[] expectedSar) = backend.ReadAll(Scene.Create(files.Volumes));

        (float[] density, double[] sar) = backend.ReadAll(Scene.Create([BenchmarkHead.Create(4e-3, sources)]));

        Assert.Equal(expectedDensity, density);
        Assert.All(expectedSar.Zip(sar), cell => Close.Relative(cell.First, cell.Second, 1e-5));
    }
}
