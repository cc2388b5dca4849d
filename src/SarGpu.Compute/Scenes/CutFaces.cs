using SarGpu.Compute.Model;

namespace SarGpu.Compute.Scenes;

/// <summary>The faces of a grid that tissue reaches. There the body was cut off, unless it is a phantom that ends with its box.</summary>
/// <param name="Mask">Bit 2 × axis for the low face, and the next for the high one.</param>
internal readonly record struct CutFaces(int Mask)
{
    private const int Patches = 12;

    /// <summary>Such as <c>-x</c> and <c>+z</c>.</summary>
    public string[] Names
    {
        get
        {
            int mask = Mask;
            return [.. Enumerable.Range(0, 6).Where(face => (mask >> face) % 2 == 1).Select(face => $"{"-+"[face % 2]}{"xyz"[face / 2]}")];
        }
    }

    public static CutFaces operator |(CutFaces a, CutFaces b) => new(a.Mask | b.Mask);

    public static CutFaces operator &(CutFaces a, CutFaces b) => new(a.Mask & b.Mask);

    /// <summary>Those that tissue reaches within a region of the grid. The faces of a large region are only sampled.</summary>
    public static CutFaces Of(Material density, Box region)
    {
        (int nx, int ny, int nz) = (density.Grid.X.Count, density.Grid.Y.Count, density.Grid.Z.Count);
        Box all = density.Grid.Bounds;
        Box[] faces =
        [
            all with { X1 = 1 }, all with { X0 = nx - 1 },
            all with { Y1 = 1 }, all with { Y0 = ny - 1 },
            all with { Z1 = 1 }, all with { Z0 = nz - 1 },
        ];
        float[] values = [];
        int mask = 0;
        for (int face = 0; face < faces.Length; face++)
        {
            Box part = faces[face].Intersect(region);
            bool isWhole = part.IsEmpty || region.CellCount <= CellSample.WholeCells;
            foreach (Box piece in isWhole ? CellSample.Whole(part) : CellSample.Patches(part, Patches))
            {
                if (HasTissue(density.Values.ReadInto(piece, ref values)))
                {
                    mask |= 1 << face;
                    break;
                }
            }
        }

        return new CutFaces(mask);
    }

    /// <summary>The faces that a cube touches or crosses, whatever lies there.</summary>
    public static CutFaces TouchedBy(Cube cube, Grid grid)
    {
        int mask = 0;
        for (int axis = 0; axis < 3; axis++)
        {
            (double lowM, double highM) = cube.Extent(grid, axis);
            double slackM = 1e-3 * grid[axis].MinWidthM;
            mask |= lowM < grid[axis].EdgesM[0] + slackM ? 1 << (2 * axis) : 0;
            mask |= highM > grid[axis].EdgesM[^1] - slackM ? 2 << (2 * axis) : 0;
        }

        return new CutFaces(mask);
    }

    private static bool HasTissue(ReadOnlySpan<float> density)
    {
        foreach (float value in density)
        {
            if (value > 0)
            {
                return true;
            }
        }

        return false;
    }
}
