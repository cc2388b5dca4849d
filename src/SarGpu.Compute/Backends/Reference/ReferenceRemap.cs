using SarGpu.Compute.Model;

namespace SarGpu.Compute.Backends.Reference;

/// <summary>A box of a grid with its density.</summary>
internal sealed record BodyPart(Grid Grid, Box Box, double[] DensityKgM3);

/// <summary>Conservative remapping and coarsening, one old cell at a time.</summary>
internal static class ReferenceRemap
{
    /// <summary>The weight of a neighbour that counts only where nothing nearer is tissue.</summary>
    public const double Trace = 1e-7;

    /// <summary>Shares each old cell's power among the new cells by their mass within it, and gives the SAR of those in a box.</summary>
    public static double[] Share(BodyPart old, double[] oldSarWKg, BodyPart made, Box box)
    {
        var sarWKg = new double[box.CellCount];
        for (int at = 0; at < oldSarWKg.Length; at++)
        {
            if (old.DensityKgM3[at] == 0)
            {
                continue;
            }

            (int i, int j, int k) = old.Box.CellOf(at);
            Box near = made.Grid.Around(old.Grid, new Box(i, i + 1, j, j + 1, k, k + 1), 1);
            double[] x = ReachM(old.Grid.X, i, made.Grid.X, near.X0, near.X1), y = ReachM(old.Grid.Y, j, made.Grid.Y, near.Y0, near.Y1);
            double[] z = ReachM(old.Grid.Z, k, made.Grid.Z, near.Z0, near.Z1);
            double VolumeM3(int a, int b, int c) => x[a - near.X0] * y[b - near.Y0] * z[c - near.Z0];

            double massKg = 0, powerW = oldSarWKg[at] * old.DensityKgM3[at] * old.Grid.VolumeM3(i, j, k);
            ForEach(near, (a, b, c) => massKg += made.DensityKgM3[made.Box.OffsetOf(a, b, c)] * VolumeM3(a, b, c));
            if (massKg != 0)
            {
                ForEach(near.Intersect(box), (a, b, c) =>
                    sarWKg[box.OffsetOf(a, b, c)] += powerW / massKg * VolumeM3(a, b, c) / made.Grid.VolumeM3(a, b, c));
            }
        }

        return sarWKg;
    }

    /// <summary>The mean by volume of each cell's pieces, whose values <paramref name="read"/> gives for a box of theirs.</summary>
    public static double[] Means(Grid pieces, Grid made, Box box, Func<Box, double[]> read)
    {
        Box region = pieces.Around(made, box, 0);
        double[] values = read(region), sums = new double[box.CellCount], volumesM3 = new double[box.CellCount];
        ForEach(region, (a, b, c) =>
        {
            (int i, int j, int k) = (made.X.CellAt(pieces.X.CentreM(a)), made.Y.CellAt(pieces.Y.CentreM(b)), made.Z.CellAt(pieces.Z.CentreM(c)));
            if (box.Contains(i, j, k))
            {
                sums[box.OffsetOf(i, j, k)] += values[region.OffsetOf(a, b, c)] * pieces.VolumeM3(a, b, c);
                volumesM3[box.OffsetOf(i, j, k)] += pieces.VolumeM3(a, b, c);
            }
        });
        return [.. sums.Zip(volumesM3, (sum, volumeM3) => sum / volumeM3)];
    }

    // The overlap with each new cell, and a trace of that with its neighbours, so that power whose cells all became air is not lost.
    private static double[] ReachM(Axis from, int old, Axis to, int first, int end)
    {
        double OverlapM(int cell) =>
            cell < 0 || cell >= to.Count ? 0 : to.WidthM(cell) * Stretch.ShareOf(to, cell, from.EdgesM[old], from.EdgesM[old + 1]);
        double WithTraceM(int cell) => OverlapM(cell) + (Trace * (OverlapM(cell - 1) + OverlapM(cell) + OverlapM(cell + 1)));
        return [.. Enumerable.Range(first, end - first).Select(WithTraceM)];
    }

    private static void ForEach(Box box, Action<int, int, int> visit)
    {
        for (int i = box.X0; i < box.X1; i++)
        {
            for (int j = box.Y0; j < box.Y1; j++)
            {
                for (int k = box.Z0; k < box.Z1; k++)
                {
                    visit(i, j, k);
                }
            }
        }
    }
}
