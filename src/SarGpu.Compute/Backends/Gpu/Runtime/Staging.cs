using System.Runtime.InteropServices;
using ILGPU;
using ILGPU.Runtime;

namespace SarGpu.Compute.Backends.Gpu.Runtime;

/// <summary>
/// The host memory that transfers pass through, so that the host need not wait for an upload. It is handed out from
/// its start, and is all free again whenever the host has waited for the device. It lasts as long as the process.
/// </summary>
/// <param name="stream">The stream of the kernels.</param>
/// <param name="capacity">Its size in bytes.</param>
internal unsafe class Staging(AcceleratorStream stream, int capacity)
{
    public const int MostBytes = 32 << 20;

    private const int PageBytes = 4096, AlignmentBytes = 256;

    private int used;

    public int Capacity => capacity;

    /// <summary>The bytes that are still free.</summary>
    public int Room => capacity - used;

    /// <summary>What it holds on the device.</summary>
    public virtual int DeviceBytes => 0;

    protected byte* Start { get; } = (byte*)NativeMemory.AlignedAlloc((nuint)capacity, PageBytes);

    /// <summary>Says that the device has finished all that was queued.</summary>
    public void Reset() => used = 0;

    /// <summary>Queues an upload of at most <see cref="Room"/> bytes, ahead of all later kernels.</summary>
    public void Upload(ReadOnlySpan<byte> values, ArrayView<byte> to)
    {
        int offset = Take(values.Length);
        values.CopyTo(new Span<byte>(Start + offset, values.Length));
        Send(offset, to);
    }

    /// <summary>Queues a download of at most <see cref="Room"/> bytes.</summary>
    /// <returns>Where they will be once the host has waited, and until the next transfer.</returns>
    public ReadOnlySpan<byte> Download(ArrayView<byte> from)
    {
        byte* to = Start + Take(from.IntLength);
        from.CopyToCPUUnsafeAsync(stream, ref *to, from.Length);
        return new ReadOnlySpan<byte>(to, from.IntLength);
    }

    protected virtual void Send(int offset, ArrayView<byte> to) => to.CopyFromCPUUnsafeAsync(stream, ref Start[offset], to.Length);

    private int Take(int bytes)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(bytes, Room);
        int offset = used;
        used = Math.Min(capacity, (used + bytes + AlignmentBytes - 1) & -AlignmentBytes);
        return offset;
    }
}
