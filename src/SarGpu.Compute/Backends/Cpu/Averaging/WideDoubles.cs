using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SarGpu.Kernels.Lanes;

namespace SarGpu.Compute.Backends.Cpu.Averaging;

/// <summary>Eight lanes, for AVX-512, which <c>Vector&lt;T&gt;</c> does not use.</summary>
internal readonly unsafe struct WideDoubles(Vector512<double> value) : ICubeLanes<WideDoubles>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly Vector512<double> value = value;

    public static int Count => Vector512<double>.Count;

    public static WideDoubles Zero => default;

    public static WideDoubles Precision => Of(Real64.RelativePrecision);

    private Vector512<long> Integers => value.As<double, long>();

    [MethodImpl(Inline)]
    public static WideDoubles operator +(WideDoubles a, WideDoubles b) => new(a.value + b.value);

    [MethodImpl(Inline)]
    public static WideDoubles operator -(WideDoubles a, WideDoubles b) => new(a.value - b.value);

    [MethodImpl(Inline)]
    public static WideDoubles operator *(WideDoubles a, WideDoubles b) => new(a.value * b.value);

    [MethodImpl(Inline)]
    public static WideDoubles operator /(WideDoubles a, WideDoubles b) => new(a.value / b.value);

    [MethodImpl(Inline)]
    public static WideDoubles Of(double value) => new(Vector512.Create(value));

    [MethodImpl(Inline)]
    public static WideDoubles From(long value) => Of(value);

    [MethodImpl(Inline)]
    public static WideDoubles OfInteger(long value) => OfIntegers(Vector512.Create(value));

    [MethodImpl(Inline)]
    public static WideDoubles Load(void* from) => new(Vector512.Load((double*)from));

    [MethodImpl(Inline)]
    public static WideDoubles LoadFloats(float* from) => new(Vector512.WidenLower(Vector256.Load(from).ToVector512Unsafe()));

    [MethodImpl(Inline)]
    public static WideDoubles MultiplyAdd(WideDoubles a, WideDoubles b, WideDoubles c) => new(Vector512.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(Inline)]
    public static WideDoubles Abs(WideDoubles a) => new(Vector512.Abs(a.value));

    [MethodImpl(Inline)]
    public static WideDoubles Min(WideDoubles a, WideDoubles b) => new(Vector512.MinNative(a.value, b.value));

    [MethodImpl(Inline)]
    public static WideDoubles Max(WideDoubles a, WideDoubles b) => new(Vector512.MaxNative(a.value, b.value));

    [MethodImpl(Inline)]
    public static WideDoubles Floor(WideDoubles a) => new(Vector512.Floor(a.value));

    [MethodImpl(Inline)]
    public static WideDoubles IfGreater(WideDoubles a, WideDoubles b, WideDoubles then, WideDoubles otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.GreaterThan(a.value, b.value), then.value, otherwise.value));

    [MethodImpl(Inline)]
    public static uint Greater(WideDoubles a, WideDoubles b) => (uint)Vector512.GreaterThan(a.value, b.value).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static WideDoubles Select(uint lanes, WideDoubles then, WideDoubles otherwise)
    {
        Vector512<long> bits = Vector512.Create(1, 2, 4, 8, 16, 32, 64, 128L);
        return OfIntegers(Vector512.ConditionalSelect(Vector512.Equals(Vector512.Create((long)lanes) & bits, bits), then.Integers, otherwise.Integers));
    }

    [MethodImpl(Inline)]
    public static WideDoubles Shuffle(WideDoubles values, WideDoubles indices) => new(Vector512.ShuffleNative(values.value, indices.Integers));

    [MethodImpl(Inline)]
    public static WideDoubles Last(WideDoubles a) => new(Vector512.Shuffle(a.value, Vector512.Create(7L)));

    [MethodImpl(Inline)]
    public static WideDoubles IntegerAdd(WideDoubles a, WideDoubles b) => OfIntegers(a.Integers + b.Integers);

    [MethodImpl(Inline)]
    public static WideDoubles IntegerSubtract(WideDoubles a, WideDoubles b) => OfIntegers(a.Integers - b.Integers);

    [MethodImpl(Inline)]
    public static WideDoubles IntegerRunningSum(WideDoubles a)
    {
        Vector512<long> sum = a.Integers;
        sum += Vector512.Shuffle(sum, Vector512.Create(-1, 0, 1, 2, 3, 4, 5, 6L));
        sum += Vector512.Shuffle(sum, Vector512.Create(-1, -1, 0, 1, 2, 3, 4, 5L));
        return OfIntegers(sum + Vector512.Shuffle(sum, Vector512.Create(-1, -1, -1, -1, 0, 1, 2, 3L)));
    }

    [MethodImpl(Inline)]
    public static WideDoubles IntegerToReal(WideDoubles a) => new(Vector512.ConvertToDouble(a.Integers));

    [MethodImpl(Inline)]
    public static WideDoubles RealToInteger(WideDoubles a) => OfIntegers(Vector512.ConvertToInt64Native(a.value));

    [MethodImpl(Inline)]
    public static uint IntegerGreater(WideDoubles a, WideDoubles b) =>
        (uint)Vector512.GreaterThan(a.Integers, b.Integers).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public void StoreFloats(float* to) => Vector512.Narrow(value, value).GetLower().Store(to);

    [MethodImpl(Inline)]
    public void Store(void* to) => value.Store((double*)to);

    [MethodImpl(Inline)]
    private static WideDoubles OfIntegers(Vector512<long> integers) => new(integers.As<long, double>());
}
