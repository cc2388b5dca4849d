using System.CommandLine;

namespace SarGpu.Cli.Options;

internal sealed class MassOption
{
    private readonly Option<double[]?> mass;

    public MassOption(Command command, string description = "Averaging masses in grams. Default: 1,10.")
    {
        mass = ValueOption.Create<double[]?>("--mass", "G,...", description, text =>
        {
            double[] massesG = Array.ConvertAll(text.Split(','), item => ValueOption.ParseNumber(item, Bound.Positive));
            return massesG.Distinct().Count() == massesG.Length ? massesG : throw new FormatException($"'{text}' names a mass twice. Give each once.");
        });
        command.Add(mass);
    }

    public bool IsGiven(ParseResult args) => args.GetValue(mass) is { Length: > 0 };

    public double[] ReadKg(ParseResult args) => Array.ConvertAll(IsGiven(args) ? args.GetValue(mass)! : [1, 10], massG => massG / 1000);
}
