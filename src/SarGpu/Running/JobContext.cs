using SarGpu.Compute.Averaging;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Model;

namespace SarGpu.Running;

/// <summary>All that one job knows of the engine and the process around it.</summary>
/// <param name="Backends">Owns the back ends; a job does not dispose of them.</param>
/// <param name="Machine">The job's own options over the engine's.</param>
internal sealed record JobContext(BackendPool Backends, EngineOptions Machine)
{
    public IProgress<double>? Progress { get; init; }

    public CancellationToken Cancellation { get; init; }

    public Reporter? Reporter { get; init; }

    /// <summary>The cubes that an open model, or a batch, has fitted. Null for a job that stands alone.</summary>
    public CubePlanCache? Plans { get; init; }

    /// <summary>Looks up an environment variable.</summary>
    public Func<string, string?> Variable { get; init; } = Environment.GetEnvironmentVariable;

    /// <summary>Told what cannot wait for the result, such as that a batch waits for another.</summary>
    public Action<string>? Notice { get; init; }

    /// <summary>Told a line as each step of a batch ends.</summary>
    public Action<string>? Log { get; init; }

    public string BackendName => Machine.Backend ?? BackendFactory.Auto;

    public Resources Resources
    {
        get
        {
            var allowance = Allowance.Of(Variable);
            return new Resources
            {
                MemoryBytes = Math.Min(Machine.MemoryBytes ?? allowance.MemoryBytes / 2, allowance.MemoryBytes),
                DeviceMemoryBytes = Machine.DeviceMemoryBytes,
                Threads = Machine.Threads ?? allowance.Cpus,
                Progress = Progress,
                Cancellation = Cancellation,
            };
        }
    }

    /// <summary>Runs the whole of a job's work, outputs included, on the chosen back end.</summary>
    public Result OnBackend(Func<IBackend, Result> work)
    {
        (IBackend backend, IReadOnlyList<Warning> passedOver) = Backends.Get(BackendName, Machine.Device);
        Result result = work(backend);
        result.Add(passedOver);
        return result;
    }
}
