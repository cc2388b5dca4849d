using System.CommandLine;
using System.Text.Json;
using SarGpu.Cli.Output;
using SarGpu.Cli.Shell;

namespace SarGpu.Cli.Options;

/// <summary><c>--json</c>: the choice between a result's two forms.</summary>
internal sealed class JsonOption
{
    private readonly Option<bool> json = new("--json") { Description = "Print JSON in place of the table.", Arity = ArgumentArity.Zero };

    public JsonOption(Command command) => command.Add(json);

    public bool IsGiven(ParseResult args) => args.GetValue(json);

    /// <summary>Prints one of the two. <paramref name="writeKeys"/> fills an object that already has its <c>schema</c>.</summary>
    public void Show(ParseResult args, RunContext context, Action<Utf8JsonWriter> writeKeys, Action<Printer> print)
    {
        if (IsGiven(args))
        {
            context.Out.WriteLine(Json.Document(writeKeys));
        }
        else
        {
            print(new Printer(context.Out, context.OutIsTerminal));
        }
    }
}
