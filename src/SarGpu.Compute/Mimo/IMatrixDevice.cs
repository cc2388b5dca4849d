using SarGpu.Compute.Averaging;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Mimo;

/// <summary>A device that also works on the cubes' SAR matrices.</summary>
internal interface IMatrixDevice : IAveragingDevice
{
    /// <summary>What all its stores and their readers may take together; null where they are in the host's memory.</summary>
    long? StoreBytes(Resources resources) => null;

    /// <summary>Forms, holds and searches the SAR matrices of batches of cubes.</summary>
    IMatrixStore OpenMatrices(MatrixStoreSize size);
}
