using System.Buffers;
using System.Runtime.CompilerServices;
using SarGpu.Compute.Model;

namespace SarGpu.Formats.Arrays;

/// <summary>One component of a Yee field at cell centres: the mean of the four cell edges that run along it.</summary>
/// <param name="edges">The component as stored, with one more value than cells along each of the other two axes.</param>
/// <param name="axis">The component's own axis.</param>
internal sealed class StaggeredCells(ICellArray edges, int axis) : ICellArray
{
    public int FloatsPerCell => edges.FloatsPerCell;

    public double Unit => edges.Unit;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(Box box, Span<float> values)
    {
        if (box.IsEmpty)
        {
            return;
        }

        Box around = box with { X1 = box.X1 + (axis == 0 ? 0 : 1), Y1 = box.Y1 + (axis == 1 ? 0 : 1), Z1 = box.Z1 + (axis == 2 ? 0 : 1) };
        int floats = FloatsPerCell, length = checked((int)around.CellCount * floats), row = box.Nz * floats;
        float[] stored = ArrayPool<float>.Shared.Rent(length);
        edges.Read(around, stored.AsSpan(0, length));
        int first = floats * around.Nz * (axis == 0 ? 1 : around.Ny), second = floats * (axis == 2 ? around.Nz : 1);
        for (int i = box.X0, to = 0; i < box.X1; i++)
        {
            for (int j = box.Y0; j < box.Y1; j++)
            {
                for (int at = (int)around.OffsetOf(i, j, box.Z0) * floats, end = at + row; at < end; at++)
                {
                    values[to++] = 0.25f * (stored[at] + stored[at + first] + (stored[at + second] + stored[at + first + second]));
                }
            }
        }

        ArrayPool<float>.Shared.Return(stored);
    }
}
