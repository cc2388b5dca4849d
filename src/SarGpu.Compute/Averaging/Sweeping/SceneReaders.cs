using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>A reader of the scene, with its buffers, for each worker of a loop.</summary>
internal sealed class SceneReaders(Scene scene, ParallelLoop loop, Func<Scene, ISceneReader> open, int chunkCells) : IDisposable
{
    private readonly SceneChunk?[] chunks = new SceneChunk[loop.Workers];

    public Grid Grid => scene.Grid;

    /// <summary>The most cells in a chunk.</summary>
    public int ChunkCells => Math.Max(chunkCells, Grid.Z.Count);

    public ParallelLoop Loop => loop;

    /// <summary>The time in the inputs, as the mean over the workers.</summary>
    public TimeSpan ReadTime
    {
        get
        {
            TimeSpan total = TimeSpan.Zero;
            foreach (SceneChunk? chunk in chunks)
            {
                total += chunk?.Reader.ReadTime ?? TimeSpan.Zero;
            }

            return total / loop.Workers;
        }
    }

    public SceneChunk this[int worker] => chunks[worker] ??= new SceneChunk(open(scene), ChunkCells);

    /// <summary>One plane of a box, in runs of rows that fit a worker's buffers.</summary>
    public BoxChunks Chunks(Box box, int plane) => new(box with { X0 = plane, X1 = plane + 1 }, chunkCells);

    public void Dispose()
    {
        foreach (SceneChunk? chunk in chunks)
        {
            chunk?.Reader.Dispose();
        }
    }
}

/// <summary>The rows that one worker read last. Its arrays have finite values for a vector's length past the end.</summary>
internal sealed class SceneChunk(ISceneReader reader, int capacity)
{
    private const int Overrun = 32;

    public ISceneReader Reader => reader;

    public float[] Density { get; } = new float[capacity + Overrun];

    public float[] Sar { get; } = new float[capacity + Overrun];

    public ReadOnlySpan<float> ReadDensity(Box rows)
    {
        Span<float> density = Density.AsSpan(0, (int)rows.CellCount);
        reader.ReadDensity(rows, density);
        return density;
    }

    public void ReadLocalSar(Box rows) => reader.ReadLocalSar(rows, Density.AsSpan(0, (int)rows.CellCount), Sar.AsSpan(0, (int)rows.CellCount));
}
