using System.Runtime.InteropServices;

namespace SarGpu.Compute.Model;

/// <summary>The limits on this process's memory.</summary>
internal static partial class ProcessMemory
{
    /// <summary>The runtime's code and its own data, which lie outside the heap.</summary>
    private const long RuntimeBytes = 48 << 20;

    /// <summary>The machine's memory, or a cgroup's. It is read before <see cref="Bound"/> can change the runtime's figure.</summary>
    public static long MachineBytes { get; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>What <c>ulimit -v</c> allows. The runtime reserves half of it for its heap and a fifth for code.</summary>
    public static long? AddressLimitBytes { get; } = Limit(resource: 9);

    /// <summary>What <c>ulimit -d</c> allows.</summary>
    public static long? DataLimitBytes { get; } = Limit(resource: 2);

    /// <summary>The addresses that each thread's stack takes.</summary>
    public static long StackBytes => Limit(resource: 3) ?? 8 << 20;

    /// <summary>The budget that the heap is held to, if any.</summary>
    public static long? BoundBytes { get; private set; }

    /// <summary>Has the collector free garbage, and at last fail, before the heap takes the process past a budget.</summary>
    public static void Bound(long budgetBytes)
    {
        if (budgetBytes < Math.Min(MachineBytes, AddressLimitBytes / 2 ?? long.MaxValue))
        {
            AppContext.SetData("GCHeapHardLimit", (ulong)(budgetBytes - RuntimeBytes));
            GC.RefreshMemoryLimit();
            BoundBytes = budgetBytes;
        }
    }

    /// <summary>Keeps the C library from reserving 64 MiB of addresses for each further thread.</summary>
    public static void SpareAddresses()
    {
        const int MostArenas = -8;
        if (AddressLimitBytes is not null)
        {
            _ = SetAllocatorOption(MostArenas, 1);
        }
    }

    private static long? Limit(int resource)
    {
        Span<long> softAndHard = stackalloc long[2];
        return OperatingSystem.IsLinux() && GetLimit(resource, softAndHard) == 0 && softAndHard[0] > 0 ? softAndHard[0] : null;
    }

    [LibraryImport("libc", EntryPoint = "getrlimit")]
    private static partial int GetLimit(int resource, Span<long> softAndHard);

    [LibraryImport("libc", EntryPoint = "mallopt")]
    private static partial int SetAllocatorOption(int option, int value);
}
