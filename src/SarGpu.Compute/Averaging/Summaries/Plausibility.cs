using SarGpu.Compute.Model;
using static System.FormattableString;

namespace SarGpu.Compute.Averaging.Summaries;

/// <summary>Results that are exact for their input, and yet unlikely to be what the user meant.</summary>
internal static class Plausibility
{
    /// <summary>No material exceeds 23 g/cm³, and no tissue is as light as 25 kg/m³.</summary>
    public const double LightestBodyKgM3 = 25;

    private const double FewestCellsAcross = 2.5, MostResamplingChange = 0.05;

    /// <summary>A mouse in a plane wave of 1 V/m absorbs some 1e-7 W; openEMS' raw spectra give 1e-26.</summary>
    private const double LeastAbsorbedShare = 1e-12, MostAbsorbedShare = 1e6;

    public static IEnumerable<Warning> Warnings(AverageSummary summary)
    {
        AverageFigures result = summary.Result;
        foreach (Warning warning in OfDensity(result.MaxDensityKgM3))
        {
            yield return warning;
        }

        if (LooksUnnormalised(result.AbsorbedPowerW, summary.Feed))
        {
            yield return new Warning(
                WarningCode.FieldsUnnormalised,
                Invariant($"The body absorbs {result.AbsorbedPowerW:G3} W of {summary.Feed.PowerW:G3} W, so the fields look unnormalised. ") +
                    "Give --source-power, the power at which the solver computed them.");
        }

        if (summary.BeforeResampling is { } before && summary.Totals.ChangeFrom(before) is var (massChange, powerChange)
            && Math.Max(Math.Abs(massChange), Math.Abs(powerChange)) > MostResamplingChange)
        {
            yield return new Warning(
                WarningCode.ResamplingChangedTotals,
                $"Resampling {summary.Totals.DescribeChange(before)}. Try a finer --resolution, or another --interpolation.");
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

            if (TouchesEdge(summary.Grid, peak))
            {
                yield return new Warning(
                    WarningCode.PeakAtGridEdge,
                    $"The {mass} peak cube touches the edge of the grid. If the body goes on beyond it, export a larger region.");
            }
        }
    }

    public static IEnumerable<Warning> OfDensity(double maxDensityKgM3) => maxDensityKgM3 >= LightestBodyKgM3 ? [] :
        [new Warning(
            WarningCode.DensityTooLow,
            Invariant($"The density is at most {maxDensityKgM3:G4}, which looks like g/cm³. It was taken as kg/m³: ") +
                "multiply it by 1000, or give --density-unit g/cm3.")];

    // Under every rule, N passive antennas deposit at most N times the power that they are fed.
    private static bool LooksUnnormalised(double absorbedW, Feed feed) =>
        absorbedW < LeastAbsorbedShare * feed.PowerW || absorbedW > (feed.IsChosen ? 1.1 * feed.Sources : MostAbsorbedShare) * feed.PowerW;

    private static double WidestSideM(Grid grid, long cell)
    {
        (int i, int j, int k) = grid.CellOf(cell);
        return Math.Max(grid.X.WidthM(i), Math.Max(grid.Y.WidthM(j), grid.Z.WidthM(k)));
    }

    private static bool TouchesEdge(Grid grid, Cube cube)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            (double lowM, double highM) = cube.Extent(grid, axis);
            double slackM = 1e-3 * grid[axis].MinWidthM;
            if (lowM < grid[axis].EdgesM[0] + slackM || highM > grid[axis].EdgesM[^1] - slackM)
            {
                return true;
            }
        }

        return false;
    }
}
