using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.LocalSar;

/// <summary>Work spread over a job's threads.</summary>
internal static class SceneWalk
{
    /// <summary>Visits x planes of a scene in boxes of whole rows. One thread takes all the boxes of a plane, in order.</summary>
    /// <param name="backend">Opens a reader for each thread.</param>
    /// <param name="scene">What to read.</param>
    /// <param name="planes">Which planes, half-open.</param>
    /// <param name="boxCells">The most cells in a box, unless one row has more.</param>
    /// <param name="resources">Threads, progress and cancellation.</param>
    /// <param name="visitor">Given a thread's reader and the size of the largest box, makes what that thread does with each box.</param>
    /// <returns>The time spent reading inputs, as the mean over the threads.</returns>
    public static TimeSpan Walk(
        this ISceneDevice backend, Scene scene, (int First, int End) planes, int boxCells, Resources resources, Func<ISceneReader, int, Action<Box>> visitor)
    {
        Box all = scene.Grid.Bounds with { X0 = planes.First, X1 = planes.End };
        int slab = (int)Math.Max(1, boxCells / ((long)all.Ny * all.Nz)), threads = Math.Clamp(((all.Nx - 1) / slab) + 1, 1, resources.Threads);
        int next = all.X0;
        long readTicks = 0, cellsDone = 0;
        resources.For(0, threads, _ =>
        {
            try
            {
                using ISceneReader reader = backend.Open(scene);
                Action<Box> visit = visitor(reader, (int)Math.Min(Math.Max(boxCells, all.Nz), all.CellCount));
                for (int i; (i = Interlocked.Add(ref next, slab) - slab) < all.X1;)
                {
                    foreach (Box box in new BoxChunks(all with { X0 = i, X1 = Math.Min(i + slab, all.X1) }, boxCells))
                    {
                        resources.Cancellation.ThrowIfCancellationRequested();
                        visit(box);
                        resources.Progress?.Report((double)Interlocked.Add(ref cellsDone, box.CellCount) / all.CellCount);
                    }
                }

                Interlocked.Add(ref readTicks, reader.ReadTime.Ticks);
            }
            finally
            {
                // After a fault, the other threads take no more planes.
                Volatile.Write(ref next, all.X1);
            }
        });
        return TimeSpan.FromTicks(readTicks / threads);
    }
}
