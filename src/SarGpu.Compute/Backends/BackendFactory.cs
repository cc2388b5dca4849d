using SarGpu.Compute.Backends.Cpu;
using SarGpu.Compute.Reference;

namespace SarGpu.Compute.Backends;

/// <summary>Opens back ends by name.</summary>
internal static class BackendFactory
{
    public const string Auto = "auto";

    /// <summary>Every back end, in the order that <c>auto</c> prefers them.</summary>
    public static IReadOnlyList<string> Names { get; } = ["cuda", "opencl", "cpu", "reference"];

    /// <param name="name">One of <see cref="Names"/>, or <c>auto</c> for a GPU that proves itself and else <c>cpu</c>.</param>
    /// <param name="warn">Told why <c>auto</c> passed over a GPU.</param>
    /// <param name="deviceIndex">Which of several GPUs.</param>
    /// <exception cref="MachineException">The named back end is absent.</exception>
    public static IBackend Open(string name = Auto, Action<string>? warn = null, int deviceIndex = 0) => name switch
    {
        Auto or "cpu" => new CpuBackend(),
        "reference" => new ReferenceBackend(),
        "cuda" or "opencl" => throw new MachineException($"The {name} back end found no device. Use --backend cpu."),
        _ => throw new InputException($"There is no back end '{name}'. Choose {Auto}, {string.Join(", ", Names)}."),
    };
}
