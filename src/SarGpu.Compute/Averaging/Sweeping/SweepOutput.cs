using System.Diagnostics;
using System.Runtime.InteropServices;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>
/// Hands a job's volumes to its sink. A window passes on the local values as it reads them. This sees to it that each
/// cell's come once, however often it is read, and in the end reads and writes what no window did.
/// </summary>
/// <param name="scene">The work.</param>
/// <param name="request">The masses and the sink.</param>
/// <param name="asked">The planes to write.</param>
internal sealed class SweepOutput(Scene scene, AveragingPass request, Box asked)
{
    private readonly IVolumeSink? sink = request.Volumes;

    // For each plane, the rows below this have their local values written.
    private readonly int[] rowsWritten = new int[asked.Nx];
    private long writeTicks;

    public Grid Grid => scene.Grid;

    /// <summary>The time inside the sink, summed over the threads.</summary>
    public TimeSpan WriteTime => Stopwatch.GetElapsedTime(0, writeTicks);

    /// <summary>Takes rows of one plane that a window has no more use for, since their SAR is changed to W/kg.</summary>
    public void WriteLocal(Box rows, SceneChunk chunk)
    {
        if (sink is null || rows.Nz != asked.Nz || !asked.Contains(rows))
        {
            return;
        }

        ref int written = ref rowsWritten[rows.X0 - asked.X0];
        if (rows.Y0 <= written && written < rows.Y1)
        {
            Box fresh = rows with { Y0 = written };
            int start = (written - rows.Y0) * rows.Nz;
            Span<float> sar = chunk.Sar.AsSpan(start, (int)fresh.CellCount);
            Floats.Scale(sar, scene.SarUnitWKg);
            long startTicks = Stopwatch.GetTimestamp();
            sink.WriteLocal(fresh, chunk.Density.AsSpan(start, sar.Length), sar);
            Interlocked.Add(ref writeTicks, Stopwatch.GetTimestamp() - startTicks);
            written = rows.Y1;
        }
    }

    public void WriteAverage(int massIndex, Box box, ReadOnlySpan<float> sarWKg, ReadOnlySpan<byte> status)
    {
        long startTicks = Stopwatch.GetTimestamp();
        sink?.WriteAverage(massIndex, box, sarWKg, status);
        Interlocked.Add(ref writeTicks, Stopwatch.GetTimestamp() - startTicks);
    }

    /// <summary>Writes the local values that are left, and the averages of the planes without tissue.</summary>
    public void Complete(SceneReaders readers, Box tissue)
    {
        if (sink is null)
        {
            return;
        }

        var zeros = new float[readers.ChunkCells];
        readers.Loop.For(asked.Nx, (worker, plane) =>
        {
            int i = asked.X0 + plane;
            bool isAir = i < tissue.X0 || i >= tissue.X1;
            foreach (Box rows in readers.Chunks(asked with { Y0 = rowsWritten[plane] }, i))
            {
                if (isAir)
                {
                    sink.WriteLocal(rows, zeros.AsSpan(0, (int)rows.CellCount), zeros.AsSpan(0, (int)rows.CellCount));
                }
                else
                {
                    readers[worker].ReadLocalSar(rows);
                    WriteLocal(rows, readers[worker]);
                }
            }

            foreach (Box rows in readers.Chunks(isAir ? asked : default, i))
            {
                ReadOnlySpan<float> none = zeros.AsSpan(0, (int)rows.CellCount);
                for (int massIndex = 0; massIndex < request.MassesKg.Count; massIndex++)
                {
                    WriteAverage(massIndex, rows, none, MemoryMarshal.AsBytes(none)[..none.Length]);
                }
            }
        });
    }
}
