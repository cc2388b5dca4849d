using System.Runtime.CompilerServices;

namespace SarGpu.Kernels.Averaging;

/// <summary>The arithmetic of the cube formulas: one float on a GPU, a vector of doubles on a CPU.</summary>
internal interface IReal<T>
    where T : struct, IReal<T>
{
    static abstract T Zero { get; }

    /// <summary>The relative error in mass at which the search for a side ends.</summary>
    static abstract T Precision { get; }

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T From(long value);

    /// <summary>a b + c.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    static abstract T Abs(T a);

    /// <summary>a &gt; b ? then : otherwise, in each lane.</summary>
    static abstract T IfGreater(T a, T b, T then, T otherwise);

    /// <summary>One bit for each lane in which a &gt; b.</summary>
    static abstract uint Greater(T a, T b);
}

/// <summary>One lane that converts to and from the integers that positions are kept in.</summary>
internal interface IScalar<T> : IReal<T>
    where T : struct, IScalar<T>
{
    static abstract long Truncate(T a);
}

/// <summary>Single precision, for GPUs.</summary>
internal readonly struct Real32(float value) : IScalar<Real32>
{
    public readonly float Value = value;

    public static Real32 Zero => new(0);

    public static Real32 Precision => new(2e-7f);

    public static Real32 operator +(Real32 a, Real32 b) => new(a.Value + b.Value);

    public static Real32 operator -(Real32 a, Real32 b) => new(a.Value - b.Value);

    public static Real32 operator *(Real32 a, Real32 b) => new(a.Value * b.Value);

    public static Real32 operator /(Real32 a, Real32 b) => new(a.Value / b.Value);

    public static Real32 From(long value) => new(value);

    public static long Truncate(Real32 a) => (long)a.Value;

    public static Real32 MultiplyAdd(Real32 a, Real32 b, Real32 c) => new((a.Value * b.Value) + c.Value);

    public static Real32 Abs(Real32 a) => new(MathF.Abs(a.Value));

    public static Real32 IfGreater(Real32 a, Real32 b, Real32 then, Real32 otherwise) => new(a.Value > b.Value ? then.Value : otherwise.Value);

    public static uint Greater(Real32 a, Real32 b) => a.Value > b.Value ? 1u : 0u;
}

/// <summary>Double precision, rounded exactly as one lane of the SIMD loops is.</summary>
internal readonly struct Real64(double value) : IScalar<Real64>
{
    public const double RelativePrecision = 1e-11;

    public readonly double Value = value;

    public static Real64 Zero => new(0);

    public static Real64 Precision => new(RelativePrecision);

    public static Real64 operator +(Real64 a, Real64 b) => new(a.Value + b.Value);

    public static Real64 operator -(Real64 a, Real64 b) => new(a.Value - b.Value);

    public static Real64 operator *(Real64 a, Real64 b) => new(a.Value * b.Value);

    public static Real64 operator /(Real64 a, Real64 b) => new(a.Value / b.Value);

    public static Real64 From(long value) => new(value);

    public static long Truncate(Real64 a) => (long)a.Value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Real64 MultiplyAdd(Real64 a, Real64 b, Real64 c) => new(double.MultiplyAddEstimate(a.Value, b.Value, c.Value));

    public static Real64 Abs(Real64 a) => new(Math.Abs(a.Value));

    public static Real64 IfGreater(Real64 a, Real64 b, Real64 then, Real64 otherwise) => a.Value > b.Value ? then : otherwise;

    public static uint Greater(Real64 a, Real64 b) => a.Value > b.Value ? 1u : 0u;
}
