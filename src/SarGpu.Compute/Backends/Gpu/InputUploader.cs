using System.Diagnostics;
using ILGPU;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Backends.Gpu;

/// <summary>Reads boxes of the inputs and sends them up in pieces, so that one crosses while the next is read.</summary>
/// <param name="device">Where they go.</param>
/// <param name="loop">The threads that share a piece's planes; null is the caller's alone.</param>
internal sealed class InputUploader(GpuDevice device, ParallelLoop? loop)
{
    // A piece stays in the processor's cache between being read and being sent.
    private const int PieceFloats = 1 << 20, LeastSharedFloats = 1 << 16;

    private float[] piece = [];

    /// <summary>The time spent reading.</summary>
    public TimeSpan ReadTime { get; private set; }

    public void Upload(ICellArray array, Box box, ArrayView<float> to)
    {
        int perCell = array.FloatsPerCell;
        foreach (Box part in new BoxChunks(box, PieceFloats / perCell))
        {
            int count = (int)part.CellCount * perCell;
            piece = piece.Length < count ? GC.AllocateUninitializedArray<float>(count) : piece;
            long start = Stopwatch.GetTimestamp();
            Read(array, part, count);
            ReadTime += Stopwatch.GetElapsedTime(start);
            device.Upload(piece.AsSpan(0, count), to.SubView(box.OffsetOf(part.X0, part.Y0, part.Z0) * perCell));
        }
    }

    private void Read(ICellArray array, Box part, int count)
    {
        if (loop is null || count < LeastSharedFloats)
        {
            array.Read(part, piece.AsSpan(0, count));
            return;
        }

        int planeFloats = count / part.Nx;
        loop.For(part.Nx, (_, plane) => array.Read(
            part with { X0 = part.X0 + plane, X1 = part.X0 + plane + 1 }, piece.AsSpan(plane * planeFloats, planeFloats)));
    }
}
