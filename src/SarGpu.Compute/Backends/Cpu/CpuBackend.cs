using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.Backends.Cpu.Averaging;
using SarGpu.Compute.Backends.Cpu.Matrices;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Backends.Cpu;

/// <summary>SIMD loops on all cores, at the machine's vector width.</summary>
internal sealed class CpuBackend : IBackend
{
    public string Name => "cpu";

    public string Device => $"{Environment.ProcessorCount} {RuntimeInformation.ProcessArchitecture} cores, {VectorBits}-bit vectors";

    private static int VectorBits => Vector512.IsHardwareAccelerated ? 512 : 8 * Vector<byte>.Count;

    public ISceneReader Open(Scene scene) =>
        Vector512.IsHardwareAccelerated ? new CpuSceneReader<Lanes512>(scene) : new CpuSceneReader<NativeLanes>(scene);

    public AverageFigures Average(Scene scene, AveragingPass request)
    {
        using var device = new CpuWindowDevice(this);
        return BodySweep.Run(scene, request, device);
    }

    public IMatrixStore OpenMatrices(MatrixStoreSize size) =>
        Vector512.IsHardwareAccelerated ? new CpuMatrixStore<Lanes512>(size) : new CpuMatrixStore<NativeLanes>(size);

    public void Dispose()
    {
    }
}
