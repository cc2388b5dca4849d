using SarGpu.Compute.Model;
using SarGpu.Kernels.Mimo;

namespace SarGpu.Compute.Mimo.Matrices;

/// <summary>The cells under a batch of cubes. Integrals add, so a region too large for a table is done in parts.</summary>
internal static class CubeRegion
{
    /// <summary>Fills in each cube's faces, and returns the box of the cells that the cubes overlap.</summary>
    public static Box Locate(Grid grid, ReadOnlySpan<Cube> cubes, Span<CubeFaces> faces)
    {
        Box region = default;
        for (int n = 0; n < cubes.Length; n++)
        {
            ref CubeFaces cube = ref faces[n];
            (cube.LowX, cube.HighX) = Cut(grid.X, cubes[n].Extent(grid, 0));
            (cube.LowY, cube.HighY) = Cut(grid.Y, cubes[n].Extent(grid, 1));
            (cube.LowZ, cube.HighZ) = Cut(grid.Z, cubes[n].Extent(grid, 2));
            region = region.Union(cube.Cells());
        }

        return region;
    }

    /// <summary>The same for boxes of whole cells, on the grid that keeps every <paramref name="step"/>th edge.</summary>
    public static Box Locate(ReadOnlySpan<Box> boxes, int step, Span<CubeFaces> faces)
    {
        (Face, Face) Ends(int first, int end) => (new Face(first / step, 0), new Face((end - 1) / step, 1));

        Box region = default;
        for (int n = 0; n < boxes.Length; n++)
        {
            ref CubeFaces box = ref faces[n];
            (box.LowX, box.HighX) = Ends(boxes[n].X0, boxes[n].X1);
            (box.LowY, box.HighY) = Ends(boxes[n].Y0, boxes[n].Y1);
            (box.LowZ, box.HighZ) = Ends(boxes[n].Z0, boxes[n].Z1);
            region = region.Union(box.Cells());
        }

        return region;
    }

    public static Box Cells(this in CubeFaces cube) =>
        new(cube.LowX.Cell, cube.HighX.Cell + 1, cube.LowY.Cell, cube.HighY.Cell + 1, cube.LowZ.Cell, cube.HighZ.Cell + 1);

    /// <summary>Halves a box until each part's table, which has a point at every corner of a cell, has at most so many.</summary>
    /// <param name="box">The region.</param>
    /// <param name="mostPoints">The size of a table.</param>
    /// <param name="planar">Whether a table holds one plane across x at a time.</param>
    public static IEnumerable<Box> Parts(Box box, long mostPoints, bool planar)
    {
        int nx = planar ? 0 : box.Nx, longest = Math.Max(nx, Math.Max(box.Ny, box.Nz));
        if ((nx + 1L) * (box.Ny + 1) * (box.Nz + 1) <= mostPoints || longest == 1)
        {
            return [box];
        }

        int half = longest / 2;
        (Box low, Box high) = longest == nx ? (box with { X1 = box.X0 + half }, box with { X0 = box.X0 + half })
            : longest == box.Ny ? (box with { Y1 = box.Y0 + half }, box with { Y0 = box.Y0 + half })
            : (box with { Z1 = box.Z0 + half }, box with { Z0 = box.Z0 + half });
        return Parts(low, mostPoints, planar).Concat(Parts(high, mostPoints, planar));
    }

    private static (Face Low, Face High) Cut(Axis axis, (double LowM, double HighM) extent) => (Cut(axis, extent.LowM), Cut(axis, extent.HighM));

    private static Face Cut(Axis axis, double positionM)
    {
        int cell = Math.Clamp(axis.CellAt(positionM), 0, axis.Count - 1);
        return new Face(cell, (float)Math.Clamp((positionM - axis.EdgesM[cell]) / axis.WidthM(cell), 0, 1));
    }
}
