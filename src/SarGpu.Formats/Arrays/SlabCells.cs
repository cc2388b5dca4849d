using System.Runtime.InteropServices;
using SarGpu.Compute.Model;

namespace SarGpu.Formats.Arrays;

/// <summary>
/// Lets a volume stored with x fastest stream along x. One x plane of it is scattered over the whole file, so it is read and
/// transposed in tiles of many planes and a few y rows, which are kept until the planes have been used.
/// </summary>
internal sealed class SlabCells : ICellArray, ISizedCache
{
    public const int MaxPlanes = 64, MaxRows = 16;

    private const int MaxTileBytes = 64 << 20;

    private readonly ICellArray source;
    private readonly Box bounds;
    private readonly int fronts;
    private Tiling? tiling;

    public SlabCells(ICellArray source, Box bounds, CacheBudget caches)
    {
        (this.source, this.bounds, fronts) = (source, bounds, caches.Fronts);
        caches.Add(this);
    }

    public int FloatsPerCell => source.FloatsPerCell;

    public double Unit => source.Unit;

    public long WantedBytes => Math.Min(RoundUp(bounds.Nx, EvenPart(bounds.Nx, MaxPlanes)), (long)MaxPlanes * fronts) * PlaneBytes;

    private int Rows => EvenPart(bounds.Ny, MaxRows);

    private long RowBytes => (long)bounds.Nz * FloatsPerCell * sizeof(float);

    private long PlaneBytes => RoundUp(bounds.Ny, Rows) * RowBytes;

    public long Resize(long shareBytes)
    {
        long planes = Math.Min(shareBytes >= WantedBytes ? MaxPlanes : shareBytes / (PlaneBytes * fronts), MaxTileBytes / (Rows * RowBytes));
        if (planes < 2)
        {
            tiling = null;
            return 0;
        }

        int tilePlanes = EvenPart(bounds.Nx, (int)Math.Min(planes, MaxPlanes)), tileBytes = (int)(tilePlanes * Rows * RowBytes);
        long kept = Math.Max(1, shareBytes / tileBytes);
        tiling = tiling?.Planes == tilePlanes ? tiling : new Tiling(tilePlanes, new BlockCache(tileBytes, Load));
        tiling.Tiles.Resize(kept);
        return kept * tileBytes;
    }

    public void Read(Box box, Span<float> values)
    {
        if (tiling is null || box.IsEmpty)
        {
            source.Read(box, values);
            return;
        }

        for (int x = box.X0 / tiling.Planes; x * tiling.Planes < box.X1; x++)
        {
            for (int y = box.Y0 / Rows; y * Rows < box.Y1; y++)
            {
                long key = ((long)x * bounds.Ny) + y;
                using BlockCache.Block block = tiling.Tiles.Borrow(key);
                Copy(TileOf(key), MemoryMarshal.Cast<byte, float>(block.Bytes), box, values);
            }
        }
    }

    private static long RoundUp(int count, int step) => (count + step - 1L) / step * step;

    /// <summary>The size of the fewest equal parts, none above <paramref name="most"/>, that cover the count.</summary>
    private static int EvenPart(int count, int most)
    {
        int parts = (count + most - 1) / most;
        return (count + parts - 1) / parts;
    }

    private Box TileOf(long key)
    {
        (int x0, int y0) = ((int)(key / bounds.Ny) * tiling!.Planes, (int)(key % bounds.Ny) * Rows);
        return bounds.Intersect(new Box(x0, x0 + tiling.Planes, y0, y0 + Rows, 0, bounds.Nz));
    }

    private void Load(long key, byte[] bytes) => source.Read(TileOf(key), MemoryMarshal.Cast<byte, float>(bytes.AsSpan()));

    private void Copy(Box tile, ReadOnlySpan<float> tileValues, Box box, Span<float> values)
    {
        (Box part, int floats) = (tile.Intersect(box), FloatsPerCell);
        int rows = part.Nz == tile.Nz ? part.Ny : 1;
        for (int i = part.X0; i < part.X1; i++)
        {
            for (int j = part.Y0; j < part.Y1; j += rows)
            {
                tileValues.Slice((int)tile.OffsetOf(i, j, part.Z0) * floats, rows * part.Nz * floats).CopyTo(
                    values[((int)box.OffsetOf(i, j, part.Z0) * floats)..]);
            }
        }
    }

    private sealed record Tiling(int Planes, BlockCache Tiles);
}
