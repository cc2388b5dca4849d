using SarGpu.Compute.Model;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Materials;

/// <summary>Checks that a field and materials from another file describe the same space. Either may have more air around the body.</summary>
internal static class Coverage
{
    /// <summary>Whether the points at which a field was sampled are the centres of a grid's cells, which then has the true edges.</summary>
    public static bool AreCentres(double[][]? pointsM, Grid grid) => pointsM is not null && Enumerable.Range(0, 3).All(axis =>
        pointsM[axis].Length == grid[axis].Count
            && pointsM[axis].Index().All(point => Math.Abs(point.Item - grid[axis].CentreM(point.Index)) <= 1e-3 * grid[axis].MinWidthM));

    /// <param name="input">The field's file.</param>
    /// <param name="field">Its grid.</param>
    /// <param name="name">The file of the materials.</param>
    /// <param name="materials">Their grid.</param>
    /// <param name="tissue">On that grid, positive in tissue.</param>
    public static void Check(VolumeInput input, Grid field, string name, Grid materials, ICellArray tissue)
    {
        string Extents(int axis) => $"along {Axes.Names[axis]} the field spans {Span(field[axis])} and the materials {Span(materials[axis])}";
        bool HasTissue(int axis, int first, int end) => tissue.Any(materials.Bounds.Between(axis, first, end), value => value > 0);
        for (int axis = 0; axis < 3; axis++)
        {
            if (field[axis].EdgesM[0] >= materials[axis].EdgesM[^1] || field[axis].EdgesM[^1] <= materials[axis].EdgesM[0])
            {
                throw input.Error($"the materials in {name} lie outside the field: {Extents(axis)}. Check the units and the origins of both.");
            }
        }

        for (int axis = 0; axis < 3; axis++)
        {
            // Fields sampled at nodes overhang by half a cell, so three quarters of a cell are forgiven.
            (Axis own, Axis other, int n) = (field[axis], materials[axis], materials[axis].Count);
            (double lowM, double highM) = (0.75 * own.WidthM(0), 0.75 * own.WidthM(own.Count - 1));
            int below = Enumerable.Range(0, n).Count(i => other.CentreM(i) < own.EdgesM[0] - lowM);
            int above = Enumerable.Range(0, n).Count(i => other.CentreM(i) > own.EdgesM[^1] + highM);
            if (HasTissue(axis, 0, below) || HasTissue(axis, n - above, n))
            {
                Partial(input, $"the field covers only part of the body in {name}: {Extents(axis)}.", "Export the field over the whole body");
            }

            if ((other.EdgesM[0] > own.EdgesM[0] + lowM && HasTissue(axis, 0, 1))
                || (other.EdgesM[^1] < own.EdgesM[^1] - highM && HasTissue(axis, n - 1, n)))
            {
                Partial(input, $"the materials in {name} cover only part of the field, and end in tissue: {Extents(axis)}.",
                    "Export them over the whole field");
            }
        }
    }

    /// <summary>How many times finer than the field the materials are on average, along the axis where that is most.</summary>
    public static double Fineness(Grid field, Grid materials) => Enumerable.Range(0, 3).Max(axis =>
        field[axis].LengthM / field[axis].Count / (materials[axis].LengthM / materials[axis].Count));

    /// <summary>The cells of the materials whose centres lie within the field.</summary>
    public static Box Within(Grid field, Grid materials)
    {
        int Below(int axis, Index edge) =>
            Enumerable.Range(0, materials[axis].Count).Count(cell => materials[axis].CentreM(cell) < field[axis].EdgesM[edge]);
        return new Box(Below(0, 0), Below(0, ^1), Below(1, 0), Below(1, ^1), Below(2, 0), Below(2, ^1));
    }

    private static string Span(Axis axis) => $"{axis.EdgesM[0] * 1e3:0.###} to {axis.EdgesM[^1] * 1e3:0.###} mm";

    private static void Partial(VolumeInput input, string cause, string remedy)
    {
        if (!input.Options.AllowPartialCover)
        {
            throw input.Error($"{cause} {remedy}, or give --allow-partial to use the common part alone.");
        }

        input.Warn(WarningCode.MaterialsCoverPart, $"{cause} Only the common part is used.");
    }
}
