using System.Numerics;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Kernels.Resampling;

namespace SarGpu.Compute.Backends.Reference;

/// <summary>Samples over a region of their own grid, carried to the cells of a scene.</summary>
/// <param name="scene">Where they go.</param>
/// <param name="from">Their grid.</param>
/// <param name="region">It reaches three cells beyond any new cell that is asked for, or to the grid's end.</param>
/// <param name="samples">The region's cells.</param>
internal sealed class ReferenceRefinement(Scene scene, Grid from, Box region, MaterialSample[] samples)
{
    private readonly int[][] parents =
    [
        .. Enumerable.Range(0, 3).Select(axis =>
            Array.ConvertAll(NearestArray.CellsAtCentres(from[axis], scene.Grid[axis]), cell => Math.Clamp(cell, 0, from[axis].Count - 1))),
    ];

    /// <summary>Along x, then y, then z. Each cell has the material of the old one at its centre.</summary>
    public MaterialSample[] Refine(Box box)
    {
        Box alongX = region with { X0 = box.X0, X1 = box.X1 }, alongY = alongX with { Y0 = box.Y0, Y1 = box.Y1 };
        return Along(2, Along(1, Along(0, samples, region, alongX), alongX, alongY), alongY, box);
    }

    public int[] Parent(int[] cell) => [.. cell.Select((index, axis) => parents[axis][index])];

    public MaterialSample At(int[] old) => samples[region.OffsetOf(old[0], old[1], old[2])];

    /// <summary>
    /// Of the old cell at a new cell's centre and its neighbours, the nearest of the very material, else of a similar
    /// one, else of any tissue; null if there is none. A conductivity of null is not compared.
    /// </summary>
    public int[]? Donor(int[] cell, double densityKgM3, double? conductivity)
    {
        int Kind(MaterialSample old)
        {
            MaterialSample made = old with { DensityKgM3 = densityKgM3, Conductivity = conductivity ?? old.Conductivity };
            double step = Math.Max(
                Math.Abs(MaterialSample.Step(old.DensityKgM3, densityKgM3)), Math.Abs(MaterialSample.Step(old.Conductivity, made.Conductivity)));
            return old.DensityKgM3 == 0 ? 3 : step <= Donors.SameStep ? 0 : old.IsSimilar(made) ? 1 : 2;
        }

        int[] parent = Parent(cell), best = parent;
        (int bestKind, double bestGap) = (Kind(At(parent)), 0);
        for (int n = 0; n < 27 && (bestKind, bestGap) != (0, 0); n++)
        {
            int[] offset = [(n / 9) - 1, (n / 3 % 3) - 1, (n % 3) - 1], old = [.. parent.Zip(offset, (a, b) => a + b)];
            if (from.Bounds.Contains(old[0], old[1], old[2]))
            {
                double gap = Enumerable.Range(0, 3).Where(axis => offset[axis] != 0).Sum(axis =>
                    Math.Pow((Donors.ToFace - (offset[axis] * Place(axis, cell[axis]))) * from[axis].WidthM(parent[axis]), 2));
                int kind = Kind(At(old));
                if (kind < bestKind || (kind == bestKind && gap < Donors.Nearer * bestGap))
                {
                    (best, bestKind, bestGap) = (old, kind, gap);
                }
            }
        }

        return bestKind == 3 ? null : best;
    }

    /// <summary>
    /// The source at the donor's nearest point: the axes' changes add up in the phasors and multiply in the power, whose
    /// trend goes on for up to half a cell more.
    /// </summary>
    public Complex[] FromDonor(int[] cell, int[] donor)
    {
        MaterialSample sample = At(donor), sum = sample;
        double power = sample.Power;
        for (int axis = 0; axis < 3 && power > 0; axis++)
        {
            int offset = donor[axis] - parents[axis][cell[axis]];
            MaterialSample along = Within(axis, samples, region, donor).At(offset == 0 ? Place(axis, cell[axis]) : -0.5 * offset);
            sum = sum with { Components = [.. sum.Components.Select((value, w) => value + along.Components[w] - sample.Components[w])] };
            double beyondM = offset == 0 ? 0 : (0.5 - (offset * Place(axis, cell[axis]))) * from[axis].WidthM(donor[axis] - offset);
            double ratio = along.Power / sample.Power, halves = Math.Min(2 * beyondM / from[axis].WidthM(donor[axis]), 1);
            power *= Math.Max(ratio + (halves * (ratio - 1)), ratio / 2);
        }

        double scale = sum.Power == 0 ? 0 : Math.Sqrt(power / sum.Power);
        return [.. sum.Components.Select(value => scale * value)];
    }

    private MaterialSample[] Along(int axis, MaterialSample[] values, Box old, Box made)
    {
        var fitted = new ReferenceInterpolation?[values.Length];
        var result = new MaterialSample[made.CellCount];
        int[] cell = new int[3];
        for (int at = 0; at < result.Length; at++)
        {
            (cell[0], cell[1], cell[2]) = made.CellOf(at);
            int index = cell[axis];
            cell[axis] = parents[axis][index];
            long parentAt = old.OffsetOf(cell[0], cell[1], cell[2]);
            result[at] = values[parentAt].DensityKgM3 == 0
                ? values[parentAt]
                : (fitted[parentAt] ??= Within(axis, values, old, cell)).At(Place(axis, index));
        }

        return result;
    }

    private ReferenceInterpolation Within(int axis, MaterialSample[] values, Box box, int[] cell)
    {
        MaterialSample Neighbour(int cells)
        {
            (int i, int j, int k) = (cell[0] + (axis == 0 ? cells : 0), cell[1] + (axis == 1 ? cells : 0), cell[2] + (axis == 2 ? cells : 0));
            return box.Contains(i, j, k) ? values[box.OffsetOf(i, j, k)] : new MaterialSample(0, 0, []);
        }

        ReadOnlySpan<MaterialSample> line = [Neighbour(-2), Neighbour(-1), Neighbour(0), Neighbour(1), Neighbour(2)];
        return new ReferenceInterpolation(line, from[axis], cell[axis], scene.WholeCells[axis], scene.Method);
    }

    private double Place(int axis, int cell)
    {
        int parent = parents[axis][cell];
        return Math.Clamp((scene.Grid[axis].CentreM(cell) - from[axis].CentreM(parent)) / from[axis].WidthM(parent), -0.5, 0.5);
    }
}
