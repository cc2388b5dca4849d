using SarGpu.Compute.Averaging;

namespace SarGpu.Compute.Mimo;

/// <summary>A device that also works on the cubes' SAR matrices.</summary>
internal interface IMatrixDevice : IAveragingDevice
{
    /// <summary>Forms, holds and searches the SAR matrices of batches of cubes.</summary>
    IMatrixStore OpenMatrices(MatrixStoreSize size);
}
