using SarGpu.Compute.Model;
using SarGpu.Kernels.Resampling;

namespace SarGpu.Compute.Scenes;

/// <summary>The <see cref="RefineRows"/> of the three axes from one grid to another, worked out in double precision.</summary>
internal sealed class RefineTable
{
    /// <summary>A cell's parabola reads this many cells on either side.</summary>
    private const int Reach = 2;

    private readonly Grid from;
    private readonly RefineAxis[] axes = new RefineAxis[3];

    /// <param name="from">The grid of the samples.</param>
    /// <param name="to">The new cells, or their pieces.</param>
    /// <param name="whole">The new cells before any is cut into pieces.</param>
    /// <param name="straight">Whether to leave out every bend.</param>
    public RefineTable(Grid from, Grid to, Grid whole, bool straight)
    {
        this.from = from;
        int length = 0;
        for (int axis = 0; axis < 3; axis++)
        {
            int row = Math.Max(from[axis].Count, to[axis].Count) + RefineShape.Register;
            axes[axis] = new RefineAxis(0, from[axis].Count, 0, to[axis].Count, length, row);
            length += RefineRows.Count * row;
        }

        Values = GC.AllocateArray<float>(length, pinned: true);
        for (int axis = 0; axis < 3; axis++)
        {
            PlaceChildren(axes[axis], from[axis], to[axis]);
            for (int old = 0; old < from[axis].Count; old++)
            {
                Describe(axes[axis], from[axis], old, TargetGrid.Children(from[axis], old, whole[axis]), straight);
            }
        }
    }

    /// <summary>Pinned.</summary>
    public float[] Values { get; }

    /// <summary>The old cells that a box is made from; one more on every side if its cells may have donors.</summary>
    public Box Reads(Box box, bool withDonors)
    {
        int reach = withDonors ? Reach + 1 : Reach;
        int Parent(int axis, int cell) => (int)Values[axes[axis].Entry(RefineRows.Parent, cell)];
        return from.Bounds.Intersect(new Box(
            Parent(0, box.X0) - reach, Parent(0, box.X1 - 1) + 1 + reach,
            Parent(1, box.Y0) - reach, Parent(1, box.Y1 - 1) + 1 + reach,
            Parent(2, box.Z0) - reach, Parent(2, box.Z1 - 1) + 1 + reach));
    }

    public RefineShape Shape(Box region, Box box) => new(
        axes[0] with { OldFirst = region.X0, OldCount = region.Nx, First = box.X0, Count = box.Nx },
        axes[1] with { OldFirst = region.Y0, OldCount = region.Ny, First = box.Y0, Count = box.Ny },
        axes[2] with { OldFirst = region.Z0, OldCount = region.Nz, First = box.Z0, Count = box.Nz });

    // The polynomial that is 1 at one place and 0 at the centre and the other places, as a slope and a bend. Among the
    // children, ξ³ is nearest to fold·ξ, and ξ⁴ is taken as fold·ξ².
    private static (double Slope, double Bend) Weights(double place, ReadOnlySpan<double> others, double fold)
    {
        Span<double> powers = [1 / place, 0, 0, 0];
        foreach (double other in others)
        {
            for (int n = powers.Length - 1; n >= 0; n--)
            {
                powers[n] = ((n > 0 ? powers[n - 1] : 0) - (other * powers[n])) / (place - other);
            }
        }

        return (powers[0] + (fold * powers[2]), powers[1] + (fold * powers[3]));
    }

    private void PlaceChildren(RefineAxis table, Axis old, Axis made)
    {
        int[] parents = NearestArray.CellsAtCentres(old, made);
        for (int cell = 0; cell < made.Count; cell++)
        {
            int parent = Math.Clamp(parents[cell], 0, old.Count - 1);
            double place = (made.CentreM(cell) - old.CentreM(parent)) / old.WidthM(parent);
            Values[table.Entry(RefineRows.Parent, cell)] = parent;
            Values[table.Entry(RefineRows.Place, cell)] = (float)Math.Clamp(place, -0.5, 0.5);
        }
    }

    private void Describe(RefineAxis table, Axis axis, int old, double children, bool straight)
    {
        void Set(int row, double value) => Values[table.Entry(row, old)] = (float)value;
        Set(RefineRows.Index, old);
        Set(RefineRows.Width, axis.WidthM(old) * 1e3);
        if (children < 1)
        {
            // It goes whole into larger cells, so it keeps its value throughout.
            return;
        }

        // The means over n equal children, continued to an n that is not whole.
        double shrink = 1 / (children * children), second = (1 - shrink) / 12;
        double fold = Math.Max((3 - (7 * shrink)) / 20, second);
        Set(RefineRows.SecondMoment, second);
        Set(RefineRows.FourthMoment, fold * second);

        // A cell beyond the grid is in no run, so any distinct place serves for it.
        double Place(int cells) => old + cells >= 0 && old + cells < axis.Count
            ? (axis.CentreM(old + cells) - axis.CentreM(old)) / axis.WidthM(old)
            : cells * axis.LengthM / axis.WidthM(old);
        void SetWeights(int row, double place, ReadOnlySpan<double> others)
        {
            (double slope, double bend) = Weights(place, others, fold);
            Set(row, slope);
            Set(row + 1, straight ? 0 : bend);
        }

        for (int side = -1; side <= 1; side += 2)
        {
            int rows = side < 0 ? RefineRows.LowSide : RefineRows.HighSide;
            double near = Place(side), far = Place(2 * side), behind = Place(-side), farBehind = Place(-2 * side);
            Set(rows + RefineRows.Line, 1 / near);
            SetWeights(rows + RefineRows.Around, near, [behind]);
            if (straight)
            {
                SetWeights(rows + RefineRows.FiveNear, near, [behind]);
                SetWeights(rows + RefineRows.EndNear, near, []);
                continue;
            }

            SetWeights(rows + RefineRows.FiveNear, near, [far, behind, farBehind]);
            SetWeights(rows + RefineRows.FiveFar, far, [near, behind, farBehind]);
            SetWeights(rows + RefineRows.EndNear, near, [far]);
            SetWeights(rows + RefineRows.EndFar, far, [near]);
        }
    }
}
