using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;

namespace SarGpu.Compute.Backends.Gpu.Runtime;

/// <summary>
/// Page-locked staging with a twin on the device. A large upload crosses to the twin on a stream of its own, while
/// earlier kernels may still use its target. The kernels' stream then copies it into place, within the device.
/// </summary>
internal sealed unsafe class CudaStaging : Staging
{
    // Below this, the calls take longer than the transfer that they would hide.
    private const int LeastOverlappedBytes = 64 << 10;

    private const int LeastBytes = 1 << 20, ShareOfFreeMemory = 32;

    private readonly CudaStream kernels, copies;
    private readonly ArrayView<byte> twin;
    private readonly nint arrived;
    private readonly delegate* unmanaged<nint, nint, uint, CudaError> waitForEvent =
        (delegate* unmanaged<nint, nint, uint, CudaError>)GpuDrivers.CudaFunction("cuStreamWaitEvent");

    public CudaStaging(CudaAccelerator cuda)
        : base(cuda.DefaultStream, (int)Math.Clamp(cuda.GetFreeMemory() / ShareOfFreeMemory & -LeastBytes, LeastBytes, MostBytes))
    {
        kernels = (CudaStream)cuda.DefaultStream;
        copies = cuda.CreateStream(StreamFlags.CU_STREAM_NON_BLOCKING);
        twin = cuda.Allocate1D<byte>(Capacity).View.BaseView;
        CudaException.ThrowIfFailed(CudaAPI.CurrentAPI.CreateEvent(out arrived, CudaEventFlags.CU_EVENT_DISABLE_TIMING));

        // If the system refuses to lock the pages, transfers are only slower.
        _ = CudaAPI.CurrentAPI.MemHostRegister((nint)Start, Capacity, MemHostRegisterFlags.CU_MEMHOSTREGISTER_PORTABLE);
    }

    public override int DeviceBytes => Capacity;

    protected override void Send(int offset, ArrayView<byte> to)
    {
        if (to.Length < LeastOverlappedBytes)
        {
            base.Send(offset, to);
            return;
        }

        ArrayView<byte> landing = twin.SubView(offset, to.Length);
        landing.CopyFromCPUUnsafeAsync(copies, ref Start[offset], to.Length);
        CudaException.ThrowIfFailed(CudaAPI.CurrentAPI.RecordEvent(arrived, copies.StreamPtr));
        CudaException.ThrowIfFailed(waitForEvent(kernels.StreamPtr, arrived, 0));
        landing.CopyTo(kernels, to);
    }
}
