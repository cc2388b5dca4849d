using SarGpu.Compute.Averaging;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Backends;

/// <summary>The coarse operations that every device offers. Nothing above this interface asks which device it is on.</summary>
internal interface IBackend : IDisposable
{
    /// <summary><c>cuda</c>, <c>opencl</c>, <c>cpu</c> or <c>reference</c>.</summary>
    string Name { get; }

    /// <summary>The hardware, in words.</summary>
    string Device { get; }

    /// <summary>Resamples and sums boxes of a scene on demand.</summary>
    ISceneReader Open(Scene scene);

    /// <summary>Resamples, sums and averages a scene.</summary>
    AverageResult Average(Scene scene, AverageRequest request);

    /// <summary>Forms, holds and searches the SAR matrices of batches of cubes.</summary>
    IMatrixStore OpenMatrices(MatrixStoreSize size);
}
