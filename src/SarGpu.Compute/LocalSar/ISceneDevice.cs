using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.LocalSar;

/// <summary>A device that resamples and sums.</summary>
internal interface ISceneDevice
{
    /// <summary><c>cuda</c>, <c>opencl</c>, <c>cpu</c> or <c>reference</c>.</summary>
    string Name { get; }

    /// <summary>What sums on the host, for work that is less than sending its inputs to a device.</summary>
    ISceneDevice Host => this;

    /// <summary>Resamples and sums boxes of a scene on demand.</summary>
    ISceneReader Open(Scene scene);
}
