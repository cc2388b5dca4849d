using ILGPU.Algorithms;
using ILGPU.Algorithms.ScanReduceOperations;

namespace SarGpu.Kernels.Groups;

/// <summary>ILGPU.Algorithms' scans and reductions, which work by warp shuffles.</summary>
internal readonly struct CudaGroup : IGroup
{
    public static long SumBefore(long value) => GroupExtensions.ExclusiveScan<long, AddInt64>(value);

    public static int Sum(int value) => GroupExtensions.Reduce<int, AddInt32>(value);

    public static float Sum(float value) => GroupExtensions.Reduce<float, AddFloat>(value);

    public static int Max(int value) => GroupExtensions.Reduce<int, MaxInt32>(value);
}
