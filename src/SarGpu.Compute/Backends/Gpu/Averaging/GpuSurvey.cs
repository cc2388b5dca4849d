using SarGpu.Compute.Averaging.Coarse;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.Model;
using SarGpu.Kernels.Averaging.Device;

namespace SarGpu.Compute.Backends.Gpu.Averaging;

/// <summary>Fills a coarse body on a device. Only the sums of its blocks come down.</summary>
/// <param name="gpu">The device.</param>
/// <param name="reader">The scene on it.</param>
/// <param name="coarse">The body, with its power.</param>
internal sealed class GpuSurvey(GpuDevice gpu, GpuSceneReader reader, CoarseBody coarse)
{
    private readonly BlockGrid blocks = coarse.Grid;
    private readonly Grid grid = coarse.Grid.Grid;

    // Widths near 1 keep the products within a float's range.
    private readonly double unitM = coarse.Grid.Grid.X.WidthM(0);

    /// <returns>The body, with the box around its blocks of tissue for the box around its tissue.</returns>
    public BodyExtent Run(int chunkCells, IProgress<double> progress, CancellationToken cancellation)
    {
        int blockCells = blocks.Side * blocks.Side * blocks.Side;
        int mostBlocks = (int)Math.Clamp(chunkCells / blockCells, blocks.Bounds.Nz, blocks.Bounds.CellCount);
        using GpuBuffer<float> density = gpu.Allocate<float>((long)mostBlocks * blockCells), sar = gpu.Allocate<float>(density.Length);
        using GpuBuffer<float> widths = gpu.Allocate<float>([.. WidthsOf(grid.X), .. WidthsOf(grid.Y), .. WidthsOf(grid.Z)]);
        using GpuBuffer<BlockSums> onDevice = gpu.Allocate<BlockSums>(mostBlocks);
        var sums = new BlockSums[mostBlocks];
        BodyExtent body = BodyExtent.Empty;
        foreach (Box part in new BoxChunks(blocks.Bounds, mostBlocks))
        {
            cancellation.ThrowIfCancellationRequested();
            Box cells = blocks.CellsOf(part);
            reader.QueueLocalSar(cells, density.View, sar.View);
            gpu.Launch(SurveyKernels.SumBlocks, (int)part.CellCount, new SurveyArguments
            {
                Density = density.View,
                Sar = sar.View,
                Widths = widths.View,
                Sums = onDevice.View,
                Cells = GpuWindow.RangeOf(cells),
                Blocks = GpuWindow.RangeOf(part),
                Side = blocks.Side,
                FirstY = grid.X.Count,
                FirstZ = grid.X.Count + grid.Y.Count,
                LightDensity = BodyExtent.LightKgM3,
            });
            reader.Verify(cells);
            gpu.Download(onDevice.View, sums.AsSpan(0, (int)part.CellCount));
            body = body.Union(Add(part, sums));
            progress.Report((double)part.X0 / blocks.Bounds.Nx);
        }

        for (int layer = 0; layer < blocks.Bounds.Nx; layer++)
        {
            coarse.AccumulateLayer(layer);
        }

        coarse.AccumulateLayers(anyDeficit: body.DeficitKg > 0);
        return body with { Tissue = blocks.CellsOf(body.Tissue) };
    }

    private IEnumerable<float> WidthsOf(Axis axis) => Enumerable.Range(0, axis.Count).Select(cell => (float)(axis.WidthM(cell) / unitM));

    // The box of the result is in blocks.
    private BodyExtent Add(Box part, BlockSums[] sums)
    {
        double unitM3 = unitM * unitM * unitM;
        BodyExtent body = BodyExtent.Empty;
        for (int at = 0, i = part.X0; i < part.X1; i++)
        {
            for (int j = part.Y0; j < part.Y1; j++)
            {
                BlockRow row = coarse.Row(i, j);
                for (int k = part.Z0; k < part.Z1; k++, at++)
                {
                    BlockSums block = sums[at];
                    if (block.MaxDensity > 0)
                    {
                        var found = new BodyExtent(new Box(i, i + 1, j, j + 1, k, k + 1), block.Mass * unitM3, block.MinDensity, block.MaxDensity)
                        {
                            DeficitKg = block.Deficit * unitM3,
                            Power = block.Power * unitM3,
                            PeakLocalSar = block.PeakSar,
                        };
                        row.Add(k, found.MassKg, found.DeficitKg, found.Power, found.PeakLocalSar);
                        body = body.Union(found);
                    }
                }
            }
        }

        return body;
    }
}
