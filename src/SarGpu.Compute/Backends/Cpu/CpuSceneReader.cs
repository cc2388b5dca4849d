using System.Runtime.InteropServices;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Backends.Cpu;

/// <summary>Reads a scene in runs of rows that stay in the cache, and reads no source where the rows are all air.</summary>
internal sealed class CpuSceneReader<T> : SceneReader
    where T : struct, ISimdLanes<T>
{
    private readonly SimdArrayOps<T> ops;

    public CpuSceneReader(Scene scene)
        : this(scene, new SimdArrayOps<T>())
    {
    }

    private CpuSceneReader(Scene scene, SimdArrayOps<T> ops)
        : base(scene, ops, chunkCells: 16384) => this.ops = ops;

    protected override bool WholePlanes => false;

    public override void ReadLocalSar(Box box, Span<float> density, Span<float> sar)
    {
        foreach (Box chunk in Chunks(box))
        {
            Span<float> chunkDensity = Part(density, box, chunk), chunkSar = Part(sar, box, chunk);
            ComputeDensity(chunk);
            ops.Copy(Slot.Density, chunkDensity);
            Box tissue = TissueRows(chunk, chunkDensity);
            if (tissue != chunk)
            {
                chunkSar.Clear();
                Part(chunkDensity, chunk, tissue).CopyTo(ops.Values(Slot.Density, (int)tissue.CellCount));
            }

            if (!tissue.IsEmpty)
            {
                ComputeSar(tissue);
                ops.Copy(Slot.Sar, Part(chunkSar, chunk, tissue));
            }
        }

        ThrowIfFaulted(box);
    }

    private static Box TissueRows(Box chunk, ReadOnlySpan<float> density)
    {
        ReadOnlySpan<int> bits = MemoryMarshal.Cast<float, int>(density);
        int first = bits.IndexOfAnyExcept(0);
        return first < 0
            ? chunk with { Y1 = chunk.Y0 }
            : chunk with { Y0 = chunk.Y0 + (first / chunk.Nz), Y1 = chunk.Y0 + (bits.LastIndexOfAnyExcept(0) / chunk.Nz) + 1 };
    }
}
