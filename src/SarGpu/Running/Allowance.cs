using System.Globalization;

namespace SarGpu.Running;

/// <summary>What this process may use at most.</summary>
internal readonly record struct Allowance(int Cpus, long MemoryBytes)
{
    /// <summary>
    /// The runtime's figures already follow cgroups and the affinity mask. Slurm may enforce its limits by polling instead,
    /// and then only its variables tell them.
    /// </summary>
    public static Allowance Of(Func<string, string?> variable)
    {
        long? Positive(string name) =>
            long.TryParse(variable(name), NumberStyles.None, CultureInfo.InvariantCulture, out long value) && value is > 0 and < int.MaxValue ? value : null;

        long? cpus = Positive("SLURM_CPUS_PER_TASK") ?? Positive("SLURM_CPUS_ON_NODE");
        long? memoryMiB = Positive("SLURM_MEM_PER_NODE") ?? (Positive("SLURM_MEM_PER_CPU") * (cpus ?? 1));
        return new Allowance(
            (int)Math.Min(Environment.ProcessorCount, cpus ?? int.MaxValue),
            Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, (memoryMiB << 20) ?? long.MaxValue));
    }
}
