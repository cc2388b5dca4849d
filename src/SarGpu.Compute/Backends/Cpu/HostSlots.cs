using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SarGpu.Compute.LocalSar;
using SarGpu.Kernels.Resampling;

namespace SarGpu.Compute.Backends.Cpu;

/// <summary>A reader's arrays, as <see cref="AlignedFloats"/>.</summary>
internal sealed unsafe class HostSlots
{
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

        if (!AlignedFloats.Holds(arrays[slot], length))
        {
            arrays[slot] = AlignedFloats.Allocate(length + (length / 4));
        }

        return AlignedFloats.Start(arrays[slot]) + place.Offset;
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
