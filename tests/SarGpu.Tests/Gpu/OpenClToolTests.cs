using System.Reflection;
using SarGpu.Benchmarks.Kernels;
using SarGpu.Kernels;

namespace SarGpu.Tests.Gpu;

/// <summary>The OpenCL source before two outside judges.</summary>
public class OpenClToolTests(SimulatedGpu gpu) : IClassFixture<SimulatedGpu>
{
    [SkippableTheory]
    [InlineData("worst-case --total-power 1")]
    [InlineData("verify --resolution 10")]
    [InlineData("verify --resolution 18 --interpolation conservative")]
    public void Oclgrind_finds_no_fault_but_the_marked_reads(string command)
    {
        string[] marked =
        [
            .. EveryKernel.All.Where(kernel => kernel.GetCustomAttribute<ReadsBesideAtomicsAttribute>() is { Why.Length: > 0 })
                .Select(kernel => $"Kernel: Kernel_{kernel.Name}\n"),
        ];
        bool IsMarkedRead(string fault) =>
            fault.StartsWith("Read-write data race at global memory", StringComparison.Ordinal)
            && marked.Any(fault.Contains) && fault.Contains("atomic_") && fault.Contains("= load ");

        // Oclgrind takes a second for a hundred cells.
        using var scratch = new Scratch();
        Sargpu.Run("convert", Sample.Head, "--resolution", "14", "-o", scratch["coarse.h5"]).Succeeded();

        (Outcome outcome, string[] faults) = gpu.OnOclgrind([.. command.Split(' '), scratch["coarse.h5"], "--mass", "30", "--backend", "opencl"]);

        outcome.Succeeded();
        Assert.Empty(faults.Where(fault => !IsMarkedRead(fault)).Take(3));

        // The marked reads show that races are looked for at all.
        Assert.NotEmpty(faults);
    }

    [SkippableFact]
    public void No_kernel_spills_or_takes_more_than_128_vector_registers_on_AMD()
    {
        SimulatedGpu.Need();
        Processes.Need(AmdRegisters.Compiler);
        Needs.That(Directory.Exists(AmdRegisters.Libraries), "rocm-device-libs");

        Assert.All(AmdRegisters.OfEveryKernel(), kernel => Assert.True(kernel is { Vector: <= 128, Spilled: 0, ScratchBytes: 0 }, $"{kernel}"));
    }
}
