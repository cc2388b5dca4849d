namespace SarGpu.Kernels.Groups;

/// <summary>
/// Scans and reductions over the threads of a group, all of which must make the call. The host names
/// <see cref="PortableGroup"/>, and the compiler for CUDA puts <see cref="CudaGroup"/> in its place.
/// </summary>
internal interface IGroup
{
    /// <summary>The threads in every group that uses these.</summary>
    const int Size = 64;

    /// <summary>The sum of the values of the threads before this one.</summary>
    static abstract long SumBefore(long value);

    /// <summary>The sum over the group, in its first thread.</summary>
    static abstract int Sum(int value);

    /// <inheritdoc cref="Sum(int)"/>
    static abstract float Sum(float value);

    /// <summary>The largest value in the group, in its first thread.</summary>
    static abstract int Max(int value);
}
