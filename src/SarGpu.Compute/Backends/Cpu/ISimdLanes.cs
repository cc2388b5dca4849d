using SarGpu.Kernels.Lanes;

namespace SarGpu.Compute.Backends.Cpu;

/// <summary>A register of floats that a loop moves to and from memory.</summary>
internal unsafe interface ISimdLanes<T> : ILanes<T>
    where T : struct, ISimdLanes<T>
{
    static abstract int Count { get; }

    static abstract T Load(float* from);

    /// <summary>Loads <see cref="Count"/> complex numbers and parts them.</summary>
    static abstract void LoadPairs(float* from, out T re, out T im);

    void Store(float* to);
}
