using System.Buffers;
using System.Runtime.CompilerServices;

namespace SarGpu.Compute.Model;

/// <summary>A real quantity seen from another grid: each cell takes the value at its centre, and 0 where that is outside.</summary>
internal sealed class NearestArray(ICellArray array, Grid from, Grid to) : ICellArray
{
    private readonly int[] xs = CellsAtCentres(from.X, to.X), ys = CellsAtCentres(from.Y, to.Y), zs = CellsAtCentres(from.Z, to.Z);

    public int FloatsPerCell => 1;

    public double Unit => array.Unit;

    /// <summary>
    /// For each cell of <paramref name="to"/>, <see cref="Axis.CellAt"/> of its centre. A centre on an edge goes to the upper cell,
    /// however the edge was rounded.
    /// </summary>
    public static int[] CellsAtCentres(Axis from, Axis to)
    {
        var cells = new int[to.Count];
        for (int i = 0; i < cells.Length; i++)
        {
            cells[i] = from.CellAt(to.CentreM(i) + (1e-4 * Math.Min(from.MinWidthM, to.MinWidthM)));
        }

        return cells;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(Box box, Span<float> values)
    {
        values[..(int)box.CellCount].Clear();
        for (int i = box.X0; i < box.X1 && !box.IsEmpty; i++)
        {
            Box plane = from.Bounds.Intersect(new Box(xs[i], xs[i] + 1, ys[box.Y0], ys[box.Y1 - 1] + 1, zs[box.Z0], zs[box.Z1 - 1] + 1));
            if (plane.IsEmpty)
            {
                continue;
            }

            float[] stored = ArrayPool<float>.Shared.Rent((int)plane.CellCount);
            array.Read(plane, stored.AsSpan(0, (int)plane.CellCount));
            for (int j = box.Y0, at = (int)box.OffsetOf(i, box.Y0, box.Z0); j < box.Y1; j++)
            {
                for (int k = box.Z0; k < box.Z1; k++, at++)
                {
                    values[at] = plane.Contains(xs[i], ys[j], zs[k]) ? stored[plane.OffsetOf(xs[i], ys[j], zs[k])] : 0;
                }
            }

            ArrayPool<float>.Shared.Return(stored);
        }
    }
}
