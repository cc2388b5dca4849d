using ILGPU;

namespace SarGpu.Kernels.Averaging.Device;

/// <summary>What a block of cells holds. Its sums are in the volumes of <see cref="SurveyArguments.Widths"/>.</summary>
internal struct BlockSums
{
    /// <summary>Σ ρ V, Σ (light − ρ)⁺ V over the tissue, and Σ SAR ρ V.</summary>
    public float Mass, Deficit, Power;

    public float PeakSar, MinDensity, MaxDensity;
}

internal struct SurveyArguments
{
    /// <summary>Of <see cref="Cells"/>.</summary>
    public ArrayView<float> Density, Sar;

    /// <summary>Of the grid's cells along x, then y from <see cref="FirstY"/>, then z from <see cref="FirstZ"/>.</summary>
    public ArrayView<float> Widths;

    /// <summary>Of <see cref="Blocks"/>.</summary>
    public ArrayView<BlockSums> Sums;

    public CellRange Cells, Blocks;
    public int Side, FirstY, FirstZ;
    public float LightDensity;
}

/// <summary>The survey before a search for peaks.</summary>
internal static class SurveyKernels
{
    /// <summary>A thread for each block. It adds by rows and then by planes, which keeps single precision enough.</summary>
    public static void SumBlocks(Index1D thread, SurveyArguments a)
    {
        a.Blocks.CellOf(thread, out int x, out int y, out int z);
        BlockSums block = new() { MinDensity = float.MaxValue };
        for (int i = x * a.Side; i < Math.Min((x + 1) * a.Side, a.Cells.X1); i++)
        {
            BlockSums plane = new() { MinDensity = float.MaxValue };
            for (int j = y * a.Side; j < Math.Min((y + 1) * a.Side, a.Cells.Y1); j++)
            {
                int start = a.Cells.OffsetOf(i, j, 0);
                BlockSums row = new() { MinDensity = float.MaxValue };
                for (int k = z * a.Side; k < Math.Min((z + 1) * a.Side, a.Cells.Z1); k++)
                {
                    Add(ref row, OfCell(a.Density[start + k], a.Sar[start + k], a.LightDensity), a.Widths[a.FirstZ + k]);
                }

                Add(ref plane, row, a.Widths[a.FirstY + j]);
            }

            Add(ref block, plane, a.Widths[i]);
        }

        a.Sums[thread] = block;
    }

    private static BlockSums OfCell(float density, float sar, float light)
    {
        float ofTissue = density > 0 ? density : float.MaxValue;
        return new BlockSums
        {
            Mass = density,
            Deficit = MathF.Max(light - ofTissue, 0),
            Power = density * sar,
            PeakSar = sar,
            MinDensity = ofTissue,
            MaxDensity = density,
        };
    }

    private static void Add(ref BlockSums sums, in BlockSums part, float width)
    {
        sums.Mass += part.Mass * width;
        sums.Deficit += part.Deficit * width;
        sums.Power += part.Power * width;
        sums.PeakSar = MathF.Max(sums.PeakSar, part.PeakSar);
        sums.MinDensity = MathF.Min(sums.MinDensity, part.MinDensity);
        sums.MaxDensity = MathF.Max(sums.MaxDensity, part.MaxDensity);
    }
}
