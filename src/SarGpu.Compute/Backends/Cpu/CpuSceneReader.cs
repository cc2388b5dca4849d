using System.Runtime.InteropServices;
using SarGpu.Compute.Scenes;
using SarGpu.Compute.Summing;
using SarGpu.Compute.Volumes;

namespace SarGpu.Compute.Backends.Cpu;

/// <summary>Reads a scene in runs of rows that stay in the cache, and reads no source where the rows are all air.</summary>
internal sealed class CpuSceneReader<T> : ISceneReader
    where T : struct, ISimdLanes<T>
{
    private const int ChunkCells = 16384;
    private readonly Scene scene;
    private readonly SimdArrayOps<T> ops = new();
    private readonly InputSampler inputs;
    private readonly SourceSum sum;

    public CpuSceneReader(Scene scene)
    {
        this.scene = scene;
        inputs = new InputSampler(scene, ops);
        sum = new SourceSum(scene, ops, inputs);
    }

    public TimeSpan ReadTime => ops.ReadTime;

    public void ReadDensity(Box box, Span<float> density)
    {
        foreach (Box chunk in new BoxChunks(box, ChunkCells, wholePlanes: false))
        {
            inputs.Density(chunk);
            Take(Slot.Density, chunk, Part(density, box, chunk));
        }
    }

    public void ReadLocalSar(Box box, Span<float> density, Span<float> sar)
    {
        foreach (Box chunk in new BoxChunks(box, ChunkCells, wholePlanes: false))
        {
            Span<float> chunkDensity = Part(density, box, chunk), chunkSar = Part(sar, box, chunk);
            inputs.Density(chunk);
            Take(Slot.Density, chunk, chunkDensity);
            Box tissue = TissueRows(chunk, chunkDensity);
            if (tissue != chunk)
            {
                chunkSar.Clear();
                Part(chunkDensity, chunk, tissue).CopyTo(ops.Values(Slot.Density, (int)tissue.CellCount));
            }

            if (!tissue.IsEmpty)
            {
                sum.Compute(tissue);
                Take(Slot.Sar, tissue, Part(chunkSar, chunk, tissue));
            }
        }
    }

    public void Dispose()
    {
    }

    private static Span<float> Part(Span<float> values, Box whole, Box part) =>
        values.Slice((int)whole.OffsetOf(part.X0, part.Y0, part.Z0), (int)part.CellCount);

    private static Box TissueRows(Box chunk, ReadOnlySpan<float> density)
    {
        ReadOnlySpan<int> bits = MemoryMarshal.Cast<float, int>(density);
        int first = bits.IndexOfAnyExcept(0);
        return first < 0
            ? chunk with { Y1 = chunk.Y0 }
            : chunk with { Y0 = chunk.Y0 + (first / chunk.Nz), Y1 = chunk.Y0 + (bits.LastIndexOfAnyExcept(0) / chunk.Nz) + 1 };
    }

    private void Take(Slot slot, Box box, Span<float> to)
    {
        if (ops.Faulted)
        {
            ops.Faulted = false;
            throw CellFaults.Explain(scene, box);
        }

        ops.Values(slot, to.Length).CopyTo(to);
    }
}
