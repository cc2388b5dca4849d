namespace SarGpu.Kernels.Lanes;

/// <summary>
/// The arithmetic of resampling and summing, on lanes of floats. A formula over this type serves a GPU and a CPU alike.
/// Nothing is fused or estimated, so a CPU gives the same bits at every width.
/// </summary>
internal interface ILanes<T> : IArithmetic<T>
    where T : struct, ILanes<T>
{
    static abstract T Of(float value);

    static abstract T Sqrt(T a);

    /// <summary><paramref name="then"/> where <paramref name="a"/> is above 0, and <paramref name="otherwise"/> elsewhere, NaN included.</summary>
    static abstract T IfPositive(T a, T then, T otherwise);
}
