using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SarGpu.Kernels.Lanes;

namespace SarGpu.Compute.Backends.Cpu.Averaging;

/// <summary>Four lanes with AVX2, and two with SSE or NEON.</summary>
internal readonly unsafe struct NativeDoubles(Vector<double> value) : ICubeLanes<NativeDoubles>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly Vector<double> value = value;

    public static int Count => Vector<double>.Count;

    public static NativeDoubles Zero => default;

    public static NativeDoubles Precision => Of(Real64.RelativePrecision);

    private Vector<long> Integers => value.As<double, long>();

    [MethodImpl(Inline)]
    public static NativeDoubles operator +(NativeDoubles a, NativeDoubles b) => new(a.value + b.value);

    [MethodImpl(Inline)]
    public static NativeDoubles operator -(NativeDoubles a, NativeDoubles b) => new(a.value - b.value);

    [MethodImpl(Inline)]
    public static NativeDoubles operator *(NativeDoubles a, NativeDoubles b) => new(a.value * b.value);

    [MethodImpl(Inline)]
    public static NativeDoubles operator /(NativeDoubles a, NativeDoubles b) => new(a.value / b.value);

    [MethodImpl(Inline)]
    public static NativeDoubles Of(double value) => new(Vector.Create(value));

    [MethodImpl(Inline)]
    public static NativeDoubles From(long value) => Of(value);

    [MethodImpl(Inline)]
    public static NativeDoubles OfInteger(long value) => OfIntegers(Vector.Create(value));

    [MethodImpl(Inline)]
    public static NativeDoubles Load(void* from) => new(Vector.Load((double*)from));

    [MethodImpl(Inline)]
    public static NativeDoubles LoadFloats(float* from) => new(Vector.WidenLower(Vector.Load(from)));

    [MethodImpl(Inline)]
    public static NativeDoubles MultiplyAdd(NativeDoubles a, NativeDoubles b, NativeDoubles c) => new(Vector.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(Inline)]
    public static NativeDoubles Abs(NativeDoubles a) => new(Vector.Abs(a.value));

    [MethodImpl(Inline)]
    public static NativeDoubles Min(NativeDoubles a, NativeDoubles b) => new(Vector.MinNative(a.value, b.value));

    [MethodImpl(Inline)]
    public static NativeDoubles Max(NativeDoubles a, NativeDoubles b) => new(Vector.MaxNative(a.value, b.value));

    [MethodImpl(Inline)]
    public static NativeDoubles Floor(NativeDoubles a) => new(Vector.Floor(a.value));

    [MethodImpl(Inline)]
    public static NativeDoubles IfGreater(NativeDoubles a, NativeDoubles b, NativeDoubles then, NativeDoubles otherwise) =>
        new(Vector.ConditionalSelect(Vector.GreaterThan(a.value, b.value), then.value, otherwise.value));

    [MethodImpl(Inline)]
    public static uint Greater(NativeDoubles a, NativeDoubles b) => Count == 4
        ? Vector256.GreaterThan(a.value.AsVector256(), b.value.AsVector256()).ExtractMostSignificantBits()
        : Vector128.GreaterThan(a.value.AsVector128(), b.value.AsVector128()).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static NativeDoubles Select(uint lanes, NativeDoubles then, NativeDoubles otherwise)
    {
        Vector<long> bits = Count == 4 ? Vector256.Create(1, 2, 4, 8L).AsVector() : Vector128.Create(1, 2L).AsVector();
        return OfIntegers(Vector.ConditionalSelect(Vector.Equals(Vector.Create((long)lanes) & bits, bits), then.Integers, otherwise.Integers));
    }

    [MethodImpl(Inline)]
    public static NativeDoubles Shuffle(NativeDoubles values, NativeDoubles indices) => new(Count == 4
        ? Vector256.ShuffleNative(values.value.AsVector256(), indices.Integers.AsVector256()).AsVector()
        : Vector128.ShuffleNative(values.value.AsVector128(), indices.Integers.AsVector128()).AsVector());

    [MethodImpl(Inline)]
    public static NativeDoubles Last(NativeDoubles a) => new(Count == 4
        ? Vector256.Shuffle(a.value.AsVector256(), Vector256.Create(3L)).AsVector()
        : Vector128.Shuffle(a.value.AsVector128(), Vector128.Create(1L)).AsVector());

    [MethodImpl(Inline)]
    public static NativeDoubles IntegerAdd(NativeDoubles a, NativeDoubles b) => OfIntegers(a.Integers + b.Integers);

    [MethodImpl(Inline)]
    public static NativeDoubles IntegerSubtract(NativeDoubles a, NativeDoubles b) => OfIntegers(a.Integers - b.Integers);

    [MethodImpl(Inline)]
    public static NativeDoubles IntegerRunningSum(NativeDoubles a)
    {
        if (Count == 2)
        {
            return OfIntegers(a.Integers + Vector128.Shuffle(a.Integers.AsVector128(), Vector128.Create(-1, 0L)).AsVector());
        }

        Vector256<long> sum = a.Integers.AsVector256();
        sum += Vector256.Shuffle(sum, Vector256.Create(-1, 0, 1, 2L));
        return OfIntegers((sum + Vector256.Shuffle(sum, Vector256.Create(-1, -1, 0, 1L))).AsVector());
    }

    [MethodImpl(Inline)]
    public static NativeDoubles IntegerToReal(NativeDoubles a) => new(Vector.ConvertToDouble(a.Integers));

    // AVX2 has no such instruction. Adding 2⁸⁴ or 1.5 × 2⁵² leaves the high or the low part of a whole number in the mantissa.
    [MethodImpl(Inline)]
    public static NativeDoubles RealToInteger(NativeDoubles a)
    {
        Vector<double> highBias = Vector.Create(19342813113834066795298816.0), lowBias = Vector.Create(6755399441055744.0);
        Vector<double> whole = Vector.Floor(a.value), high = whole + highBias, low = whole - (high - highBias) + lowBias;
        return OfIntegers((high.As<double, long>() << 32) + (low.As<double, long>() - lowBias.As<double, long>()));
    }

    [MethodImpl(Inline)]
    public static uint IntegerGreater(NativeDoubles a, NativeDoubles b) => Count == 4
        ? Vector256.GreaterThan(a.Integers.AsVector256(), b.Integers.AsVector256()).ExtractMostSignificantBits()
        : Vector128.GreaterThan(a.Integers.AsVector128(), b.Integers.AsVector128()).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public void StoreFloats(float* to)
    {
        Vector128<float> floats = Vector.Narrow(value, value).AsVector128();
        if (Count == 4)
        {
            floats.Store(to);
        }
        else
        {
            Unsafe.WriteUnaligned(to, floats.AsInt64().ToScalar());
        }
    }

    [MethodImpl(Inline)]
    public void Store(void* to) => value.Store((double*)to);

    [MethodImpl(Inline)]
    private static NativeDoubles OfIntegers(Vector<long> integers) => new(integers.As<long, double>());
}
