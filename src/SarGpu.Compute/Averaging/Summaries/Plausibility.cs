using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using static System.FormattableString;

namespace SarGpu.Compute.Averaging.Summaries;

/// <summary>Results that are exact for their input, and yet unlikely to be what the user meant.</summary>
internal static class Plausibility
{
    /// <summary>No material exceeds 23 g/cm³, and no tissue is as light as 25 kg/m³.</summary>
    public const double LightestBodyKgM3 = 25;

    private const double FewestCellsAcross = 2.5;

    /// <summary>A mouse in a plane wave of 1 V/m absorbs some 1e-7 W; openEMS' raw spectra give 1e-26.</summary>
    private const double LeastAbsorbedShare = 1e-12, MostAbsorbedShare = 1e6;

    /// <summary>The most that MRI allows, in the limbs. A body that absorbs less may just have been computed at a high power.</summary>
    private const double HighestMeanSarWKg = 20;

    /// <summary>
    /// The summary with what only the inputs can tell of its figures: where the body is cut off, and whether the peaks lie in
    /// tissue. A large input has only been sampled so far, which may have missed a wire.
    /// </summary>
    public static AverageSummary Inspected(this AverageSummary summary, Scene scene)
    {
        Material density = scene.Density;
        Volume body = scene.Volumes.Where(volume => volume.Density is not null).MaxBy(volume => volume.Grid.CellCount)!;
        CutFaces cut = CutFaces.Of(density, density.Grid.Bounds);
        List<Warning> found = [];
        foreach (Cube peak in summary.Result.Averages.Select(average => average.Peak).OfType<Cube>())
        {
            cut |= CutFaces.TouchedBy(peak, scene.Grid).Mask == 0 ? default : CutFaces.Of(density, Around(peak, scene.Grid, density.Grid));
            if (body.Grid.CellCount > CellSample.WholeCells)
            {
                found.AddRange(new MaterialChecks(body, CellSample.Of(Around(peak, scene.Grid, body.Grid), 64)).ForeignCells());
            }
        }

        if (summary.Result.MaxDensityKgM3 > Background.DensestTissueKgM3)
        {
            found.Add(MaterialChecks.TooDense(summary.Result.MaxDensityKgM3, "").About(scene.Name));
        }

        found.RemoveAll(warning => summary.Assumptions.Any(known => known.Code == warning.Code));
        return summary with { CutFaces = cut, Assumptions = [.. summary.Assumptions, .. found.DistinctBy(warning => warning.Code)] };
    }

    public static IEnumerable<Warning> Warnings(AverageSummary summary)
    {
        AverageFigures result = summary.Result;
        foreach (Warning warning in OfDensity(result.MaxDensityKgM3))
        {
            // The true cubes are a thousand times smaller, so their averages may reach the local peak.
            double leastPeakWKg = result.Averages.Min(average => average.Peak!.Value.AverageWKg);
            yield return warning with { DoubtFactor = leastPeakWKg > 0 ? result.PeakLocalSarWKg / leastPeakWKg : 1 };
        }

        if (result.QuickMemoryBytes is { } quickBytes)
        {
            yield return OfSlowMemory(quickBytes);
        }

        if (OfPower(result, summary.DriveTotals) is { } imbalance)
        {
            yield return imbalance;
        }

        foreach (Warning warning in summary.Input?.Warnings(summary.Totals, result.Averages) ?? [])
        {
            yield return warning;
        }

        foreach (MassAverage average in result.Averages)
        {
            Cube peak = average.Peak!.Value;
            string mass = Invariant($"{average.MassKg * 1000:G6} g");
            if (WidestSideM(summary.Grid, peak.Cell) is var cellM && peak.SideM < FewestCellsAcross * cellM)
            {
                yield return new Warning(
                    WarningCode.CellsTooCoarse,
                    Invariant($"Cells of {cellM * 1000:G3} mm are too coarse for the {mass} peak cube of {peak.SideM * 1000:G3} mm. ") +
                        "Export a finer grid, or see how much a finer --resolution changes the peak.");
            }

            if (average.CellsWithoutCube > 0)
            {
                yield return new Warning(
                    WarningCode.CellsWithoutCube,
                    Invariant($"{average.CellsWithoutCube:N0} cells have no {mass} cube, since less than that lies on every side of them. ") +
                        "Their average is given as 0: export more of the body, or give a smaller --mass.");
            }

            CutFaces touched = CutFaces.TouchedBy(peak, summary.Grid);
            if ((touched & (summary.CutFaces ?? touched)).Names is [_, ..] faces)
            {
                yield return new Warning(
                    WarningCode.PeakAtGridEdge,
                    $"The {mass} peak cube touches the edge of the grid at {string.Join(", ", faces)}, where the tissue is cut off. " +
                        "The peak, and a verdict on it, hold only if the body ends there: otherwise export a larger region.");
            }
        }
    }

    public static IEnumerable<Warning> OfDensity(double maxDensityKgM3) => maxDensityKgM3 >= LightestBodyKgM3 ? [] :
        [new Warning(
            WarningCode.DensityTooLow,
            Invariant($"The density is at most {maxDensityKgM3:G4}, which looks like g/cm³. It was taken as kg/m³: ") +
                "multiply it by 1000, or give --density-unit g/cm3.")];

    public static Warning OfSlowMemory(long quickBytes) => new(
        WarningCode.MemorySlowsJob,
        Invariant($"The memory budget made this job much slower. --memory {quickBytes >> 20}M would not, and gives the same figures."));

    private static Warning? OfPower(AverageFigures result, DriveTotals drive)
    {
        double share = result.AbsorbedPowerW / drive.PowerW;
        string balance = Invariant($"The body absorbs {result.AbsorbedPowerW:G3} W of {drive.PowerW:G3} W");
        if (share is < LeastAbsorbedShare or > MostAbsorbedShare)
        {
            return new Warning(
                WarningCode.FieldsUnnormalised,
                $"{balance}, so the fields look unnormalised. Give --source-power, the power at which the solver computed them.")
            {
                DoubtFactor = Math.Max(1, 1 / share),
            };
        }

        bool isKnown = drive.IsChosen || drive.IsStated;
        bool isTooMuch = result.AbsorbedPowerW > 1.1 * (drive.MostAbsorbedW ?? (drive.Sources * drive.PowerW));
        return !isTooMuch || !(isKnown || result.WholeBodySarWKg > HighestMeanSarWKg) ? null : new Warning(
            WarningCode.AbsorbsMoreThanFed,
            $"{balance}{(isKnown ? "" : " assumed")}, which is more than it is fed. Check --source-power and the units, that no air " +
                "or metal counts as tissue, and that SAR is not power density (--quantity).");
    }

    /// <summary>The cells of a grid that a cube of another covers, and two more on each side.</summary>
    private static Box Around(Cube cube, Grid cubeGrid, Grid grid)
    {
        (int First, int End) Cells(int axis)
        {
            (double lowM, double highM) = cube.Extent(cubeGrid, axis);
            return (grid[axis].CellAt(lowM) - 2, grid[axis].CellAt(highM) + 3);
        }

        ((int First, int End) x, (int First, int End) y, (int First, int End) z) = (Cells(0), Cells(1), Cells(2));
        return grid.Bounds.Intersect(new Box(x.First, x.End, y.First, y.End, z.First, z.End));
    }

    private static double WidestSideM(Grid grid, long cell)
    {
        (int i, int j, int k) = grid.CellOf(cell);
        return Math.Max(grid.X.WidthM(i), Math.Max(grid.Y.WidthM(j), grid.Z.WidthM(k)));
    }
}
