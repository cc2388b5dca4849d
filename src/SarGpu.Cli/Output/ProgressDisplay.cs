using Spectre.Console;

namespace SarGpu.Cli.Output;

/// <summary>A bar with the time left on standard error, if that is a terminal and the work lasts. Dispose it before printing.</summary>
internal sealed class ProgressDisplay : IProgress<double>, IDisposable
{
    private const int PatienceMs = 700;

    private readonly ManualResetEventSlim finished = new();
    private readonly Thread? painter;
    private double fraction;

    public ProgressDisplay(Terminal terminal, string label)
    {
        if (terminal.ErrorIsTerminal)
        {
            painter = new Thread(() =>
            {
                if (!finished.Wait(PatienceMs))
                {
                    Paint(terminal.Error, label);
                }
            });
            painter.Start();
        }
    }

    public void Report(double value) => Volatile.Write(ref fraction, value);

    public void Dispose()
    {
        finished.Set();
        painter?.Join();
        finished.Dispose();
    }

    private void Paint(TextWriter terminal, string label)
    {
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(terminal),
            Ansi = AnsiSupport.Yes,
            Interactive = InteractionSupport.Yes,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        console.Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .Start(display =>
            {
                ProgressTask task = display.AddTask(Markup.Escape(Terminal.Printable(label)), maxValue: 1);
                do
                {
                    task.Value = Volatile.Read(ref fraction);
                }
                while (!finished.Wait(100));
            });
    }
}
