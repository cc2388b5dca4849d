namespace SarGpu.Compute.Backends;

/// <summary>One device of a back end, or the lack of any.</summary>
/// <param name="Backend">The back end's name.</param>
/// <param name="Index">The device's number within it.</param>
/// <param name="Device">The hardware; null where none opened.</param>
/// <param name="Fault">Why it does not work; null if it does.</param>
internal sealed record DeviceStatus(string Backend, int Index, string? Device, string? Fault)
{
    /// <summary>The driver and its version; null where there is none.</summary>
    public string? Driver { get; init; }
}

/// <summary>Which back ends work on this machine.</summary>
internal static class DeviceSurvey
{
    public static List<DeviceStatus> Run() =>
        [.. BackendFactory.Names.SelectMany(name => Enumerable.Range(0, BackendFactory.DeviceCount(name)).Select(index => Try(name, index)))];

    private static DeviceStatus Try(string name, int index)
    {
        try
        {
            using IBackend backend = BackendFactory.Open(name, deviceIndex: index);
            return new DeviceStatus(name, index, backend.Device, SelfTest.Run(backend)) { Driver = backend.Driver };
        }
        catch (MachineException fault)
        {
            return new DeviceStatus(name, index, null, fault.Message);
        }
    }
}
