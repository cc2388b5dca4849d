namespace SarGpu.Cli.Worker;

/// <summary>Sends the fraction done ten times a second, changed or not, so that the interpreter never blocks for long.</summary>
internal sealed class Heartbeat : IProgress<double>, IDisposable
{
    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(100);

    private readonly ManualResetEventSlim finished = new(initialState: false, spinCount: 0);
    private readonly Thread sender;
    private double fraction;

    // It has a thread of its own, because a job keeps those of the pool busy.
    public Heartbeat(Pipe pipe)
    {
        sender = new Thread(() =>
        {
            while (!finished.Wait(Period))
            {
                pipe.Send(FrameKind.Progress, [Part.Of<double>(new[] { Volatile.Read(ref fraction) })]);
            }
        })
        { IsBackground = true };
        sender.Start();
    }

    public void Report(double value) => Volatile.Write(ref fraction, value);

    public void Dispose()
    {
        finished.Set();
        sender.Join();
        finished.Dispose();
    }
}
