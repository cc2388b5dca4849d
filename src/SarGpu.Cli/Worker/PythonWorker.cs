using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace SarGpu.Cli.Worker;

/// <summary>
/// The process behind <c>import sargpu</c>. It takes calls on standard input, answers them in turn on standard output, and
/// ends when its input closes, as it does however the interpreter ends.
/// </summary>
internal static partial class PythonWorker
{
    /// <summary>It is left out of the help, since only the package of the same build speaks its protocol.</summary>
    public const string Command = "python-worker";

    /// <summary>How long a job may take to remove its unfinished outputs, once nobody waits for it.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    public static int Run()
    {
        Engine.WarmUp();
        using var pipe = new Pipe(Console.OpenStandardInput(), Console.OpenStandardOutput());
        KeepOthersOffStandardOutput();

        using var calls = new BlockingCollection<(Frame Frame, CancellationToken Cancellation)>();
        var answering = new Thread(() => Answer(pipe, calls.GetConsumingEnumerable())) { IsBackground = true };
        answering.Start();

        var stop = new CancellationTokenSource();
        while (pipe.Receive() is { } frame)
        {
            if (frame.Kind == FrameKind.Cancel)
            {
                stop.Cancel();
                stop = new CancellationTokenSource();
            }

            calls.Add((frame, stop.Token));
        }

        stop.Cancel();
        calls.CompleteAdding();
        if (!answering.Join(Grace))
        {
            Environment.Exit(ExitStatus.Interrupted);
        }

        return ExitStatus.Done;
    }

    private static void Answer(Pipe pipe, IEnumerable<(Frame Frame, CancellationToken Cancellation)> calls)
    {
        using var session = new Session();
        pipe.Send(FrameKind.Reply, Replies.Catalogue());
        foreach ((Frame frame, CancellationToken cancellation) in calls)
        {
            using (frame)
            {
                Answer(pipe, session, frame, cancellation);
            }
        }
    }

    private static void Answer(Pipe pipe, Session session, Frame frame, CancellationToken cancellation)
    {
        switch (frame.Kind)
        {
            case FrameKind.Cancel:
                pipe.Send(FrameKind.Cancel, []);
                break;
            case FrameKind.Close:
                session.Close(Call.Of(frame));
                break;
            default:
                pipe.Send(FrameKind.Reply, Reply(pipe, session, frame, cancellation));
                break;
        }
    }

    private static Part[] Reply(Pipe pipe, Session session, Frame frame, CancellationToken cancellation)
    {
        using var heartbeat = new Heartbeat(pipe);
        using var attached = new AttachedFiles();
        try
        {
            Call call = Call.Of(frame);
            Environment.CurrentDirectory = call.Folder;
            if (frame.Kind == FrameKind.Open)
            {
                return Replies.Opened(session.TryOpen(call, frame));
            }

            IEnumerable<Setting> files = call.Attached.Select((option, place) => attached.Add(option, frame.Parts[place + 1]));
            return Replies.Of(session.Run(call, [.. call.Settings, .. files], heartbeat, cancellation), attached.Renamed);
        }
        catch (Exception error)
        {
            if (Environment.GetEnvironmentVariable("SARGPU_TRACE") == "1")
            {
                Console.Error.WriteLine(error);
            }

            return Replies.Of(new Failure(error), attached.Renamed);
        }
    }

    /// <summary>A GPU's driver may print. The pipe has a descriptor of its own by now, so the first can become standard error.</summary>
    private static void KeepOthersOffStandardOutput()
    {
        Console.SetOut(Console.Error);
        if (!OperatingSystem.IsWindows())
        {
            _ = Duplicate(from: 2, to: 1);
        }
    }

    [LibraryImport("libc", EntryPoint = "dup2")]
    private static partial int Duplicate(int from, int to);
}
