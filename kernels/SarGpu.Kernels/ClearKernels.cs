using ILGPU;

namespace SarGpu.Kernels;

internal static class ClearKernels
{
    public static void Words(Index1D index, ArrayView<int> view) => view[index] = 0;
}
