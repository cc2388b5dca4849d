using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SarGpu.Compute.LocalSar;
using SarGpu.Kernels.Resampling;

namespace SarGpu.Compute.Backends.Cpu;

/// <summary>A reader's arrays, pinned. Each begins on a cache line, and a register may reach past either end.</summary>
internal sealed unsafe class HostSlots
{
    private const int Padding = 96, LineBytes = 64;
    private readonly List<float[]> arrays = [];

    public static float* Pinned(float[] array) => (float*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(array));

    /// <summary>Growing a slot loses what it held.</summary>
    public float* Reserve(Place place, int count)
    {
        int slot = (int)place.Slot, length = place.Offset + count;
        while (arrays.Count <= slot)
        {
            arrays.Add([]);
        }

        if (arrays[slot].Length < length + Padding)
        {
            arrays[slot] = GC.AllocateArray<float>(length + (length / 4) + Padding, pinned: true);
        }

        return (float*)(((nint)Pinned(arrays[slot]) + (2 * LineBytes) - 1) & -LineBytes) + place.Offset;
    }

    public HostFloats Floats(Slot slot, int count) => new(Reserve(slot, count));

    public Refinement<HostFloats> For(in RefineStep step) => step.With(new HostFloats(Pinned(step.Table.Values)), Floats);

    public void Clear() => arrays.Clear();
}

internal readonly unsafe struct HostFloats(float* values) : IFloats
{
    public float* Start => values;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Read(int index) => values[index];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(int index, float value) => values[index] = value;
}
