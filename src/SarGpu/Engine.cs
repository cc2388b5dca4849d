using System.Runtime.ExceptionServices;
using SarGpu.Batches;
using SarGpu.Batches.Cases;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Backends.Cpu;
using SarGpu.Compute.Model;
using SarGpu.Running;

namespace SarGpu;

/// <summary>
/// Runs every job of SarGpu, and owns the devices and their compiled kernels. A call blocks until it is done, and several
/// may run at once, each within the memory budget. Every call can throw <see cref="InputException"/>,
/// <see cref="MachineException"/> and <see cref="OperationCanceledException"/>, and then leaves no output half written.
/// Its progress is told the fraction done, from any thread.
/// </summary>
public sealed class Engine : IDisposable
{
    private const long LeastMemoryBytes = 80 << 20;

    private readonly BackendPool backends = new();
    private readonly EngineOptions options;
    private bool isDisposed;

    /// <summary>An engine. It opens no device until a job needs one.</summary>
    /// <param name="options">Null takes every default.</param>
    public Engine(EngineOptions? options = null)
    {
        this.options = options ?? new EngineOptions();
        if (options is not null)
        {
            new Job(new BenchmarkRequest(), []) { Machine = options }.Check();
        }
    }

    /// <summary>What draws reports and figures. Without one, a request for them is refused.</summary>
    public Reporter? Reporter { get; init; }

    /// <summary>Told what cannot wait for the result, such as that a batch waits for another.</summary>
    public Action<string>? Notice { get; init; }

    /// <summary>Told a line as each case or shard of a batch ends.</summary>
    public Action<string>? Log { get; init; }

    /// <summary>Looks up an environment variable.</summary>
    internal Func<string, string?> Variable { get; set; } = Environment.GetEnvironmentVariable;

    /// <summary>Has an idle core compile the CPU's loops. A program that is about to average may call it as it starts.</summary>
    public static void WarmUp()
    {
        ProcessMemory.SpareAddresses();
        CpuWarmUp.Start();
    }

    /// <summary>
    /// Holds this whole process to the memory that a job names, garbage and printing included. It is for a program that runs
    /// that job and then ends, as the <c>sargpu</c> command does.
    /// </summary>
    /// <exception cref="MachineException">No job can run in so little.</exception>
    public static void Confine(Job job)
    {
        ArgumentNullException.ThrowIfNull(job);
        ProcessMemory.SpareAddresses();
        if (job.Machine.MemoryBytes is not { } bytes || job.Request is BatchRequest { Slurm.Submit: true })
        {
            return;
        }

        // The jobs on cubes need more, and name the least that would do.
        if (bytes < LeastMemoryBytes && job.Request is not CubeRequest)
        {
            throw new MachineException($"{bytes >> 20}M of memory is too little for any job. Give at least --memory {LeastMemoryBytes >> 20}M.");
        }

        if (bytes >= LeastMemoryBytes)
        {
            ProcessMemory.Bound(bytes);
        }
    }

    /// <summary>Opens a body and its sources, or a file of their matrices, for any number of jobs.</summary>
    /// <param name="paths">Files in any format that SarGpu reads, or patterns of them. Sources are numbered in their order, then within a file.</param>
    /// <param name="reading">What the files do not say themselves.</param>
    /// <returns>The model, which holds the files open until it is disposed of, and refuses every job once one of them is written to.</returns>
    public Model Open(IEnumerable<string> paths, ReadOptions? reading = null)
    {
        ArgumentNullException.ThrowIfNull(paths);
        string[] files = FilePattern.InPlace(paths);
        JobKind.Of(new InfoRequest()).CheckFiles(files);
        return Open(files, reading, volume: null);
    }

    /// <summary>Takes a body and its sources in memory, for any number of jobs. They are held to the same rules as a file's.</summary>
    /// <param name="volume">The body, with at least one source. Leave its arrays unchanged while the model is open.</param>
    /// <param name="reading">What the arrays do not say themselves, such as the power at which each source was computed.</param>
    /// <returns>The model.</returns>
    public Model OpenArrays(SarVolume volume, ReadOptions? reading = null)
    {
        ArgumentNullException.ThrowIfNull(volume);
        return Open([], reading, volume);
    }

    /// <summary>Runs any job from its files to its result, as the <c>sargpu</c> command does.</summary>
    /// <returns>The result of the request's kind, such as an <see cref="AverageResult"/> for an <see cref="AverageRequest"/>.</returns>
    public Result Run(Job job, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(job);
        return Guarded(() =>
        {
            job.Check();
            job = job.Request is BatchRequest ? job : job with { Files = FilePattern.InPlace(job.Files) };
            job.Kind.CheckFiles(job.Files);
            JobContext context = Context(progress, cancellation);
            return job.Request is BatchRequest batch ? BatchWork.Run(job, batch, context) : JobRunner.Run(job, context);
        });
    }

    /// <inheritdoc cref="ScanRequest"/>
    public ScanResult Scan(string path, ScanRequest? request = null, CancellationToken cancellation = default) =>
        (ScanResult)Run(new Job(request ?? new(), [path]), null, cancellation);

    /// <inheritdoc cref="MultibandRequest"/>
    public MultibandResult Multiband(string studyPath, MultibandRequest? request = null, CancellationToken cancellation = default) =>
        (MultibandResult)Run(new Job(request ?? new(), [studyPath]), null, cancellation);

    /// <inheritdoc cref="MergeRequest"/>
    public AverageResult Merge(
        IEnumerable<string> partPaths, MergeRequest? request = null, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        (AverageResult)Run(new Job(request ?? new(), [.. partPaths]), progress, cancellation);

    /// <inheritdoc cref="ExportRequest"/>
    public ExportResult Export(
        string resultPath, ExportRequest request, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        (ExportResult)Run(new Job(request, [resultPath]), progress, cancellation);

    /// <inheritdoc cref="BatchRequest"/>
    /// <remarks>The cases are a TOML manifest; or files or patterns of files, one case a file.</remarks>
    public BatchResult Batch(
        IEnumerable<string> cases, BatchRequest request, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        (BatchResult)Run(new Job(request, [.. cases]), progress, cancellation);

    /// <inheritdoc cref="SettingsRequest"/>
    public SettingsResult Settings(SettingsRequest request) => (SettingsResult)Run(new Job(request, []));

    /// <inheritdoc cref="DevicesRequest"/>
    public DevicesResult Devices() => (DevicesResult)Run(new Job(new DevicesRequest(), []));

    /// <inheritdoc cref="BenchmarkRequest"/>
    public BenchmarkResult Benchmark(
        BenchmarkRequest? request = null, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        (BenchmarkResult)Run(new Job(request ?? new(), []), progress, cancellation);

    /// <summary>Closes the devices. The engine's models can run nothing after that.</summary>
    public void Dispose()
    {
        isDisposed = true;
        backends.Dispose();
    }

    /// <summary>Runs a job on an open model.</summary>
    internal Result Run(Job job, OpenInputs inputs, CubePlanCache? plans, IProgress<double>? progress, CancellationToken cancellation) =>
        Guarded(() =>
        {
            job.Check();
            return JobRunner.Run(job, Context(progress, cancellation) with { Plans = plans }, inputs);
        });

    private static T Guarded<T>(Func<T> work)
    {
        try
        {
            return Words.Invariantly(work);
        }
        catch (AggregateException workers) when (workers.Flatten().InnerException is { } first)
        {
            ExceptionDispatchInfo.Throw(first);
            throw;
        }
    }

    private Model Open(string[] files, ReadOptions? reading, SarVolume? volume) => Guarded(() =>
    {
        var job = new Job(new InfoRequest(), files) { Reading = reading ?? new ReadOptions() };
        job.Check();
        if (volume is not null)
        {
            SarVolume.CheckReading(job.Settings());
        }

        var inputs = new OpenInputs(files, job.Reading, Context(null, default).Resources, volume?.ToReader());
        try
        {
            return inputs.Watch.Run(() =>
            {
                inputs.OpenIfVolumes();
                return new Model(this, job, inputs);
            });
        }
        catch
        {
            inputs.Dispose();
            throw;
        }
    });

    private JobContext Context(IProgress<double>? progress, CancellationToken cancellation)
    {
        ObjectDisposedException.ThrowIf(isDisposed, this);
        return new JobContext(backends, options)
        {
            Progress = progress,
            Cancellation = cancellation,
            Reporter = Reporter,
            Variable = Variable,
            Notice = Notice,
            Log = Log,
        };
    }
}
