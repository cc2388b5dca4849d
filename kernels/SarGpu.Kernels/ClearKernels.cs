using ILGPU;

namespace SarGpu.Kernels;

internal static class ClearKernels
{
    public static void Words(Index1D index, ArrayView<int> view) => view[index] = 0;

    public static void Bytes(Index1D index, ArrayView<byte> view) => view[index] = 0;
}
