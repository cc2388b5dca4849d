using System.Diagnostics;
using System.Runtime.CompilerServices;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Kernels.Averaging;

namespace SarGpu.Compute.Backends.Cpu.Averaging;

/// <summary>A <see cref="WindowAxis"/> in native memory, for vector loads. Its arrays start at cell -1.</summary>
internal readonly unsafe struct NativeAxis : IBucketedEdges
{
    public readonly int Count;

    /// <summary>The edges as doubles, which hold them exactly. They go on rising for a vector past the end.</summary>
    public readonly double* RealEdges;

    /// <summary>1 / (2 × width).</summary>
    public readonly double* HalfPerWidth;

    private readonly long* edges;
    private readonly int* firstCells;
    private readonly Buckets buckets;

    public NativeAxis(WindowAxis axis, Arena arena)
    {
        var realEdges = new double[axis.Edges.Length + 16];
        var halfPerWidth = new double[realEdges.Length];
        for (int at = 0; at < realEdges.Length; at++)
        {
            realEdges[at] = axis.Edges[Math.Min(at, axis.Edges.Length - 1)];
            halfPerWidth[at] = at + 1 < axis.Edges.Length ? 1.0 / (2 * (axis.Edges[at + 1] - axis.Edges[at])) : 0;
        }

        RealEdges = arena.Copy(realEdges) + 1;
        HalfPerWidth = arena.Copy(halfPerWidth) + 1;
        edges = arena.Copy(axis.Edges) + 1;
        firstCells = arena.Copy(axis.FirstCells);
        buckets = axis.Buckets;
        Count = axis.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Edge(int cell)
    {
        Debug.Assert(cell >= -1 && cell <= Count + 1, "The edge lies outside the axis.");
        return edges[cell];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int FirstCellOf(int bucket) => firstCells[bucket];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CellAt(long position) => buckets.CellAt(this, position);
}
