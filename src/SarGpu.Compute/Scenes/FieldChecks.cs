using SarGpu.Compute.Model;

namespace SarGpu.Compute.Scenes;

/// <summary>Looks for what a complex field in tissue cannot be.</summary>
internal static class FieldChecks
{
    /// <summary>
    /// A wave in tissue turns by about a radian within a cube, so that one phase of it holds about a tenth of the power at least.
    /// </summary>
    private const double SnapshotDoubt = 10;

    private const int Patches = 24, BundleReach = 2;

    /// <summary>At the skin the normal field jumps by the permittivity, so |E|² by hundreds. Decay is steady, and no jump.</summary>
    private const double LeastJump = 10;

    /// <summary>
    /// Null for a field that has both a real and an imaginary part, which a sound one shows in its first patch of tissue. Otherwise
    /// the warning, and whether a component changes its sign.
    /// </summary>
    public static (Warning Warning, bool Oscillates)? OneSided(string name, Grid grid, ICellArray? density, FieldSource field)
    {
        float[] densities = [], values = [];
        double real = 0, imaginary = 0;
        int negativeAxes = 0, positiveAxes = 0;
        foreach (Box box in Pieces(grid.Bounds))
        {
            Span<float> rho = (density ?? new ConstantArray(1)).ReadInto(box, ref densities);
            for (int axis = 0; axis < 3; axis++)
            {
                ICellArray component = field.Components[axis];
                Span<float> parts = component.ReadInto(box, ref values);
                for (int at = 0; at < rho.Length; at++)
                {
                    if (rho[at] > 0 && float.IsFinite(parts[2 * at] + parts[(2 * at) + 1]))
                    {
                        real = Math.Max(real, Math.Abs(parts[2 * at]) * component.Unit);
                        imaginary = Math.Max(imaginary, Math.Abs(parts[(2 * at) + 1]) * component.Unit);
                        negativeAxes |= parts[2 * at] + parts[(2 * at) + 1] < 0 ? 1 << axis : 0;
                        positiveAxes |= parts[2 * at] + parts[(2 * at) + 1] > 0 ? 1 << axis : 0;
                    }
                }

                if (Math.Min(real, imaginary) > 1e-9 * Math.Max(real, imaginary))
                {
                    return null;
                }
            }
        }

        string cause = negativeAxes != 0
            ? "A snapshot at one phase looks so, and gives too low a SAR."
            : "Magnitudes look so: they give the SAR of one source, but cannot be added with phase.";
        var warning = new Warning(
            WarningCode.FieldIsReal,
            $"{name}: the field has no {(real > imaginary ? "imaginary" : "real")} part. {cause} " +
                "Unless it is quasi-static, export the complex field.")
        {
            DoubtFactor = negativeAxes != 0 ? SnapshotDoubt : 1,
        };
        return real + imaginary == 0 ? null : (warning, (negativeAxes & positiveAxes) != 0);
    }

    /// <summary>For one material that fills the grid: null unless the field jumps, as it does only where the material changes.</summary>
    public static Warning? Jump(string name, Grid grid, FieldSource field)
    {
        (double largest, int i, int j, int k) = (0, 0, 0, 0);
        foreach (Box box in CellSample.Patches(grid.Bounds, Patches))
        {
            double[] squares = Squares(field, box);
            for (int at = 0; at < squares.Length; at++)
            {
                if (squares[at] > largest)
                {
                    largest = squares[at];
                    (i, j, k) = box.CellOf(at);
                }
            }
        }

        // The strongest field may lie in air beside the body, so the lines through the middle are tried as well.
        return JumpThrough(name, grid, field, i, j, k) ?? JumpThrough(name, grid, field, grid.X.Count / 2, grid.Y.Count / 2, grid.Z.Count / 2);
    }

    private static Warning? JumpThrough(string name, Grid grid, FieldSource field, int i, int j, int k)
    {
        Box near = grid.Bounds.Intersect(
            new Box(i - BundleReach, i + BundleReach + 1, j - BundleReach, j + BundleReach + 1, k - BundleReach, k + BundleReach + 1));
        Box[] bundles = [near with { X0 = 0, X1 = grid.X.Count }, near with { Y0 = 0, Y1 = grid.Y.Count }, near with { Z0 = 0, Z1 = grid.Z.Count }];
        for (int axis = 0; axis < 3; axis++)
        {
            if (JumpEdge(Profile(field, bundles[axis], axis, grid[axis].Count)) is { } edge)
            {
                return new Warning(
                    WarningCode.AirCountedAsTissue,
                    $"{name}: the field jumps at {"xyz"[axis]} = {grid[axis].EdgesM[edge] * 1e3:0.###} mm, as it does at a body's surface, " +
                        "but one material fills the grid, so a layer of air counts as tissue. Give --materials, or export the liquid alone.");
            }
        }

        return null;
    }

    private static IEnumerable<Box> Pieces(Box bounds)
    {
        foreach (Box box in CellSample.Patches(bounds, Patches))
        {
            yield return box;
        }

        foreach (Box box in CellSample.Of(bounds, 8 * Patches))
        {
            yield return box;
        }
    }

    /// <summary>|E|² in each cell, and 0 where it is not finite.</summary>
    private static double[] Squares(FieldSource field, Box box)
    {
        float[] values = [];
        var squares = new double[box.CellCount];
        foreach (ICellArray component in field.Components)
        {
            Span<float> parts = component.ReadInto(box, ref values);
            double unit = component.Unit / field.Components[0].Unit;
            for (int at = 0; at < parts.Length; at++)
            {
                squares[at / 2] += float.IsFinite(parts[at]) ? parts[at] * unit * parts[at] * unit : 0;
            }
        }

        return squares;
    }

    /// <summary>|E|² summed across a bundle of lines.</summary>
    private static double[] Profile(FieldSource field, Box bundle, int axis, int count)
    {
        double[] squares = Squares(field, bundle), profile = new double[count];
        for (int at = 0; at < squares.Length; at++)
        {
            (int i, int j, int k) = bundle.CellOf(at);
            profile[axis == 0 ? i : axis == 1 ? j : k] += squares[at];
        }

        return profile;
    }

    /// <summary>The edge across which a profile falls far more steeply than it goes on falling. After a null it would rise again.</summary>
    private static int? JumpEdge(double[] profile)
    {
        double least = 1e-2 * profile.Max();
        for (int n = 0; n < profile.Length; n++)
        {
            foreach (int step in (ReadOnlySpan<int>)[1, -1])
            {
                int last = n + (2 * step);
                if (last < 0 || last >= profile.Length || !(profile[n] > least && profile[last] > 0))
                {
                    continue;
                }

                double fall = profile[n] / profile[n + step], next = profile[n + step] / profile[last];
                if (next > 0.5 && fall > LeastJump * Math.Max(next, 1))
                {
                    return step > 0 ? n + 1 : n;
                }
            }
        }

        return null;
    }
}
