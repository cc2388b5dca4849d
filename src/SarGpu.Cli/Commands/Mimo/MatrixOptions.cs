using System.CommandLine;
using System.Diagnostics;
using SarGpu.Cli.Options;
using SarGpu.Cli.Output;
using SarGpu.Cli.Shell;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Mimo.Studies;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Mimo;
using SarGpu.Reports.Mimo;
using SarGpu.Reports.Page;

namespace SarGpu.Cli.Commands.Mimo;

/// <summary>The inputs and options that the MIMO commands share, and the frame in which each runs its study.</summary>
internal sealed class MatrixOptions
{
    public const string AnyInput =
        "Complex fields of the antennas; or a file from 'matrices'; or, with --settings, the scan (.csv) or SAR volume at each setting.";

    private readonly InputFilesArgument files;
    private readonly InputFileOption settings = new("--settings", "F.csv", "The drive at which each SAR scan or volume was taken, as a codebook.");
    private readonly DriveOptions drive;
    private readonly MassOption mass;
    private readonly LimitOptions? limit;
    private readonly ReportOptions? report;
    private readonly ResamplingOptions resampling;
    private readonly InputOptions inputs;
    private readonly MachineOptions machine;

    /// <param name="command">Takes the options.</param>
    /// <param name="filesDescription">What its files are.</param>
    /// <param name="parts">The options that it has beyond the common ones.</param>
    public MatrixOptions(Command command, string filesDescription, Parts parts)
    {
        command.Add(files = new InputFilesArgument(filesDescription));
        drive = new DriveOptions(command, withRule: false, parts.HasFlag(Parts.Power), parts.HasFlag(Parts.Phase));
        if (parts.HasFlag(Parts.Settings))
        {
            command.Add(settings);
        }

        mass = new MassOption(command);
        limit = parts.HasFlag(Parts.Limit) ? new LimitOptions(command) : null;
        report = parts.HasFlag(Parts.Report) ? new ReportOptions(command) : null;
        (resampling, inputs, machine) = (new ResamplingOptions(command), new InputOptions(command), new MachineOptions(command));
    }

    [Flags]
    public enum Parts
    {
        Power = 1,
        Phase = 2,
        Settings = 4,
        Limit = 8,
        Report = 16,
    }

    public void RequireSettings() => settings.Required = true;

    public Drive Drive(ParseResult args) => drive.Read(args);

    /// <summary>Opens the inputs, runs the study under a progress bar, writes its report if one is wanted, and prints the warnings.</summary>
    public (T Result, StudyFacts Facts) Run<T>(ParseResult args, RunContext context, Func<CubeMatrices, T> study, Func<OpenStudy, T, Report>? describe = null)
    {
        long start = Stopwatch.GetTimestamp();
        IBackend backend = machine.Backend(args, context);
        Limit? chosen = limit?.Read(args);
        T result;
        StudyFacts facts;
        IReadOnlyList<Warning> aboutFigures = [];
        using (var progress = new ProgressDisplay(context, "Searching the cubes"))
        using (var opened = new MatrixInputs(Origin(args, context, chosen, progress), backend))
        {
            CubeMatrices matrices = opened.Matrices;
            result = chosen is not null && matrices.IsPartial
                ? throw new InputException(
                    $"{matrices.Name}: it holds only chosen cubes, so it cannot show that a limit is kept. Export with --margin.")
                : study(matrices);
            Scene? scene = (matrices as VolumeMatrices)?.Scene;
            IEnumerable<Warning> beyondLimit = chosen is null ? [] : Limit.Warnings(scene?.Sources.Select(source => source.Stored.FrequencyHz) ?? []);
            facts = new StudyFacts(backend.Name, matrices.SourceNames, matrices.MassesKg, [.. opened.Warnings, .. beyondLimit], Stopwatch.GetElapsedTime(start))
            {
                Grid = scene?.Grid,
                Fit = opened.Fit,
                Limit = chosen,
            };
            if (report?.IsGiven(args) == true)
            {
                aboutFigures = report.Write(args, context, scale => describe!(new OpenStudy(args.GetRequiredValue(files), opened, facts, backend, scale), result));
            }
        }

        context.Warn([.. facts.Warnings, .. aboutFigures]);
        return (result, facts);
    }

    private MatrixOrigin Origin(ParseResult args, RunContext context, Limit? chosen, IProgress<double> progress)
    {
        Resources resources = machine.Resources(args, context, progress);
        resources = report?.Beside(args, resources) ?? resources;
        var request = new AveragingPass(LimitOptions.WithMassOf(chosen, mass.ReadKg(args))) { Resources = resources, Plans = context.Plans };
        return new MatrixOrigin(args.GetRequiredValue(files), request)
        {
            SettingsPath = args.GetValue(settings),
            AreMassesChosen = mass.IsGiven(args),
            RequiredMassKg = chosen?.MassKg,
            SourcePowerW = drive.Read(args).SourcePowerW,
            Resampling = resampling.Read(args),
            Reading = inputs.Read(args, resources),
        };
    }
}
