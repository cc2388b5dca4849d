using SarGpu.Compute.Model;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Points;

/// <summary>What the text exports of all solvers have in common.</summary>
internal static class PointVolumes
{
    /// <summary>The volume of a list whose source is a scalar, or six values: the real and imaginary parts of Ex, Ey and Ez.</summary>
    /// <param name="points">The list.</param>
    /// <param name="input">Its file.</param>
    /// <param name="unitM">Metres for a coordinate of 1.</param>
    /// <param name="stated">Whether the file says that its field is peak or rms. Solvers export peak values.</param>
    public static Volume ToVolume(this PointList points, VolumeInput input, double unitM, Amplitude? stated = null)
    {
        Grid grid = input.GridAroundPoints(points.Lines, unitM);
        input.Assume(Topics.AxisOrder, "each row placed by its coordinates", Origin.File);
        if (points.SourceValues > 1 || input.Scalar == ScalarQuantity.FieldMagnitude)
        {
            input.PeakOrRms(stated, Amplitude.Peak);
        }

        if (points.SourceValues <= 1)
        {
            return new Volume(input.Path, grid, null, points.SourceValues == 0 ? [] : [new SarSource(input.RealCells(points.Array(0), grid))]);
        }

        input.Assume(Topics.Quantity, "complex E in V/m", Origin.File);
        ICellArray Component(int w) => input.FieldCells(points.Array(2 * w).WithImaginary(points.Array((2 * w) + 1)), grid);
        return new Volume(input.Path, grid, null, [new FieldSource([Component(0), Component(1), Component(2)], input.Amplitude!.Value, null)]);
    }

    /// <summary>The lines at the start of a file; none when it is not text.</summary>
    public static string[] HeadLines(this VolumeInput input) => Text.TextFile.Peek(input.File.Head).Split('\n', '\r');
}
