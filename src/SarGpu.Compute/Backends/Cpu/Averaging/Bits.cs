using System.Runtime.CompilerServices;

namespace SarGpu.Compute.Backends.Cpu.Averaging;

internal static class Bits
{
    /// <summary>Of the 64 cells from <paramref name="start"/>, those in [first, end).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Within(int start, int first, int end) => Below(end - start) & ~Below(first - start);

    /// <summary>All the bits of each byte that has a flag, which is a power of two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong BytesWith(ulong bytes, int flag) => ((bytes / (uint)flag) & 0x0101010101010101) * 0xFF;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Below(int count) => count >= 64 ? ulong.MaxValue : (1UL << Math.Max(count, 0)) - 1;
}
