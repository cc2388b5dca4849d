using System.Runtime.CompilerServices;

namespace SarGpu.Kernels.Lanes;

/// <summary>One float: the lane of a GPU thread.</summary>
internal readonly struct OneLane(float value) : ILanes<OneLane>, IScalar<OneLane>
{
    public readonly float Value = value;

    public static OneLane Zero => new(0);

    public static OneLane Precision => new(2e-7f);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane Of(float value) => new(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane operator +(OneLane a, OneLane b) => new(a.Value + b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane operator -(OneLane a, OneLane b) => new(a.Value - b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane operator *(OneLane a, OneLane b) => new(a.Value * b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane operator /(OneLane a, OneLane b) => new(a.Value / b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane Sqrt(OneLane a) => new(MathF.Sqrt(a.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane Min(OneLane a, OneLane b) => new(a.Value < b.Value ? a.Value : b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane Max(OneLane a, OneLane b) => new(a.Value > b.Value ? a.Value : b.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyPositive(OneLane a) => a.Value > 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane IfPositive(OneLane a, OneLane then, OneLane otherwise) => new(a.Value > 0 ? then.Value : otherwise.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane From(long value) => new(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Truncate(OneLane a) => (long)a.Value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane MultiplyAdd(OneLane a, OneLane b, OneLane c) => new((a.Value * b.Value) + c.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane Abs(OneLane a) => new(MathF.Abs(a.Value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane IfGreater(OneLane a, OneLane b, OneLane then, OneLane otherwise) =>
        new(a.Value > b.Value ? then.Value : otherwise.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Greater(OneLane a, OneLane b) => a.Value > b.Value ? 1u : 0u;
}
