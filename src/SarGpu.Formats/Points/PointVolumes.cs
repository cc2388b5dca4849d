using SarGpu.Compute.Model;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Points;

/// <summary>What the text exports of all solvers have in common.</summary>
internal static class PointVolumes
{
    /// <summary>The volume of a list with one value column, local SAR, or six: the real and imaginary parts of Ex, Ey and Ez, as peak phasors.</summary>
    public static Volume ToVolume(this PointList points, VolumeInput input, double unitM, double? frequencyHz = null)
    {
        Grid grid = input.GridAroundPoints(points.Lines, unitM);
        bool isField = points.ColumnCount > 1;
        if (input.Assumptions.All(assumption => assumption.Topic != Topics.Quantity))
        {
            input.Assume(Topics.Quantity, isField ? "complex E in V/m" : "local SAR in W/kg", Origin.File);
        }

        input.Assume(Topics.AxisOrder, "each row placed by its coordinates", Origin.File);
        ICellArray Component(int w) => input.FieldCells(points.Array(2 * w).WithImaginary(points.Array((2 * w) + 1)), grid);
        Source source = isField
            ? new FieldSource([Component(0), Component(1), Component(2)], input.PeakOrRms(null, Amplitude.Peak), null)
            : new SarSource(input.RealCells(points.Array(0), grid));
        return new Volume(input.Path, grid, null, [source with { FrequencyHz = frequencyHz }]);
    }

    /// <summary>The lines at the start of a file; none when it is not text.</summary>
    public static string[] HeadLines(this VolumeInput input) => Text.TextFile.Peek(input.File.Head).Split('\n', '\r');
}
