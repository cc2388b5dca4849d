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

    /// <summary>The smaller of two numbers. With a NaN it gives either.</summary>
    static abstract T Min(T a, T b);

    static abstract T Max(T a, T b);

    /// <summary>Whether any lane is above 0. It may skip work, but never change a lane's result.</summary>
    static abstract bool AnyPositive(T a);

    /// <summary><paramref name="then"/> where <paramref name="a"/> is above 0, and <paramref name="otherwise"/> elsewhere, NaN included.</summary>
    static abstract T IfPositive(T a, T then, T otherwise);
}
