using System.CommandLine;
using SarGpu.Cli.Options;
using SarGpu.Cli.Output;
using SarGpu.Cli.Shell;
using SarGpu.Formats.Writing;

namespace SarGpu.Cli.Commands;

internal sealed class ExportCommand : SarCommand
{
    private readonly InputFilesArgument volume = new("What 'average -o' or 'merge -o' wrote.", many: false, "RESULT.h5");
    private readonly OutputFileOption output = OutputFileOption.Primary("OUT.vtr", "The VTK rectilinear grid to write, in millimetres.");
    private readonly MachineOptions machine;
    private readonly JsonOption json;

    public ExportCommand()
        : base("export", "Write a result's volumes as a VTK file for ParaView.")
    {
        output.Required = true;
        Add(volume);
        Add(output);
        machine = new MachineOptions(this, withBackend: false);
        json = new JsonOption(this);
    }

    public override int Run(ParseResult args, RunContext context)
    {
        string path = args.GetValue(output)!;
        if (!path.EndsWith(".vtr", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException($"{path}: ParaView chooses its reader by the file's name. End it in .vtr.");
        }

        IReadOnlyList<string> arrays;
        using (var progress = new ProgressDisplay(context, "Exporting"))
        {
            arrays = VtkExport.Write(args.GetRequiredValue(volume)[0], path, machine.Resources(args, context, progress));
        }

        json.Show(args, context, keys => keys.WriteStrings("arrays", arrays), printer => printer.Facts(("Wrote", path), ("Arrays", string.Join(", ", arrays))));
        return ExitStatus.Done;
    }
}
