using SarGpu.Cli.Commands;
using SarGpu.Cli.Output;
using SarGpu.Running;

namespace SarGpu.Tests.Cli;

public class OptionTests
{
    [Theory]
    [InlineData("4G", 4L << 30)]
    [InlineData("1.5g", 3L << 29)]
    [InlineData("512MiB", 512L << 20)]
    [InlineData("300MB", 300L << 20)]
    public void Sizes_are_powers_of_1024(string text, long bytes)
    {
        Assert.Equal(bytes, JobOf("average", "a.h5", "--memory", text).Machine.MemoryBytes);
    }

    [Fact]
    public void A_drive_may_start_with_a_negative_phase()
    {
        var drive = (AverageRequest)JobOf("average", "a.h5", "--phase", "-90,1e1").Request;

        Assert.Equal([-90, 10], drive.PhaseDeg);
        Assert.Empty(drive.PowerW);
        Assert.Null(drive.Combine);
    }

    [Theory]
    [InlineData("SLURM_MEM_PER_NODE", "300")]
    [InlineData("SLURM_MEM_PER_CPU", "300")]
    public void The_allowance_is_what_Slurm_gave(string name, string value)
    {
        var variables = new Dictionary<string, string> { [name] = value, ["SLURM_CPUS_PER_TASK"] = "1" };

        Assert.Equal(new Allowance(1, 300L << 20), Allowance.Of(variables.GetValueOrDefault));
    }

    [Fact]
    public void Piped_tables_keep_text_and_numbers_whole()
    {
        using var output = new StringWriter();
        string name = "[red]" + string.Join(' ', Enumerable.Repeat("long", 60)) + "[/]";

        new Printer(output, isTerminal: false).Table(["[name]", "SAR"], [[name + "\u001b", "1.234567e-26"]]);

        Assert.Contains($"{name}? │ 1.234567e-26", output.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void Help_succeeds_and_an_unknown_command_is_refused()
    {
        Assert.Contains("sargpu", Sargpu.Run("--help").Succeeded().Out, StringComparison.Ordinal);
        Sargpu.Run("averge", "a.h5").Refused("'averge' is not a command");
        Sargpu.Run("--nothing").Refused("--help");
    }

    private static Job JobOf(params string[] words)
    {
        var args = CommandLine.Parse(words);
        return CommandLine.JobOf((JobCommand)args.CommandResult.Command, args, words);
    }
}
