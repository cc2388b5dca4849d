using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SarGpu.Compute.Model;

namespace SarGpu.Formats.Materials;

/// <summary>Density in kg/m³, with cells below a threshold made background. Negative values pass, to be refused by name later.</summary>
/// <param name="stored">The density as stored.</param>
/// <param name="scale">kg/m³ for a stored 1.</param>
/// <param name="thresholdKgM3">The lightest tissue.</param>
/// <param name="onFirstRemoved">Told, once, when a cell falls below it.</param>
internal sealed class ThresholdedDensity(ICellArray stored, float scale, float thresholdKgM3, Action onFirstRemoved) : ICellArray
{
    private int hasRemoved;

    public int FloatsPerCell => 1;

    public double Unit => stored.Unit;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(Box box, Span<float> values)
    {
        stored.Read(box, values);
        values = values[..(int)box.CellCount];
        Span<Vector<float>> vectors = MemoryMarshal.Cast<float, Vector<float>>(values);
        Vector<int> removed = default;
        foreach (ref Vector<float> vector in vectors)
        {
            Vector<float> density = vector * scale;
            Vector<int> isLight = Vector.GreaterThan(density, Vector<float>.Zero) & Vector.LessThan(density, new Vector<float>(thresholdKgM3));
            vector = Vector.ConditionalSelect(isLight, Vector<float>.Zero, density);
            removed |= isLight;
        }

        bool any = removed != Vector<int>.Zero;
        foreach (ref float value in values[(vectors.Length * Vector<float>.Count)..])
        {
            bool isLight = value > 0 && value * scale < thresholdKgM3;
            (value, any) = (isLight ? 0 : value * scale, any | isLight);
        }

        if (any && hasRemoved == 0 && Interlocked.Exchange(ref hasRemoved, 1) == 0)
        {
            onFirstRemoved();
        }
    }
}

/// <summary>A property of each cell's tissue.</summary>
/// <param name="labels">The label of each cell.</param>
/// <param name="valueOf">The property for a label.</param>
internal sealed class LabelledArray(ICellArray labels, Func<float, float> valueOf) : ICellArray
{
    public int FloatsPerCell => 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(Box box, Span<float> values)
    {
        labels.Read(box, values);
        (float label, float property) = (0, valueOf(0));
        foreach (ref float value in values[..(int)box.CellCount])
        {
            (label, property) = value.Equals(label) ? (label, property) : (value, valueOf(value));
            value = property;
        }
    }
}

/// <summary>A real quantity divided by another, and 0 where that is not positive.</summary>
internal sealed class QuotientArray(ICellArray dividend, ICellArray divisor) : ICellArray
{
    public int FloatsPerCell => 1;

    public double Unit => dividend.Unit / divisor.Unit;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(Box box, Span<float> values)
    {
        int count = (int)box.CellCount;
        float[] divisors = ArrayPool<float>.Shared.Rent(count);
        dividend.Read(box, values);
        divisor.Read(box, divisors.AsSpan(0, count));
        for (int n = 0; n < count; n++)
        {
            values[n] = divisors[n] > 0 ? values[n] / divisors[n] : 0;
        }

        ArrayPool<float>.Shared.Return(divisors);
    }
}
