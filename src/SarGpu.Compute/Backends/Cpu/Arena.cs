using System.Runtime.InteropServices;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Backends.Cpu;

/// <summary>One block of native memory, handed out in aligned parts. With no block it only counts what would be taken.</summary>
internal sealed unsafe partial class Arena : IDisposable
{
    private const int LineBytes = CacheLines.Bytes, HugePageBytes = 2 << 20, AdviseHugePages = 14;

    private byte* block;
    private long[]? inHeap;
    private long capacityBytes;

    public long UsedBytes { get; private set; }

    /// <summary>False while it only counts; the parts must not be touched then.</summary>
    public bool HasMemory => block != null;

    /// <summary>What a part of so many values takes.</summary>
    public static long BytesOf<T>(long count)
        where T : unmanaged => ((count * sizeof(T)) + (3 * LineBytes) - 1) & -LineBytes;

    /// <summary>Takes back all parts, and makes room for this many bytes. Their content is undefined.</summary>
    public void Reset(long bytes)
    {
        UsedBytes = 0;
        if (bytes <= capacityBytes)
        {
            return;
        }

        Dispose();
        try
        {
            block = ProcessMemory.AddressLimitBytes is not null && bytes < (long)int.MaxValue * sizeof(int)
                ? TakeFromHeap(bytes)
                : (byte*)NativeMemory.AlignedAlloc((nuint)bytes, bytes >= HugePageBytes ? HugePageBytes : (nuint)LineBytes);
        }
        catch (OutOfMemoryException fault)
        {
            throw new MachineException($"The machine cannot spare {bytes >> 20}M of memory. Give a smaller --memory.", fault);
        }

        capacityBytes = bytes;
        if (OperatingSystem.IsLinux() && bytes >= HugePageBytes)
        {
            // Touching fresh memory in small pages costs more than the arithmetic. This is advice, and may be refused.
            _ = Advise(block, (nuint)(bytes & -HugePageBytes), AdviseHugePages);
        }
    }

    /// <summary>A vector may be read past the end of a part.</summary>
    public T* Take<T>(long count)
        where T : unmanaged
    {
        T* part = (T*)(block + UsedBytes);
        UsedBytes += BytesOf<T>(count);
        if (count < 0 || (HasMemory && UsedBytes > capacityBytes))
        {
            throw new InvalidOperationException($"{UsedBytes} bytes were asked for, where {capacityBytes} were set aside.");
        }

        return part;
    }

    public T* TakeZeroed<T>(long count)
        where T : unmanaged
    {
        long before = UsedBytes;
        T* part = Take<T>(count);
        if (HasMemory)
        {
            NativeMemory.Clear(part, (nuint)(UsedBytes - before));
        }

        return part;
    }

    /// <summary>A copy of the values, followed by zeros.</summary>
    public T* Copy<T>(T[] values)
        where T : unmanaged
    {
        T* part = TakeZeroed<T>(values.Length);
        if (HasMemory)
        {
            values.CopyTo(new Span<T>(part, values.Length));
        }

        return part;
    }

    public void Dispose()
    {
        NativeMemory.AlignedFree(inHeap is null ? block : null);
        inHeap = null;
        block = null;
        capacityBytes = 0;
    }

    /// <summary>Under <c>ulimit -v</c> the runtime has reserved most addresses, and only its heap has room.</summary>
    private byte* TakeFromHeap(long bytes)
    {
        inHeap = GC.AllocateUninitializedArray<long>((int)((bytes + (2 * LineBytes)) / sizeof(long)), pinned: true);
        return (byte*)((Marshal.UnsafeAddrOfPinnedArrayElement(inHeap, 0) + LineBytes - 1) & -LineBytes);
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(void* address, nuint length, int advice);
}
