using System.Runtime.CompilerServices;
using SarGpu.Compute.Model;
using SarGpu.Kernels.Resampling;

namespace SarGpu.Compute.Scenes;

/// <summary>
/// The density of finer materials at a field's samples, with background where a sample lies on an interface: it may
/// hold the field of either side. A sample counts if its material fills more than half of the space around it.
/// </summary>
internal sealed class ClearSamples : ICellArray
{
    /// <summary>Every new plane reads seven old ones, so the last few are kept.</summary>
    private const int KeptPlanes = 16;

    private readonly FinerMaterials materials;
    private readonly Grid grid;
    private readonly int[][] above, below;
    private readonly Dictionary<int, Lazy<float[]>> planes = [];
    private readonly Queue<int> order = new();

    public ClearSamples(FinerMaterials materials, Grid grid)
    {
        (this.materials, this.grid) = (materials, grid);
        above = [.. Enumerable.Range(0, 3).Select(axis => NearestArray.CellsAtCentres(materials.Grid[axis], grid[axis]))];
        below = [.. Enumerable.Range(0, 3).Select(axis => CellsBelow(materials.Grid[axis], grid[axis]))];
    }

    public int FloatsPerCell => 1;

    public double Unit => materials.Density.Unit;

    public void Read(Box box, Span<float> values)
    {
        for (int i = box.X0; i < box.X1; i++)
        {
            float[] plane = Plane(i);
            for (int j = box.Y0; j < box.Y1; j++)
            {
                plane.AsSpan((j * grid.Z.Count) + box.Z0, box.Nz).CopyTo(values[(int)box.OffsetOf(i, j, box.Z0)..]);
            }
        }
    }

    private static int[] CellsBelow(Axis from, Axis to) =>
        [.. Enumerable.Range(0, to.Count).Select(cell => from.CellAt(to.CentreM(cell) - (1e-3 * from.MinWidthM)))];

    private float[] Plane(int i)
    {
        Lazy<float[]>? plane;
        lock (planes)
        {
            if (!planes.TryGetValue(i, out plane))
            {
                planes[i] = plane = new Lazy<float[]>(() => Sample(i));
                order.Enqueue(i);
                if (order.Count > KeptPlanes)
                {
                    planes.Remove(order.Dequeue());
                }
            }
        }

        return plane.Value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float[] Sample(int i)
    {
        var plane = new float[grid.Y.Count * grid.Z.Count];
        float[] densities = [], conductivities = [];
        for (int j = 0; j < grid.Y.Count; j++)
        {
            Box rows = materials.Grid.Bounds.Intersect(new Box(below[0][i], above[0][i] + 1, below[1][j], above[1][j] + 1, 0, int.MaxValue));
            if (rows.IsEmpty)
            {
                continue;
            }

            materials.Density.ReadInto(rows, ref densities);
            materials.Conductivity?.ReadInto(rows, ref conductivities);
            (float Density, float Conductivity) Corner(int corner, int k)
            {
                int x = ((corner & 4) == 0 ? above : below)[0][i], y = ((corner & 2) == 0 ? above : below)[1][j];
                int z = ((corner & 1) == 0 ? above : below)[2][k];
                long at = rows.OffsetOf(x, y, z);
                return !rows.Contains(x, y, z) ? default : (densities[at], materials.Conductivity is null ? 0 : conductivities[at]);
            }

            for (int k = 0; k < grid.Z.Count; k++)
            {
                (float density, float conductivity) = Corner(0, k);
                int alike = 1;
                for (int corner = 1; corner < 8 && density > 0; corner++)
                {
                    (float otherDensity, float otherConductivity) = Corner(corner, k);
                    alike += MaterialRuns.AreSimilar(density, otherDensity, conductivity, otherConductivity) ? 1 : 0;
                }

                plane[(j * grid.Z.Count) + k] = alike > 4 ? density : 0;
            }
        }

        return plane;
    }
}
