using System.CommandLine;
using SarGpu.Cli.Shell;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Model;

namespace SarGpu.Cli.Options;

/// <summary>What a job runs on and may use: <c>--backend</c>, <c>--memory</c> and <c>--threads</c>.</summary>
internal sealed class MachineOptions
{
    /// <summary>The options that change how a result is reached, and not the result.</summary>
    public static readonly string[] Immaterial = ["--memory", "--threads", "--device", "--device-memory"];

    private readonly Option<string?> backend = ValueOption.Choice(
        "--backend", "Where to compute. Default: auto, which takes a GPU if one works, else cpu.", "auto", "cuda", "opencl", "cpu", "reference");

    private readonly Option<int?> device = ValueOption.Count("--device", "N", "Which GPU, by its number in `sargpu devices`. Default: 0.", least: 0);

    private readonly Option<long?> memory = ValueOption.Bytes("--memory", "Budget for the whole process, such as 4G. Default: half of what is available.");

    private readonly Option<long?> deviceMemory = ValueOption.Bytes("--device-memory", "A tighter budget for the averaging buffers on the device alone.");

    private readonly Option<int?> threads = ValueOption.Count("--threads", "N", "Threads to compute with. Default: all that are available.", most: 4096);

    public MachineOptions(Command command, bool withBackend = true)
    {
        if (withBackend)
        {
            command.Add(backend);
            command.Add(device);
            command.Add(deviceMemory);
        }

        command.Add(memory);
        command.Add(threads);
    }

    public string? GivenBackend(ParseResult args) => args.GetValue(backend);

    public int? GivenDevice(ParseResult args) => args.GetValue(device);

    public long? GivenMemoryBytes(ParseResult args) => args.GetValue(memory);

    public int? GivenThreads(ParseResult args) => args.GetValue(threads);

    public string BackendName(ParseResult args) => GivenBackend(args) ?? BackendFactory.Auto;

    /// <summary>The chosen back end, or the one named. It belongs to the process: do not dispose of it.</summary>
    public IBackend Backend(ParseResult args, RunContext context, string? name = null) =>
        context.Backends.Get(name ?? BackendName(args), warning => context.Warn(warning), GivenDevice(args));

    public Resources Resources(ParseResult args, RunContext context, IProgress<double>? progress = null)
    {
        var allowance = Allowance.Of(context.Variable);
        return new Resources
        {
            MemoryBytes = Math.Min(GivenMemoryBytes(args) ?? context.Share?.MemoryBytes ?? allowance.MemoryBytes / 2, allowance.MemoryBytes),
            DeviceMemoryBytes = args.GetValue(deviceMemory),
            Threads = GivenThreads(args) ?? context.Share?.Cpus ?? allowance.Cpus,
            Progress = progress,
            Cancellation = context.Cancellation,
        };
    }
}
