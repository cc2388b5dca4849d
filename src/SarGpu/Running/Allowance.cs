using System.Globalization;
using SarGpu.Compute.Model;

namespace SarGpu.Running;

/// <summary>What this process may use at most.</summary>
/// <param name="Cpus">Its own share of them.</param>
/// <param name="MemoryBytes">The limit, which it may have in common with other tasks.</param>
/// <param name="Tasks">How many tasks have that limit in common.</param>
internal readonly record struct Allowance(int Cpus, long MemoryBytes, int Tasks = 1)
{
    /// <summary>The variables that tell it. A job that is submitted from inside another must not inherit them.</summary>
    public static readonly string[] Variables =
        [CpusPerTask, CpusOnNode, GpusOnNode, MemoryPerNode, MemoryPerCpu, MemoryPerGpu, StepTasks];

    private const string CpusPerTask = "SLURM_CPUS_PER_TASK", CpusOnNode = "SLURM_CPUS_ON_NODE", GpusOnNode = "SLURM_GPUS_ON_NODE";
    private const string MemoryPerNode = "SLURM_MEM_PER_NODE", MemoryPerCpu = "SLURM_MEM_PER_CPU", MemoryPerGpu = "SLURM_MEM_PER_GPU";
    private const string StepTasks = "SLURM_STEP_TASKS_PER_NODE";

    /// <summary>Half of a smaller share would leave next to nothing beside the runtime.</summary>
    private const long SmallShareBytes = 256 << 20;

    /// <summary>
    /// The most threads that <c>ulimit -v</c> has room for: their stacks get half of the addresses that are left at the first job.
    /// </summary>
    public static int MostThreads { get; } = ProcessMemory.AddressLimitBytes is { } limit
        ? (int)Math.Clamp((limit - AddressesInUse()) / 2 / ProcessMemory.StackBytes, 1, int.MaxValue)
        : int.MaxValue;

    /// <summary>The budget of a job that names none: half of this task's share, or all of a small share.</summary>
    public long DefaultBudgetBytes => Math.Max(MemoryBytes / Tasks / 2, Math.Min(MemoryBytes / Tasks, SmallShareBytes));

    /// <summary>
    /// The runtime's figures already follow cgroups and the affinity mask. Slurm may enforce its limits by polling instead,
    /// and then only its variables tell them.
    /// </summary>
    public static Allowance Of(Func<string, string?> variable)
    {
        int tasks = TasksOnNode(variable(StepTasks), Positive(variable("SLURM_NODEID")) ?? 0);
        long? cpusOfEach = Positive(variable(CpusPerTask));
        long? cpusOfAll = cpusOfEach * tasks ?? Positive(variable(CpusOnNode));
        long? memoryMiB = Positive(variable(MemoryPerNode))
            ?? Positive(variable(MemoryPerCpu)) * (cpusOfAll ?? tasks)
            ?? Positive(variable(MemoryPerGpu)) * (Positive(variable(GpusOnNode)) ?? 1);

        // Under ulimit -v the large buffers lie in the runtime's heap, for which it has reserved half.
        long processBytes = Math.Min(ProcessMemory.AddressLimitBytes / 2 ?? long.MaxValue, ProcessMemory.DataLimitBytes ?? long.MaxValue);
        long sharedBytes = Math.Min(ProcessMemory.MachineBytes, (long)Math.Min(memoryMiB * 1048576.0 ?? long.MaxValue, long.MaxValue));
        return new Allowance(
            (int)Math.Clamp((cpusOfAll ?? Environment.ProcessorCount) / tasks, 1, Environment.ProcessorCount),
            Math.Min(sharedBytes, processBytes),
            tasks);
    }

    /// <summary>
    /// The tasks that srun started on this node, from a list such as <c>4(x2),3</c>: four on each of two nodes, and three on the next.
    /// A job's script is one process however many tasks the job asked for, and has no such list.
    /// </summary>
    private static int TasksOnNode(string? list, long node)
    {
        long tasks = 1;
        foreach (string run in list?.Split(',') ?? [])
        {
            string[] numbers = run.TrimEnd(')').Split("(x");
            tasks = Positive(numbers[0]) ?? 1;
            node -= Positive(numbers.ElementAtOrDefault(1)) ?? 1;
            if (node < 0)
            {
                break;
            }
        }

        return (int)tasks;
    }

    private static long? Positive(string? text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int value) && value > 0 ? value : null;

    private static long AddressesInUse() =>
        long.Parse(File.ReadAllText("/proc/self/statm").Split(' ')[0], CultureInfo.InvariantCulture) * Environment.SystemPageSize;
}
