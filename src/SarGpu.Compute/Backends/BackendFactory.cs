using SarGpu.Compute.Backends.Cpu;
using SarGpu.Compute.Backends.Gpu;
using SarGpu.Compute.Backends.Gpu.Runtime;
using SarGpu.Compute.Backends.Reference;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Backends;

/// <summary>Opens back ends by name.</summary>
internal static class BackendFactory
{
    public const string Auto = "auto";
    private static readonly string[] GpuNames = ["cuda", "opencl"];

    /// <summary>Every back end, in the order that <c>auto</c> prefers them.</summary>
    public static IReadOnlyList<string> Names { get; } = ["cuda", "opencl", "cpu", "reference"];

    /// <param name="name">One of <see cref="Names"/>, or <c>auto</c> for a GPU that proves itself and else <c>cpu</c>.</param>
    /// <param name="warn">Told why <c>auto</c> passed over a GPU.</param>
    /// <param name="deviceIndex">Which of several devices, below <see cref="DeviceCount"/>.</param>
    /// <param name="cache">Where a GPU's kernels and passed self-tests are kept.</param>
    /// <exception cref="MachineException">The named back end is absent.</exception>
    public static IBackend Open(string name = Auto, Action<Warning>? warn = null, int deviceIndex = 0, IDeviceCache? cache = null) => name switch
    {
        "cpu" or "reference" when deviceIndex > 0 => throw NoSuchDevice(name, deviceIndex),
        Auto => FirstProven(GpusForAuto(deviceIndex).Select<string, Func<IBackend>>(gpu => () => Open(gpu, null, deviceIndex, cache)), warn),
        "cpu" => new CpuBackend(),
        "reference" => new ReferenceBackend(),
        "cuda" or "opencl" => GpuDrivers.Lack(name) is { } lack ? throw Absent(name, lack) : GpuBackend.Open(name, deviceIndex, cache),
        _ => throw new InputException($"There is no back end '{name}'. Choose {Auto}, {string.Join(", ", Names)}."),
    };

    public static bool IsGpu(string name) => GpuNames.Contains(name);

    /// <summary>The back ends that have a GPU of this number, or a driver that is installed and fails, in order.</summary>
    /// <exception cref="MachineException">There is none, and the number is not 0.</exception>
    public static IEnumerable<string> GpusForAuto(int deviceIndex)
    {
        bool any = false;
        foreach (string name in GpuNames.Where(GpuDrivers.MayHaveGpu))
        {
            if ((name == "cuda" && GpuDrivers.StartCuda() is not null) || deviceIndex < GpuCount(name))
            {
                any = true;
                yield return name;
            }
        }

        if (!any && deviceIndex > 0)
        {
            throw NoSuchDevice(Auto, deviceIndex);
        }
    }

    /// <summary>How many devices a name can be opened on side by side; at least 1, so that opening it gives the reason for a lack.</summary>
    public static int DeviceCount(string name) => Math.Max(1, name switch
    {
        Auto => GpuNames.Select(GpuCount).FirstOrDefault(count => count > 0),
        "cuda" or "opencl" => GpuDrivers.Lack(name) is null ? GpuBackend.Count(name, gpusOnly: false) : 0,
        _ => 1,
    });

    /// <summary>The first candidate that opens and passes <see cref="SelfTest"/>; else <c>cpu</c>.</summary>
    public static IBackend FirstProven(IEnumerable<Func<IBackend>> candidates, Action<Warning>? warn)
    {
        foreach (Func<IBackend> open in candidates)
        {
            if (TryProve(open, out IBackend? backend) is not { } fault)
            {
                return backend!;
            }

            warn?.Invoke(new Warning(WarningCode.DevicePassedOver, $"{fault} It is passed over."));
        }

        return new CpuBackend();
    }

    public static MachineException Absent(string name, string reason, Exception? cause = null) =>
        new($"The {name} back end does not work here: {reason}. Use --backend cpu.", cause);

    private static string? TryProve(Func<IBackend> open, out IBackend? backend)
    {
        try
        {
            backend = open();
        }
        catch (MachineException fault)
        {
            backend = null;
            return fault.Message;
        }

        string? wrong = SelfTest.Run(backend);
        if (wrong is not null)
        {
            backend.Dispose();
        }

        return wrong;
    }

    private static MachineException NoSuchDevice(string name, int deviceIndex) =>
        new($"There is no device {deviceIndex} for --backend {name}. `sargpu devices` lists those that there are.");

    private static int GpuCount(string name) => GpuDrivers.MayHaveGpu(name) ? GpuBackend.Count(name, gpusOnly: true) : 0;
}
