using SarGpu.Compute.Scenes;

namespace SarGpu.Running;

/// <summary>A rough measure of a job, in cells of local SAR to average, by which <c>auto</c> decides whether to start a GPU.</summary>
internal static class JobSize
{
    // One thread of cpu averages about this many in the half second that it takes to start a device.
    private const double CellsPerThread = 12e6;

    // Resampling and summing one field, as a part of averaging.
    private const double PerField = 0.5;

    public static bool RepaysGpu(double size, int threads) => size > CellsPerThread * threads;

    public static double Of(Scene scene) => scene.Grid.CellCount * (1 + (PerField * scene.Sources.Count(source => source.IsField)));

    /// <summary>A study forms a matrix of all pairs of fields, beside averaging.</summary>
    public static double OfStudy(Scene scene) => Of(scene) * Math.Max(scene.Sources.Count / 2.0, 1);
}
