using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Hdf5;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>The grid of an openEMS dump, which lists cell centres. On a graded mesh the edges do not lie midway between them.</summary>
internal static class OpenEmsMesh
{
    private const double Tolerance = 1e-2;

    /// <param name="input">The dump.</param>
    /// <param name="volumes">The cell volumes (nx, ny, nz) of a type 29 dump.</param>
    /// <param name="mode">The mode of a field dump, where the user gave it. In 0 and 1 the mesh lists nodes.</param>
    public static Grid Read(VolumeInput input, StoredArray? volumes, int? mode)
    {
        Hdf5Node root = input.Hdf5!;
        double[][] centres = [root.Array("Mesh/x").ReadVector(), root.Array("Mesh/y").ReadVector(), root.Array("Mesh/z").ReadVector()];

        // Mesh lines are in metres whatever mesh_scaling says: it has already been applied.
        input.AssumeMetres();
        if (volumes is not { Rank: 3, Count: > 0 })
        {
            return mode == 0 ? input.GridOfEdges(centres, 1, Origin.Option)
                : mode == 1 || root.Number("dual_mesh") == 0 ? input.GridAroundPoints(centres, 1)
                : input.GridOfCentres(centres, 1);
        }

        // Along one line of cells the volumes are proportional to the widths.
        bool hasWidths = root.Find("CellWidth") is not null;
        var axes = new Axis?[3];
        for (int axis = 0; axis < 3; axis++)
        {
            StoredArray line = hasWidths
                ? root.Array($"CellWidth/{Axes.Names[axis]}")
                : volumes.Slice(axis == 2 ? 1 : 2, 0).Slice(axis == 0 ? 1 : 0, 0);
            axes[axis] = Fit(Axes.Checked(input, centres[axis], 1, axis, "cell centres"), line.ReadVector());
        }

        if (axes is [{ } x, { } y, { } z])
        {
            input.Assume(Topics.Coordinates, $"cell centres, with edges from the cell {(hasWidths ? "widths" : "volumes")}", Origin.File);
            return new Grid(x, y, z);
        }

        input.Warn(
            WarningCode.EdgesInferred,
            "its cell sizes do not fit its mesh lines, as in a subsampled dump. The edges are inferred from the mesh lines alone.");
        return input.GridOfCentres(centres, 1);
    }

    /// <summary>The axis with these centres and with widths in these proportions; null when there is none.</summary>
    private static Axis? Fit(double[] centresM, double[] sizes)
    {
        int n = centresM.Length;
        if (sizes.Length != n || !Array.TrueForAll(sizes, size => size > 0 && double.IsFinite(size)))
        {
            return null;
        }

        double scale = (centresM[^1] - centresM[0]) / (sizes.Sum() - (0.5 * (sizes[0] + sizes[^1])));
        var edgesM = new double[n + 1];
        edgesM[0] = centresM[0] - (0.5 * scale * sizes[0]);
        for (int i = 0; i < n; i++)
        {
            double widthM = scale * sizes[i];
            edgesM[i + 1] = edgesM[i] + widthM;
            if (!(edgesM[i + 1] > edgesM[i] && Math.Abs(edgesM[i] + (widthM / 2) - centresM[i]) <= Tolerance * widthM))
            {
                return null;
            }
        }

        return sizes.Max() <= sizes.Min() * (1 + 1e-5) ? Axes.Even(centresM) ?? new Axis(edgesM) : new Axis(edgesM);
    }
}
