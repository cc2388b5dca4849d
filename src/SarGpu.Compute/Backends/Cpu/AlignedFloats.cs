using System.Runtime.CompilerServices;

namespace SarGpu.Compute.Backends.Cpu;

/// <summary>Pinned arrays whose floats begin on a cache line. A register may reach past either end.</summary>
internal static unsafe class AlignedFloats
{
    private const int Padding = 96;

    public static float[] Allocate(int count) => GC.AllocateArray<float>(count + Padding, pinned: true);

    public static bool Holds(float[] array, int count) => array.Length >= count + Padding;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float* Start(float[] array) => (float*)(((nint)HostSlots.Pinned(array) + (2 * CacheLines.Bytes) - 1) & -CacheLines.Bytes);
}
