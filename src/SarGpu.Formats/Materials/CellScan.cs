using SarGpu.Compute.Model;

namespace SarGpu.Formats.Materials;

/// <summary>Passes over a real quantity a few rows at a time.</summary>
internal static class CellScan
{
    private const int ChunkCells = 1 << 14;

    /// <summary>Whether any value in the box passes a test. It stops at the first.</summary>
    public static bool Any(this ICellArray array, Box box, Func<float, bool> test)
    {
        var values = new float[Math.Max(ChunkCells, box.Nz)];
        foreach (Box chunk in new BoxChunks(box, ChunkCells))
        {
            Span<float> some = values.AsSpan(0, (int)chunk.CellCount);
            array.Read(chunk, some);
            foreach (float value in some)
            {
                if (test(value))
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>The box's middle x plane, where a body is most likely to be.</summary>
    public static Box MiddlePlane(this Box box) => box with { X0 = box.X0 + (box.Nx / 2), X1 = box.X0 + (box.Nx / 2) + 1 };

    /// <summary>The part of a box that lies between two indices along one axis.</summary>
    public static Box Between(this Box box, int axis, int first, int end) => box.Intersect(
        axis == 0 ? box with { X0 = first, X1 = end } : axis == 1 ? box with { Y0 = first, Y1 = end } : box with { Z0 = first, Z1 = end });
}
