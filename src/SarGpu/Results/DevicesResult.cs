using SarGpu.Compute.Backends;

namespace SarGpu;

/// <summary>Which back ends work on this machine.</summary>
public sealed class DevicesResult : Result
{
    internal DevicesResult(IEnumerable<DeviceStatus> devices, string auto)
        : base([])
    {
        Auto = auto;
        Backends = [.. devices.Select(device => new DeviceRecord(device))];
    }

    /// <summary>The back end that <c>auto</c> takes.</summary>
    public string Auto { get; }

    /// <summary>Each device of each back end, or the lack of any.</summary>
    public IReadOnlyList<DeviceRecord> Backends { get; }

    private protected override IEnumerable<ResultTable> Tables() =>
    [
        new(
            "",
            ["Back end", "Works", "Number", "Device"],
            Backends.Select(device => new[] { device.Name, device.Available ? "yes" : "no", $"{device.Index}", device.Device ?? "" })),
        .. Backends.Select(device => ResultTable.Line(device.Reason ?? "")),
        ResultTable.Line($"--backend auto takes {Auto}{(Auto == "cpu" ? "" : ", but cpu for a small job")}."),
    ];
}

/// <summary>One device of a back end, or the lack of any.</summary>
public sealed class DeviceRecord
{
    private readonly DeviceStatus status;

    internal DeviceRecord(DeviceStatus status) => this.status = status;

    /// <summary>The back end's name.</summary>
    public string Name => status.Backend;

    /// <summary>Whether it works.</summary>
    public bool Available => status.Fault is null;

    /// <summary>The device's number within the back end; null where none opened.</summary>
    public int? Index => status.Device is null ? null : status.Index;

    /// <summary>The hardware, in words; null where none opened.</summary>
    public string? Device => status.Device;

    /// <summary>The driver and its version; null where there is none.</summary>
    public string? Driver => status.Driver;

    /// <summary>Why it does not work.</summary>
    public string? Reason => status.Fault;
}
