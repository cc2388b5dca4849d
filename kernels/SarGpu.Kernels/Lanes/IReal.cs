namespace SarGpu.Kernels.Lanes;

/// <summary>The arithmetic of the cube formulas: one float on a GPU, a vector of doubles on a CPU.</summary>
internal interface IReal<T> : IArithmetic<T>
    where T : struct, IReal<T>
{
    static abstract T Zero { get; }

    /// <summary>The relative error in mass at which the search for a side ends.</summary>
    static abstract T Precision { get; }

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
