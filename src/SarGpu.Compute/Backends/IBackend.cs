using SarGpu.Compute.Mimo;

namespace SarGpu.Compute.Backends;

/// <summary>The coarse operations that every device offers. Nothing above this interface asks which device it is on.</summary>
internal interface IBackend : IMatrixDevice, IDisposable
{
    /// <summary>The hardware, in words.</summary>
    string Device { get; }
}
