using SarGpu.Compute.Averaging;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Backends.Cpu;

/// <summary>The SIMD loops are compiled on first use, for the machine's own vectors. A tiny job has an idle core do that while the inputs are opened.</summary>
internal static class CpuWarmUp
{
    public static void Start()
    {
        if (Environment.ProcessorCount > 1)
        {
            new Thread(Run) { IsBackground = true }.Start();
        }
    }

    // A block with cells of all three statuses.
    private static void Run()
    {
        Axis axis = Axis.Uniform(0, 2e-3, 9);
        var block = new Volume("block", new Grid(axis, axis, axis), new ConstantArray(1000), [new SarSource(new ConstantArray(1))]);
        using var backend = new CpuBackend();
        backend.Average(Scene.Create([block]), new AveragingPass([0.7e-3]) { Resources = new Resources { Threads = 1, MemoryBytes = long.MaxValue } });
    }
}
