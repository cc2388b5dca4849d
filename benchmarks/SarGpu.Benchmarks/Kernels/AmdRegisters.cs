using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using SarGpu.Compute.Backends.Gpu.Runtime;

namespace SarGpu.Benchmarks.Kernels;

/// <summary>What AMD's compiler makes of a kernel for gfx1030, a Radeon RX 6800. It needs Debian's clang-15 and rocm-device-libs.</summary>
/// <param name="Kernel">Its name.</param>
/// <param name="Vector">The registers of each thread.</param>
/// <param name="Scalar">The registers that the threads of a wave share.</param>
/// <param name="Spilled">The registers of either kind that did not fit.</param>
/// <param name="ScratchBytes">The memory that each thread needs beside its registers.</param>
/// <param name="Waves">How many waves, of at most 16, a vector unit can then keep in flight.</param>
internal sealed record AmdRegisters(string Kernel, int Vector, int Scalar, int Spilled, int ScratchBytes, int Waves)
{
    public const string Compiler = "clang-15", Libraries = "/usr/lib/x86_64-linux-gnu/amdgcn/bitcode";

    public static AmdRegisters[] OfEveryKernel()
    {
        KernelCompiler compiler = KernelCompiler.ForOpenCl();
        return [.. EveryKernel.All.AsParallel().AsOrdered().Select(kernel => Of(KernelCompiler.NameOf(kernel), compiler.Compile(kernel)))];
    }

    public static void Print(TextWriter output)
    {
        output.WriteLine($"{"kernel",-56} vector scalar spilled scratch waves");
        foreach (AmdRegisters row in OfEveryKernel())
        {
            output.WriteLine($"{row.Kernel,-56} {row.Vector,6} {row.Scalar,6} {row.Spilled,7} {row.ScratchBytes,7} {row.Waves,5}");
        }
    }

    private static AmdRegisters Of(string kernel, string source)
    {
        string assembly = Assemble(kernel, source);
        int Figure(string label) => int.Parse(Regex.Match(assembly, $@"{label}: +(\d+)").Groups[1].Value, CultureInfo.InvariantCulture);
        return new AmdRegisters(
            kernel,
            Figure("NumVgprs"),
            Figure("NumSgprs"),
            Figure("vgpr_spill_count") + Figure("sgpr_spill_count"),
            Figure("ScratchSize"),
            Figure("Occupancy"));
    }

    private static string Assemble(string kernel, string source)
    {
        string[] words =
        [
            "-x", "cl", "-cl-std=CL2.0", "-target", "amdgcn-amd-amdhsa", "-mcpu=gfx1030", "-O3", "-S",
            $"--rocm-device-lib-path={Libraries}", "-o", "-", "-",
        ];
        using Process clang = Process.Start(new ProcessStartInfo(Compiler, words) { RedirectStandardInput = true, RedirectStandardOutput = true })!;
        clang.StandardInput.Write(source);
        clang.StandardInput.Close();
        string assembly = clang.StandardOutput.ReadToEnd();
        clang.WaitForExit();
        return clang.ExitCode == 0 ? assembly : throw new InvalidOperationException($"{Compiler} could not compile {kernel}.");
    }
}
