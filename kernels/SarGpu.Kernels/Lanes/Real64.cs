using System.Runtime.CompilerServices;

namespace SarGpu.Kernels.Lanes;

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
