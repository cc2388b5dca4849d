using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SarGpu.Compute.Backends.Cpu;

/// <summary>As many floats as <see cref="Vector{T}"/> holds on this machine.</summary>
internal readonly unsafe struct NativeLanes(Vector<float> value) : ISimdLanes<NativeLanes>
{
    private readonly Vector<float> value = value;

    public static int Count => Vector<float>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes Of(float value) => new(Vector.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes operator +(NativeLanes a, NativeLanes b) => new(a.value + b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes operator -(NativeLanes a, NativeLanes b) => new(a.value - b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes operator *(NativeLanes a, NativeLanes b) => new(a.value * b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes operator /(NativeLanes a, NativeLanes b) => new(a.value / b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes MultiplyAdd(NativeLanes a, NativeLanes b, NativeLanes c) => new(Vector.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes Sqrt(NativeLanes a) => new(Vector.SquareRoot(a.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes Min(NativeLanes a, NativeLanes b) => new(Vector.MinNative(a.value, b.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes Max(NativeLanes a, NativeLanes b) => new(Vector.MaxNative(a.value, b.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyPositive(NativeLanes a) => Vector.GreaterThanAny(a.value, Vector<float>.Zero);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes IfPositive(NativeLanes a, NativeLanes then, NativeLanes otherwise) =>
        new(Vector.ConditionalSelect(Vector.GreaterThan<float>(a.value, Vector<float>.Zero), then.value, otherwise.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes Load(float* from) => new(Vector.Load(from));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void LoadPairs(float* from, out NativeLanes re, out NativeLanes im)
    {
        Vector<ulong> low = Vector.Load((ulong*)from), high = Vector.Load((ulong*)(from + Count));
        re = new(Vector.Narrow(low, high).As<uint, float>());
        im = new(Vector.Narrow(low >>> 32, high >>> 32).As<uint, float>());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(float* to) => value.Store(to);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static NativeLanes Gather(float* from, int* places)
    {
        if (Count > 8 || places[Count - 1] - places[0] >= Count)
        {
            return new(ScatteredLanes.Gather<Vector<float>>(from, places));
        }

        Vector<float> near = Vector.Load(from + places[0]);
        Vector<int> lanes = Vector.Load(places) - Vector.Create(places[0]);
        return new(Count == 8
            ? Vector256.ShuffleNative(near.AsVector256(), lanes.AsVector256()).AsVector()
            : Vector128.ShuffleNative(near.AsVector128(), lanes.AsVector128()).AsVector());
    }
}
