using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Averaging;

/// <summary>A device that also averages over cubes.</summary>
internal interface IAveragingDevice : ISceneDevice
{
    /// <summary>Resamples, sums and averages a scene.</summary>
    AverageFigures Average(Scene scene, AveragingPass request);
}
