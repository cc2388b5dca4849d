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
/// <param name="impossible">The error for a density that no material has, at an offset in a box.</param>
internal sealed class ThresholdedDensity(
    ICellArray stored, float scale, float thresholdKgM3, Action onFirstRemoved, Func<double, Box, int, InputException> impossible) : ICellArray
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
        Vector<int> removed = default, tooDense = default;
        foreach (ref Vector<float> vector in vectors)
        {
            Vector<float> density = vector * scale;
            Vector<int> isLight = Vector.GreaterThan(density, Vector<float>.Zero) & Vector.LessThan(density, new Vector<float>(thresholdKgM3));
            vector = Vector.ConditionalSelect(isLight, Vector<float>.Zero, density);
            removed |= isLight;
            tooDense |= Vector.GreaterThan(density, new Vector<float>(DensityRules.DensestKgM3));
        }

        bool any = removed != Vector<int>.Zero;
        foreach (ref float value in values[(vectors.Length * Vector<float>.Count)..])
        {
            bool isLight = value > 0 && value * scale < thresholdKgM3;
            (value, any) = (isLight ? 0 : value * scale, any | isLight);
        }

        for (int at = tooDense != Vector<int>.Zero ? 0 : vectors.Length * Vector<float>.Count; at < values.Length; at++)
        {
            if (values[at] is > DensityRules.DensestKgM3 and < float.PositiveInfinity)
            {
                throw impossible(values[at] * Unit, box, at);
            }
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

/// <summary>Part of a real quantity, with its cells counted from the part's corner.</summary>
internal sealed class CroppedArray(ICellArray whole, Box part) : ICellArray
{
    public int FloatsPerCell => 1;

    public double Unit => whole.Unit;

    public void Read(Box box, Span<float> values) => whole.Read(
        new Box(box.X0 + part.X0, box.X1 + part.X0, box.Y0 + part.Y0, box.Y1 + part.Y0, box.Z0 + part.Z0, box.Z1 + part.Z0), values);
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

/// <summary>σ |E|² for rms values and half of that for peak values, in W/m³.</summary>
internal sealed class OhmicLoss(ICellArray magnitude, ICellArray conductivity, Amplitude amplitude) : ICellArray
{
    public int FloatsPerCell => 1;

    public double Unit => conductivity.Unit * magnitude.Unit * magnitude.Unit;

    public void Read(Box box, Span<float> values)
    {
        int count = (int)box.CellCount;
        float[] sigma = ArrayPool<float>.Shared.Rent(count);
        float factor = amplitude == Amplitude.Peak ? 0.5f : 1;
        magnitude.Read(box, values);
        conductivity.Read(box, sigma.AsSpan(0, count));
        for (int n = 0; n < count; n++)
        {
            // The sign is kept, so that a negative magnitude is refused as negative SAR is.
            values[n] *= factor * sigma[n] * Math.Abs(values[n]);
        }

        ArrayPool<float>.Shared.Return(sigma);
    }
}

/// <summary>The mean of a material that has a value for each component of the field. NaN counts as 0.</summary>
/// <param name="byAxis">The three values.</param>
/// <param name="onDifference">Told, once, when they differ in a cell.</param>
internal sealed class MeanOfAxes(ICellArray[] byAxis, Action onDifference) : ICellArray
{
    private int hasDiffered;

    public int FloatsPerCell => 1;

    public void Read(Box box, Span<float> values)
    {
        int count = (int)box.CellCount;
        float[] stored = ArrayPool<float>.Shared.Rent(3 * count);
        for (int axis = 0; axis < 3; axis++)
        {
            Span<float> part = stored.AsSpan(axis * count, count);
            float unit = (float)byAxis[axis].Unit;
            byAxis[axis].Read(box, part);
            foreach (ref float value in part)
            {
                value = float.IsNaN(value) ? 0 : value * unit;
            }
        }

        bool differs = false;
        for (int n = 0; n < count; n++)
        {
            (float x, float y, float z) = (stored[n], stored[count + n], stored[(2 * count) + n]);
            values[n] = x == y && y == z ? x : (x + y + z) / 3;
            differs |= x != y || y != z;
        }

        ArrayPool<float>.Shared.Return(stored);
        if (differs && Interlocked.Exchange(ref hasDiffered, 1) == 0)
        {
            onDifference();
        }
    }
}

/// <summary>A component of E times the root of its own conductivity over the mean one, and 0 where it has none.</summary>
internal sealed class WeightedComponent(ICellArray component, ICellArray own, ICellArray mean) : ICellArray
{
    private readonly QuotientArray share = new(own, mean);

    public int FloatsPerCell => 2;

    public double Unit => component.Unit * Math.Sqrt(share.Unit);

    public void Read(Box box, Span<float> values)
    {
        int count = (int)box.CellCount;
        float[] shares = ArrayPool<float>.Shared.Rent(count);
        component.Read(box, values);
        share.Read(box, shares.AsSpan(0, count));
        for (int n = 0; n < 2 * count; n++)
        {
            values[n] = shares[n / 2] > 0 ? values[n] * MathF.Sqrt(shares[n / 2]) : 0;
        }

        ArrayPool<float>.Shared.Return(shares);
    }
}
