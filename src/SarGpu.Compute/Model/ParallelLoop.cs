using System.Runtime.ExceptionServices;

namespace SarGpu.Compute.Model;

/// <summary>
/// A parallel loop that numbers its workers, so that each can keep its own buffers, and starts its items in order,
/// so that an item may wait for the one before it. <see cref="Parallel"/> promises neither.
/// </summary>
internal sealed class ParallelLoop(int workers, CancellationToken cancellation)
{
    /// <summary>Waits are mostly far shorter than a sleep. A longer one means that the thread waited for needs the core.</summary>
    public const int SpinsBeforeSleep = 1000;

    private volatile bool failed;

    public int Workers => workers;

    public CancellationToken Cancellation => cancellation;

    /// <summary>Runs <c>work(worker, item)</c> for each item. If some fail, the fault of the first of them is thrown.</summary>
    public void For(int items, Action<int, int> work)
    {
        cancellation.ThrowIfCancellationRequested();
        failed = false;
        using var pass = new Pass(this, items, work);
        for (int worker = 1; worker < Math.Min(workers, items); worker++)
        {
            ThreadPool.UnsafeQueueUserWorkItem(pass.Join, worker, preferLocal: false);
        }

        pass.Join(0);
        pass.Wait();
    }

    /// <summary>Waits, inside an item, until an earlier item has raised <paramref name="progress"/> to <paramref name="wanted"/>.</summary>
    public void Await(ref int progress, int wanted)
    {
        for (SpinWait spin = default; Volatile.Read(ref progress) < wanted; spin.SpinOnce(SpinsBeforeSleep))
        {
            if (failed)
            {
                throw new AbandonedException();
            }
        }
    }

    private void Run(Action<int, int> work, int worker, int item)
    {
        cancellation.ThrowIfCancellationRequested();
        if (!failed)
        {
            work(worker, item);
        }
    }

    private sealed class AbandonedException : Exception;

    private sealed class Pass(ParallelLoop loop, int items, Action<int, int> work) : IDisposable
    {
        private readonly CountdownEvent unfinished = new(items);
        private readonly Lock gate = new();
        private int next = -1, faultItem = int.MaxValue;
        private Exception? fault;

        public void Join(int worker)
        {
            for (int item; (item = Interlocked.Increment(ref next)) < items; unfinished.Signal())
            {
                try
                {
                    loop.Run(work, worker, item);
                }
                catch (AbandonedException)
                {
                    // The item that failed has the story.
                }
                catch (Exception thrown)
                {
                    lock (gate)
                    {
                        (fault, faultItem) = item < faultItem ? (thrown, item) : (fault, faultItem);
                    }

                    loop.failed = true;
                }
            }
        }

        public void Wait()
        {
            // The last items are about to end, and waking from a sleep would take longer than they do.
            for (SpinWait spin = default; !unfinished.IsSet && spin.Count < SpinsBeforeSleep;)
            {
                spin.SpinOnce(SpinsBeforeSleep);
            }

            unfinished.Wait();
            if (fault is not null)
            {
                ExceptionDispatchInfo.Throw(fault);
            }
        }

        public void Dispose() => unfinished.Dispose();
    }
}
