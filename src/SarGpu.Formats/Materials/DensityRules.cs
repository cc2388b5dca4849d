using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Materials;

/// <summary>Settles the unit of a stored density, and makes air background.</summary>
internal static class DensityRules
{
    /// <summary>Osmium, the densest material, has 22,600.</summary>
    public const float DensestKgM3 = 23_000;

    /// <summary>The density in kg/m³, and whether it is only a mask that <c>--density</c> has filled. An empty mask is no density.</summary>
    public static (ICellArray? Density, bool IsFilledMask) Apply(VolumeInput input, ICellArray stored, Grid grid)
    {
        ReaderOptions options = input.Options;
        bool Any(Func<float, bool> test) => stored is ConstantArray constant
            ? test(constant.Value)
            : stored.Any(grid.Bounds.MiddlePlane(), test) || stored.Any(grid.Bounds, test);
        if (Any(value => value >= Plausibility.LightestBodyKgM3))
        {
            if (options.DensityUnitKgM3 > 1)
            {
                input.Warn(
                    WarningCode.OptionNotApplied,
                    "--density-unit g/cm3 is not applied, because its densities are too large for that unit.");
            }

            return (Thresholded(input, grid, stored, 1), false);
        }

        bool isMask = stored is not ConstantArray && !Any(value => value != 1 && Math.Abs(value) > 0);
        if (isMask && options.DensityKgM3 is { } filling)
        {
            if (input.Conductivity is not (null or ConstantArray) && !Any(value => value == 1))
            {
                return (null, false);
            }

            input.Assume(Topics.Density, $"{filling} kg/m³ where the file's density is 1", Origin.Option);
            return (Thresholded(input, grid, stored, filling), true);
        }

        if (options.DensityUnitKgM3 is > 1 and double scale)
        {
            input.Assume(Topics.Density, "the file's, in g/cm³", Origin.Option);
            return (Thresholded(input, grid, stored, scale), false);
        }

        if (isMask && Any(value => value == 1))
        {
            input.Warn(
                WarningCode.DensityIsMask,
                "its density is only 0 or 1, which is a mask or g/cm³, not kg/m³. Give --density for the cells that are 1.");
        }

        // The threshold would leave nothing of a body in g/cm³. It is kept whole, and the result carries a warning.
        return (options.DensityThresholdKgM3 is null ? stored : Thresholded(input, grid, stored, 1), false);
    }

    private static ICellArray Thresholded(VolumeInput input, Grid grid, ICellArray stored, double scale)
    {
        double thresholdKgM3 = input.Options.DensityThresholdKgM3 ?? input.DensityThresholdKgM3 ?? ReaderOptions.DefaultDensityThresholdKgM3;
        Origin origin = input.Options.DensityThresholdKgM3 is not null ? Origin.Option
            : input.DensityThresholdKgM3 is not null ? Origin.File
            : Origin.Convention;
        input.Assume(Topics.Background, $"density below {thresholdKgM3} kg/m³, or NaN", origin);
        if (stored is ConstantArray constant && constant.Value * scale is <= DensestKgM3 and var densityKgM3 && densityKgM3 >= thresholdKgM3)
        {
            return new ConstantArray((float)densityKgM3);
        }

        void WarnOfAir() => input.Warn(
            WarningCode.LightCellsDropped,
            $"cells with a density below {thresholdKgM3} kg/m³, such as air, are treated as background. --density-threshold sets that limit.");
        InputException Impossible(double valueKgM3, Box box, int at) => input.Error(
            $"density is {valueKgM3:G6} kg/m³ in {CellFaults.Describe(grid, box, at)}, which no material has. " +
            "If it marks missing cells, set them to 0, or name it in the array's attribute _FillValue; otherwise check its unit.");
        return new ThresholdedDensity(stored, (float)scale, (float)thresholdKgM3, WarnOfAir, Impossible);
    }
}
