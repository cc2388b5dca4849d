using System.CommandLine;
using SarGpu.Cli.Batch;
using SarGpu.Cli.Batch.Cases;
using SarGpu.Cli.Batch.Slurm;
using SarGpu.Cli.Batch.State;
using SarGpu.Cli.Options;
using SarGpu.Cli.Shell;
using SarGpu.Compute.Averaging.Summaries;

namespace SarGpu.Cli.Commands;

internal sealed class BatchCommand : SarCommand
{
    private readonly Argument<string[]> sources = new("CASES")
    {
        Description = "A TOML manifest; or files or patterns, one case a file, and after -- the command and its options. {name} in a path is the case's name.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<string> folder = new("--output", "-o")
    {
        HelpName = "FOLDER",
        Description = "Where summaries, outputs and records go.",
        Required = true,
    };

    private readonly Option<int?> shards = ValueOption.Count("--shards", "N", "Cut each case's volume into N shards, and merge them.", most: Shard.MaxCount);
    private readonly Option<bool> status = new("--status") { Description = "Show where the folder's batch stands, and run nothing." };

    // For job scripts: a task of a submission, or the job that finishes the batch.
    private readonly Option<string?> submission = new("--submission") { Hidden = true };
    private readonly Option<int?> task = ValueOption.Count("--task", "N", "", least: 0);
    private readonly Option<bool> finish = new("--finish") { Hidden = true };

    private readonly JsonOption json;
    private readonly MachineOptions machine;
    private readonly SlurmOptions slurm;

    public BatchCommand()
        : base("batch", "Run many cases, or the shards of one, here or on a Slurm cluster. A second run does only what is missing.")
    {
        task.Hidden = true;
        Add(sources);
        Array.ForEach<Option>([folder, shards, status, submission, task, finish], Add);
        json = new JsonOption(this);
        machine = new MachineOptions(this);
        slurm = new SlurmOptions(this);
    }

    public override bool Computes => false;

    public override int Run(ParseResult args, RunContext context)
    {
        var place = new BatchFolder(args.GetValue(folder) is { Length: > 0 } path ? path : throw new InputException("--output is empty. Name a folder."));
        var work = new BatchWork(place, context, machine.Resources(args, context));
        SlurmRequest? request = slurm.Read(args, machine.GivenMemoryBytes(args), machine.GivenThreads(args));
        BatchReport report =
            args.GetValue(status) ? work.Status()
            : args.GetValue(finish) ? work.Finish()
            : args.GetValue(submission) is { } id ? work.RunTask(id, args.GetValue(task) ?? 0)
            : request is null ? work.RunHere(Cases(args, context, place))
            : slurm.IsDryRun(args) ? work.DryRun(Cases(args, context, place), request)
            : work.Submit(Cases(args, context, place), request);
        json.Show(args, context, report.Write, report.Print);
        return report.Status;
    }

    private IReadOnlyList<Case> Cases(ParseResult args, RunContext context, BatchFolder place)
    {
        string[] template = [.. context.Words.SkipWhile(word => word != "--").Skip(1)];
        string[] named = [.. (args.GetValue(sources) ?? []).SkipLast(template.Length)];
        if (Array.Find(named, word => word.StartsWith('-') && !File.Exists(word)) is { } stray)
        {
            throw new InputException(
                $"batch has no option '{stray}'. The cases' own options follow --, as in: batch 'runs/*.h5' -o results -- average --mass 10");
        }

        Setting[] defaults = [new("--backend", machine.GivenBackend(args)), new("--device", machine.GivenDevice(args)?.ToString(provider: null))];
        var list = new CaseList(place, Array.FindAll(defaults, setting => setting.Value is not null), args.GetValue(shards) ?? 0);
        if (template.Length == 0 && named is [var manifest] && manifest.EndsWith(".toml", StringComparison.OrdinalIgnoreCase))
        {
            Manifest.AddTo(list, manifest, place);
        }
        else
        {
            PatternCases.AddTo(list, named.Length > 0 ? named : throw new InputException("There are no cases. Name a manifest, or files."), place, template);
        }

        return list.Cases;
    }
}
