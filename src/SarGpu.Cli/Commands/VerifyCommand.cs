using System.CommandLine;
using SarGpu.Cli.Options;
using SarGpu.Cli.Output;
using SarGpu.Cli.Shell;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Benchmarking;
using SarGpu.Compute.Model;
using SarGpu.Formats.Jobs;

namespace SarGpu.Cli.Commands;

internal sealed class VerifyCommand : SarCommand
{
    private readonly MassOption masses;
    private readonly JsonOption json;
    private readonly MachineOptions machine;
    private readonly SceneOptions scene;

    public VerifyCommand()
        : base("verify", "Average on --backend and on the plain double-precision reference, and compare every cell. Exit 1 if they differ.")
    {
        masses = new MassOption(this);
        json = new JsonOption(this);
        machine = new MachineOptions(this);
        scene = new SceneOptions(this);
    }

    public override int Run(ParseResult args, RunContext context)
    {
        Resources resources = machine.Resources(args, context);
        using FileAverage job = scene.Open(args, resources);
        IBackend backend = machine.Backend(args, context);
        Verification check;
        using (var progress = new ProgressDisplay(context, "Verifying"))
        {
            check = Verification.Run(job.Scene, backend, masses.ReadKg(args), job.BesideReaders(resources with { Progress = progress }));
        }

        Warning[] warnings = [.. job.Files.Warnings, .. job.Scene.Warnings];
        var result = new VerificationOutput(check, backend.Name, job.Scene.Grid, warnings);
        context.Warn(warnings);
        json.Show(args, context, result.Write, result.Print);
        return check.Passed ? ExitStatus.Done : ExitStatus.CheckFailed;
    }
}
