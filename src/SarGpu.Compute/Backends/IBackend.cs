using SarGpu.Compute.Mimo;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Backends;

/// <summary>The coarse operations that every device offers. Nothing above this interface asks which device it is on.</summary>
internal interface IBackend : IMatrixDevice, IDisposable
{
    /// <summary>The hardware, in words.</summary>
    string Device { get; }

    /// <summary>The driver and its version; null where there is none.</summary>
    string? Driver => null;

    /// <summary>Lets a GPU keep the inputs that it is sent, until the result is disposed of.</summary>
    IDisposable? BeginJob(Resources resources) => null;

    /// <summary>What a GPU has done since the last call; null where there is none.</summary>
    DeviceTraffic? TakeWork() => null;
}
