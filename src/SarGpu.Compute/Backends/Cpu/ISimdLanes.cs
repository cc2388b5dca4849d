using System.Runtime.CompilerServices;
using SarGpu.Kernels.Lanes;

namespace SarGpu.Compute.Backends.Cpu;

/// <summary>A register of floats that a loop moves to and from memory.</summary>
internal unsafe interface ISimdLanes<T> : ILanes<T>
    where T : struct, ISimdLanes<T>
{
    static abstract int Count { get; }

    static abstract T Load(float* from);

    /// <summary>a × b + c, fused where the machine can. Only matrix products use it, so that formulas keep their bits.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    /// <summary>Loads <see cref="Count"/> complex numbers and parts them.</summary>
    static abstract void LoadPairs(float* from, out T re, out T im);

    /// <summary>Loads from <see cref="Count"/> places that never decrease. It may read a whole register from the first.</summary>
    static abstract T Gather(float* from, int* places);

    void Store(float* to);
}

internal static unsafe class ScatteredLanes
{
    /// <summary>Fills a register one lane at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static TRegister Gather<TRegister>(float* from, int* places)
        where TRegister : unmanaged
    {
        TRegister register = default;
        for (int lane = 0; lane < sizeof(TRegister) / sizeof(float); lane++)
        {
            ((float*)&register)[lane] = from[places[lane]];
        }

        return register;
    }
}
