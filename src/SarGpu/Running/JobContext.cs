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
                MemoryBytes = Math.Min(Machine.MemoryBytes ?? allowance.DefaultBudgetBytes, allowance.MemoryBytes),
                DeviceMemoryBytes = Machine.DeviceMemoryBytes,
                Threads = Math.Min(Machine.Threads ?? allowance.Cpus, Allowance.MostThreads),
                Progress = Progress,
                Cancellation = Cancellation,
            };
        }
    }

    /// <summary>
    /// Runs the whole of a job's work, outputs included, on the chosen back end. Under <c>auto</c>, a device that fails
    /// leaves a warning, and the work starts again on the next.
    /// </summary>
    /// <param name="size">How much there is to do, as <see cref="JobSize"/> counts it. Only <c>auto</c> asks.</param>
    /// <param name="work">The job.</param>
    public Result OnBackend(Func<double> size, Func<IBackend, Result> work)
    {
        if (BackendName != BackendFactory.Auto)
        {
            return Counted(Backends.Get(BackendName, Machine.Device), work);
        }

        List<Warning> passedOver = [];
        bool wantsGpu = Machine.Device is not null || JobSize.RepaysGpu(size(), Resources.Threads);
        Result result = (wantsGpu ? OnFirstGpu(work, passedOver) : null) ?? work(Backends.Get("cpu", namedDevice: 0));
        result.Add(passedOver);
        return result;
    }

    private Result Counted(IBackend backend, Func<IBackend, Result> work)
    {
        Result result;
        using (backend.BeginJob(Resources))
        {
            result = work(backend);
        }

        result.DeviceWork = backend.TakeWork() is { } counts ? new DeviceWork(counts) : null;
        return result;
    }

    private Result? OnFirstGpu(Func<IBackend, Result> work, List<Warning> passedOver)
    {
        foreach (string name in Backends.GpusForAuto(Machine.Device))
        {
            try
            {
                return Counted(Backends.Get(name, Machine.Device), work);
            }
            catch (Exception error) when (DeviceFault.Behind(error) is { } fault)
            {
                passedOver.Add(new Warning(
                    WarningCode.DevicePassedOver,
                    $"{fault.Message}. The {name} back end is passed over, and the result does not come from it. "
                    + $"{fault.Remedy}, or use --backend cpu."));
            }
        }

        return null;
    }
}
