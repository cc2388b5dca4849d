using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SarGpu.Formats.Arrays;

internal enum NumberKind
{
    Signed,
    Unsigned,
    Float,

    /// <summary>The x87 80-bit float, padded to 12 or 16 bytes: NumPy's <c>longdouble</c> on x86.</summary>
    Extended,
}

/// <summary>A stored number n stands for n × scale + offset, or for NaN if it is one of the marks of a missing value.</summary>
internal sealed record Packing(double Scale, double Offset, double[] Missing);

/// <summary>How one real number is stored.</summary>
internal readonly record struct NumberType(NumberKind Kind, int Bytes, bool BigEndian = false)
{
    public static NumberType Single => new(NumberKind.Float, 4);

    /// <summary>Eight bytes that are moved and not converted, such as a complex number in single precision.</summary>
    public static NumberType Word => new(NumberKind.Signed, 8);

    public Packing? Packing { get; init; }

    public bool IsSupported => Kind switch
    {
        NumberKind.Float => Bytes is 2 or 4 or 8 or 16,
        NumberKind.Extended => Bytes is 12 or 16,
        _ => Bytes is 1 or 2 or 4 or 8,
    };

    public bool IsFloat => Kind is NumberKind.Float or NumberKind.Extended;

    public bool ExceedsSingleRange => (IsFloat && Bytes > 4) || Packing is { Scale: not 1 };

    /// <summary>
    /// Converts and scales <paramref name="count"/> numbers. Steps are in bytes and in values; big-endian bytes are swapped in place.
    /// </summary>
    public void Convert<TValue>(Span<byte> stored, int storedStep, Span<TValue> values, int valueStep, int count, double scale)
        where TValue : struct, INumberBase<TValue>
    {
        if (Packing is { } packing)
        {
            Unpack(packing, stored, storedStep, values, valueStep, count, scale);
            return;
        }

        // These slices are the bounds checks of the loops below.
        stored = stored[..(((count - 1) * storedStep) + Bytes)];
        values = values[..(((count - 1) * valueStep) + 1)];
        for (int i = 0; BigEndian && i < count; i++)
        {
            stored.Slice(i * storedStep, Bytes).Reverse();
        }

        var row = new Row<TValue>(stored, storedStep, values, valueStep, count, scale);
        switch (Kind, Bytes)
        {
            case (NumberKind.Float, 4) when typeof(TValue) == typeof(float) && scale == 1: row.Copy(); break;
            case (NumberKind.Signed, 8) when typeof(TValue) == typeof(long) && scale == 1: row.Copy(); break;
            case (NumberKind.Float, 2): row.From<Half>(); break;
            case (NumberKind.Float, 4): row.From<float>(); break;
            case (NumberKind.Float, 8): row.From<double>(); break;
            case (NumberKind.Signed, 1): row.From<sbyte>(); break;
            case (NumberKind.Signed, 2): row.From<short>(); break;
            case (NumberKind.Signed, 4): row.From<int>(); break;
            case (NumberKind.Signed, 8): row.From<long>(); break;
            case (NumberKind.Unsigned, 1): row.From<byte>(); break;
            case (NumberKind.Unsigned, 2): row.From<ushort>(); break;
            case (NumberKind.Unsigned, 4): row.From<uint>(); break;
            case (NumberKind.Unsigned, 8): row.From<ulong>(); break;
            default: row.FromWide(Kind == NumberKind.Extended); break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Unpack<TValue>(Packing packing, Span<byte> stored, int storedStep, Span<TValue> values, int valueStep, int count, double scale)
        where TValue : struct, INumberBase<TValue>
    {
        Span<double> numbers = stackalloc double[256];
        for (int first = 0; first < count; first += numbers.Length)
        {
            int some = Math.Min(numbers.Length, count - first);
            (this with { Packing = null }).Convert(stored[(first * storedStep)..], storedStep, numbers, 1, some, 1);
            for (int n = 0; n < some; n++)
            {
                double value = (numbers[n] * packing.Scale) + packing.Offset;
                foreach (double mark in packing.Missing)
                {
                    value = numbers[n] == mark ? double.NaN : value;
                }

                values[(first + n) * valueStep] = TValue.CreateTruncating(value * scale);
            }
        }
    }

    private readonly ref struct Row<TValue>(Span<byte> stored, int storedStep, Span<TValue> values, int valueStep, int count, double scale)
        where TValue : struct, INumberBase<TValue>
    {
        private readonly Span<byte> stored = stored;
        private readonly Span<TValue> values = values;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Copy()
        {
            if (valueStep == 1 && storedStep == Unsafe.SizeOf<TValue>())
            {
                stored.CopyTo(MemoryMarshal.AsBytes(values));
                return;
            }

            ref byte from = ref MemoryMarshal.GetReference(stored);
            ref TValue to = ref MemoryMarshal.GetReference(values);
            (nint fromStep, nint toStep, nint end) = (storedStep, valueStep, count);
            for (nint i = 0; i < end; i++)
            {
                Unsafe.Add(ref to, i * toStep) = Unsafe.ReadUnaligned<TValue>(ref Unsafe.Add(ref from, i * fromStep));
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void From<TStored>()
            where TStored : struct, INumberBase<TStored>
        {
            ref byte from = ref MemoryMarshal.GetReference(stored);
            ref TValue to = ref MemoryMarshal.GetReference(values);
            (nint fromStep, nint toStep, nint end, double factor) = (storedStep, valueStep, count, scale);
            for (nint i = 0; i < end; i++)
            {
                double value = double.CreateTruncating(Unsafe.ReadUnaligned<TStored>(ref Unsafe.Add(ref from, i * fromStep)));
                Unsafe.Add(ref to, i * toStep) = TValue.CreateTruncating(value * factor);
            }
        }

        /// <summary>Both wide formats have a sign and a 15-bit exponent; only the extended one stores the mantissa's leading bit.</summary>
        public void FromWide(bool extended)
        {
            for (int i = 0; i < count; i++)
            {
                ReadOnlySpan<byte> bytes = stored[(i * storedStep)..];
                int top = BitConverter.ToUInt16(bytes[(extended ? 8 : 14)..]), exponent = top & 0x7FFF;
                ulong mantissa = extended ? BitConverter.ToUInt64(bytes) : (1UL << 63) | (BitConverter.ToUInt64(bytes[6..]) >> 1);
                double size =
                    exponent < 0x7FFF ? Math.ScaleB(mantissa, exponent - 16383 - 63) : mantissa << 1 == 0 ? double.PositiveInfinity : double.NaN;
                values[i * valueStep] = TValue.CreateTruncating((top > 0x7FFF ? -size : size) * scale);
            }
        }
    }
}
