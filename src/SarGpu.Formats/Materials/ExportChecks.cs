using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Materials;

/// <summary>Holds an export against the materials that the options gave it.</summary>
internal static class ExportChecks
{
    private const int Patches = 24;

    /// <summary>Grids that are half a cell apart disagree in a layer of surface cells, which is less than this.</summary>
    private const double MostMismatchShare = 0.25;

    public static void Run(VolumeInput input, Volume volume, bool isDensityLent, bool isDensityConstant)
    {
        if (isDensityConstant && volume is { Density: ConstantArray, Sources: [_, ..] })
        {
            input.OnOtherCells?.Invoke(null);
            CheckUniformBody(input, volume);
            OuterPoints.Check(input, volume);
        }

        if (isDensityLent && volume.Sources is [SarSource, ..] && input.Scalar == ScalarQuantity.Sar)
        {
            CheckPlacing(input, volume);
        }
    }

    private static void CheckUniformBody(VolumeInput input, Volume volume)
    {
        Box bounds = volume.Grid.Bounds;
        ICellArray kept = volume.Without(BackgroundCells.Zero).Density!;
        if (CellSample.Of(bounds, Patches).Prepend(bounds with { X1 = 1 }).Any(box => kept.Any(box, value => value == 0)))
        {
            input.Warn(
                WarningCode.ZerosCountedAsTissue,
                "its values are 0 in some cells. If those are air, --density counts them as tissue and the averages are too low: " +
                    "give --background zero, or --materials.");
        }

        if (input.MaskName is { } mask)
        {
            input.Warn(
                WarningCode.StatementNotUsed,
                $"'{mask}' may mark the body, but --density fills the whole grid. To fill only its ones, give --density-array {mask}.");
            input.Reread(WarningCode.StatementNotUsed, options => options with { Arrays = options.Arrays with { Density = mask } });
        }
    }

    /// <summary>SAR has the body's outline. Where much of it lies in air and much of the tissue has none, the two are not aligned.</summary>
    private static void CheckPlacing(VolumeInput input, Volume volume)
    {
        float[] densities = [], values = [];
        (long tissue, long bare, long stray) = (0, 0, 0);
        foreach (Box box in CellSample.Of(volume.Grid.Bounds, Patches))
        {
            Span<float> rho = volume.Density!.ReadInto(box, ref densities), sar = volume.Sources[0].Arrays[0].ReadInto(box, ref values);
            for (int at = 0; at < rho.Length; at++)
            {
                tissue += rho[at] > 0 ? 1 : 0;
                bare += rho[at] > 0 && !(sar[at] > 0) ? 1 : 0;
                stray += !(rho[at] > 0) && sar[at] > 0 ? 1 : 0;
            }
        }

        if (Math.Min(bare, stray) > MostMismatchShare * tissue)
        {
            input.Warn(
                WarningCode.MaterialsMisplaced,
                $"{(double)bare / tissue:P0} of the tissue has no SAR, and as many cells of air have some, so the materials do not lie " +
                    "where the body was. Check --materials-axis-order, --materials-origin and --materials-cell-size.");
            input.Reread(WarningCode.MaterialsMisplaced, options => options with
            {
                MaterialsPaths = [],
                TissueTablePath = null,
                ExcludedTissues = [],
                DensityKgM3 = 1000,
                Arrays = options.Arrays with { Density = null, Conductivity = null, Labels = null },
                Background = BackgroundCells.Zero | BackgroundCells.NaN,
            });
        }
    }
}
