using SarGpu.Compute.Model;

namespace SarGpu.Compute.Scenes;

/// <summary>The cells that a check reads: all of a small region, and patches spread evenly over a large one.</summary>
internal static class CellSample
{
    /// <summary>A region up to this size is read whole.</summary>
    public const int WholeCells = 1 << 21;

    private const int ChunkCells = 1 << 14, PatchRows = 16;

    /// <summary>The steps of the R2 sequence, whose points cover a square evenly however many are taken.</summary>
    private const double StepX = 0.7548776662466927, StepY = 0.5698402909980532;

    /// <summary>Pieces of one x plane each, which together are the region.</summary>
    public static List<Box> Whole(Box region)
    {
        List<Box> pieces = [];
        foreach (Box piece in new BoxChunks(region, ChunkCells, wholePlanes: false))
        {
            pieces.Add(piece);
        }

        return pieces;
    }

    /// <summary>A few rows of one x plane each, which are cheap to read in any layout. The first lies in the middle.</summary>
    public static List<Box> Patches(Box region, int count)
    {
        int rows = Math.Clamp(ChunkCells / region.Nz, 1, PatchRows);
        int bands = (region.Ny + rows - 1) / rows;
        List<Box> patches = [];
        for (int n = 0; n < count; n++)
        {
            int i = region.X0 + (int)((0.5 + (n * StepX)) % 1 * region.Nx);
            int j = region.Y0 + (rows * (int)((0.5 + (n * StepY)) % 1 * bands));
            patches.Add(region with { X0 = i, X1 = i + 1, Y0 = j, Y1 = Math.Min(j + rows, region.Y1) });
        }

        return patches;
    }

    /// <summary>The whole region if it is small, else so many patches.</summary>
    public static List<Box> Of(Box region, int patches) =>
        region.CellCount <= WholeCells ? Whole(region) : Patches(region, patches);

    /// <summary>The values of a box, in a buffer that grows as needed.</summary>
    public static Span<float> ReadInto(this ICellArray array, Box box, ref float[] buffer)
    {
        int length = checked((int)box.CellCount * array.FloatsPerCell);
        buffer = buffer.Length >= length ? buffer : new float[length];
        array.Read(box, buffer.AsSpan(0, length));
        return buffer.AsSpan(0, length);
    }
}
