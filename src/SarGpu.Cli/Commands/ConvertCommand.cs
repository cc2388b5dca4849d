using System.CommandLine;
using System.Text.Json;
using SarGpu.Cli.Options;
using SarGpu.Cli.Output;
using SarGpu.Cli.Shell;
using SarGpu.Compute.Backends;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Files;
using SarGpu.Formats.Volumes;
using SarGpu.Formats.Writing;

namespace SarGpu.Cli.Commands;

internal sealed class ConvertCommand : SarCommand
{
    private readonly InputFilesArgument files = new("Volumes of one body at one frequency, all with fields or all with SAR alone.");
    private readonly OutputFileOption output = OutputFileOption.Primary("OUT.h5", "The volume to write.");
    private readonly DriveOptions drive;
    private readonly ResamplingOptions resampling;
    private readonly InputOptions inputs;
    private readonly MachineOptions machine;
    private readonly JsonOption json;

    public ConvertCommand()
        : base("convert", "Write the inputs as one SarGpu volume, resampled if asked. Each source is kept by itself, scaled to 1 W.")
    {
        output.Required = true;
        Add(files);
        Add(output);
        drive = new DriveOptions(this, withRule: false, withPower: false, withPhase: false);
        resampling = new ResamplingOptions(this);
        inputs = new InputOptions(this);
        machine = new MachineOptions(this);
        json = new JsonOption(this);
    }

    public override int Run(ParseResult args, RunContext context)
    {
        Conversion done = Convert(args, context);
        context.Warn(done.Warnings);
        json.Show(args, context, done.WriteKeys, done.Print);
        return ExitStatus.Done;
    }

    private Conversion Convert(ParseResult args, RunContext context)
    {
        Resources resources = machine.Resources(args, context);
        IBackend backend = machine.Backend(args, context);
        string[] paths = args.GetValue(files)!;
        using var volumes = VolumeFiles.Open(paths, inputs.Read(args, resources));
        using var file = OutputFile.Create(args.GetValue(output)!, volumes.Paths);
        var converter = new VolumeConverter(volumes.Volumes, drive.Read(args).SourcePowerW, resampling.Read(args));
        using var progress = new ProgressDisplay(context, "Converting");
        var provenance = new Provenance(context.CommandText, paths, backend.Name);
        VolumeWriter writer = converter.Write(file, provenance, backend, resources with { Progress = progress });

        Scene uncorrelated = converter.Scene.With(converter.Scene.Drive with { Rule = Combine.Power });
        BodyTotals Totals(Scene scene) => BodyTotals.Of(scene, backend, 0, scene.Grid.X.Count, resources);
        BodyTotals totals = Totals(uncorrelated);
        BodyTotals? before = uncorrelated.Grid == uncorrelated.Density.Grid ? null : Totals(uncorrelated.With(new Resampling()));
        Warning[] warnings = [.. volumes.Warnings, .. converter.Scene.Warnings, .. OtherGrids.Changes(uncorrelated, backend, resources)];
        if (totals.TissueMassKg == 0)
        {
            throw new InputException($"{uncorrelated.Name}: no cell of the new grid is tissue. Give a finer --resolution, in millimetres.");
        }

        writer.Commit();
        return new Conversion(args.GetValue(output)!, backend.Name, converter.Layout, totals, before, warnings);
    }

    private sealed record Conversion(string Path, string Backend, VolumeLayout Layout, BodyTotals Totals, BodyTotals? Before, Warning[] Warnings)
    {
        private Grid Grid => Layout.Grid;

        public void WriteKeys(Utf8JsonWriter json)
        {
            json.WriteString("backend", Backend);
            json.WriteShape(Grid);
            json.WriteString("quantity", Layout.FieldAmplitude is null ? "sar" : "e_field");
            json.WriteNumber("sources", Layout.Sources);
            json.WriteNumber("tissue_mass_kg", Totals.TissueMassKg);
            json.WriteNumber("absorbed_power_w", Totals.AbsorbedPowerW);
            if (Before is { } before)
            {
                ResamplingOutput.Write(json, before, Totals);
            }

            json.WriteWarnings(Warnings);
        }

        public void Print(Printer printer)
        {
            printer.Facts(
            [
                ("Wrote", Path),
                ("Grid", $"{Grid.X.Count} x {Grid.Y.Count} x {Grid.Z.Count} cells"),
                ("Sources", $"{Layout.Sources}, as {(Layout.FieldAmplitude is null ? "local SAR" : "complex fields")}"),
                ("Tissue mass", $"{Printer.Number(Totals.TissueMassKg)} kg"),
                ("Absorbed power", $"{Printer.Number(Totals.AbsorbedPowerW)} W, summed over the sources"),
                .. Before is { } before ? [ResamplingOutput.Fact(before, Totals)] : Array.Empty<(string, string)>(),
            ]);
        }
    }
}
