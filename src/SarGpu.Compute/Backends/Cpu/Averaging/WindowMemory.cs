using SarGpu.Compute.Averaging.Sweeping;

namespace SarGpu.Compute.Backends.Cpu.Averaging;

/// <summary>The layout of a tile in memory. Rows of bits have cell k in bit k.</summary>
internal sealed unsafe class WindowMemory
{
    public readonly NativeAxis X, Y, Z;
    public readonly TableRing Mass, Power, Tissue;
    public readonly PlaneRing<ulong> TissueBits;

    /// <summary>The widths of a row's cells, then zeros.</summary>
    public readonly double* RowWidthsM;

    /// <summary>For each mass, the cells with a valid cube.</summary>
    public readonly PlaneRing<ulong>[] ValidBits;

    /// <summary>For each mass, their averages, if volumes are wanted.</summary>
    public readonly PlaneRing<float>[] ValidWKg;

    public readonly Cover[] Covers;

    public WindowMemory(Tile tile, bool volumes, Arena arena)
    {
        (int nx, int ny, int nz) = (tile.X.Cells.Count, tile.Y.Cells.Count, tile.Z.Cells.Count);
        Schedule schedule = tile.Schedule;
        int masses = schedule.ValidPlanes.Length, words = (nz + 64) / 64;
        (X, Y, Z) = (new NativeAxis(tile.X.Cells, arena), new NativeAxis(tile.Y.Cells, arena), new NativeAxis(tile.Z.Cells, arena));
        RowWidthsM = arena.Copy(tile.Z.Cells.WidthsM);
        TissueBits = new PlaneRing<ulong>(arena, Math.Min(schedule.TablePlanes, nx), ny, words);
        (ValidBits, ValidWKg, Covers) = (new PlaneRing<ulong>[masses], new PlaneRing<float>[masses], new Cover[masses]);
        for (int massIndex = 0; massIndex < masses; massIndex++)
        {
            ValidBits[massIndex] = new PlaneRing<ulong>(arena, schedule.ValidPlanes[massIndex], ny, words);
            ValidWKg[massIndex] = new PlaneRing<float>(arena, schedule.ValidPlanes[massIndex], ny, volumes ? (nz + 7) & -8 : 0);
            Covers[massIndex] = new Cover(tile, massIndex, volumes, arena);
        }

        Mass = new TableRing(arena, schedule.TablePlanes, nx, ny, nz);
        Power = tile.Goal.Averages ? new TableRing(arena, schedule.TablePlanes, nx, ny, nz) : default;
        Tissue = new TableRing(arena, schedule.TissuePlanes, nx, ny, nz);
    }
}
