using System.CommandLine;
using SarGpu.Cli.Options;
using SarGpu.Cli.Output;
using SarGpu.Cli.Shell;
using SarGpu.Compute.Multiband;
using SarGpu.Formats.Scans;
using SarGpu.Reports.Scans;

namespace SarGpu.Cli.Commands;

internal sealed class MultibandCommand : SarCommand
{
    private readonly InputFilesArgument file = new("The study: its bands, their scans or values, and its test conditions.", many: false, "STUDY.toml");

    private readonly Option<string?> rules = ValueOption.Choice(
        "--rules", "The rule set. Default: the study's, else iec.", [.. RuleSet.All.Select(known => known.Name)]);

    private readonly MassOption mass;
    private readonly LimitOptions limits;
    private readonly ScanInputOptions input;
    private readonly JsonOption json;
    private readonly ReportOptions report;

    public MultibandCommand()
        : base("multiband", "Combine bands that were measured one at a time, by methods 1 to 4 of IEC 62209.")
    {
        Add(file);
        Add(rules);
        mass = new MassOption(this, "One averaging mass in grams. Default: the limit's, else 10.");
        limits = new LimitOptions(this);
        input = new ScanInputOptions(this);
        json = new JsonOption(this);
        report = new ReportOptions(this);
    }

    public override IEnumerable<string> Inputs(ParseResult args) => [.. base.Inputs(args), .. StudyReader.FilesOf(args.GetRequiredValue(file)[0])];

    public override int Run(ParseResult args, RunContext context)
    {
        double? massKg = !mass.IsGiven(args) ? null
            : mass.ReadKg(args) is [var only] ? only
            : throw new InputException("multiband works at one mass. Give --mass one value, and run it again for the next.");
        input.CheckMachine(args, context);

        Study study = StudyReader.Read(args.GetRequiredValue(file)[0], input.LengthUnitMm(args));
        study = study with { Limit = limits.Read(args, study.Limit), Rules = args.GetValue(rules) is { } name ? RuleSet.Named(name) : study.Rules };
        AssessedStudy result = Assessment.Run(study, massKg, context.Cancellation);

        context.Warn(result.Warnings);
        context.Warn(report.IsGiven(args) ? report.Write(args, context, scale => MultibandReport.Of(study, result, scale)) : []);
        json.Show(args, context, keys => MultibandJson.Write(keys, result), printer => MultibandTables.Print(printer, result));
        return VerdictOutput.Status(result.Verdict);
    }
}
