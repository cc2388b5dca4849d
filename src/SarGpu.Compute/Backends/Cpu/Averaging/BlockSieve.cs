using System.Runtime.CompilerServices;
using SarGpu.Compute.Averaging.Sweeping;

namespace SarGpu.Compute.Backends.Cpu.Averaging;

[Flags]
internal enum BlockKind : byte
{
    /// <summary>No cube of the block is valid, or none matters.</summary>
    Skip = 0,

    /// <summary>Every cell is deep, and so valid.</summary>
    Deep = 1,

    /// <summary>The statuses around depend on its cubes.</summary>
    Shallow = 2,

    /// <summary>Its averages may be wanted.</summary>
    Hot = 4,
}

/// <summary>Settles whole blocks of cells from the box around all their cubes: eight reads of a table, where a cube takes some two hundred.</summary>
internal sealed unsafe class BlockSieve
{
    /// <summary>The cells of a block along z, a multiple of every vector's length.</summary>
    public const int Length = 8;

    /// <summary>Its cells along x and along y.</summary>
    public const int Width = 2;

    private readonly Tile tile;
    private readonly SweepJob job;
    private readonly WindowMemory memory;
    private readonly int massIndex;
    private readonly CubeBounds bounds;
    private readonly Reach[] outer, deep;

    public BlockSieve(Tile tile, SweepJob job, WindowMemory memory, int massIndex)
    {
        (this.tile, this.job, this.memory, this.massIndex, bounds) = (tile, job, memory, massIndex, job.Bounds[massIndex]);
        int cells = tile.Z.Cells.Count;
        (outer, deep) = (new Reach[(cells + Length - 1) / Length], new Reach[(cells + Length - 1) / Length]);
        for (int block = 0; block < outer.Length; block++)
        {
            (int first, int end) = (block * Length, Math.Min((block + 1) * Length, cells));
            (outer[block], deep[block]) = (Reach.Of(memory.Z, first, end, bounds.MaxReach), Reach.Of(memory.Z, first, end, bounds.DeepReach));
        }
    }

    public int Blocks => outer.Length;

    /// <summary>Sorts the row of blocks over planes [x0, x1) and rows [y0, y1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sort(int x0, int x1, int y0, int y1, double floorWKg, BlockKind* kinds)
    {
        Reach x = Reach.Of(memory.X, x0, x1, bounds.MaxReach), y = Reach.Of(memory.Y, y0, y1, bounds.MaxReach);
        Reach deepX = Reach.Of(memory.X, x0, x1, bounds.DeepReach), deepY = Reach.Of(memory.Y, y0, y1, bounds.DeepReach);
        TableColumn massAround = memory.Mass.Column(x.First, x.End, y.First, y.End);
        TableColumn powerAround = tile.Goal.Averages ? memory.Power.Column(x.First, x.End, y.First, y.End) : default;
        TableColumn tissueAround = memory.Tissue.Column(deepX.First, deepX.End, deepY.First, deepY.End);
        double side = job.Scale.VolumeSidePerLength, solidPerLength = deepX.Length * deepY.Length * side * side * side * bounds.SolidFraction;
        double enough = bounds.Enough, hotPower = floorWKg / job.WKgPerRatio * enough;
        bool mayBeDeep = bounds.DeepReach > 0, reported = tile.Goal.Averages && x1 > tile.X.Owned.First && x0 < tile.X.Owned.End && y1 > tile.Y.Owned.First && y0 < tile.Y.Owned.End;
        (BlockKind shallow, BlockKind always) = (job.Known is null ? BlockKind.Shallow : BlockKind.Skip, job.Results.WantsVolumes ? BlockKind.Hot : BlockKind.Skip);

        MarkTissue(x0, x1, y0, y1, (ulong*)kinds);
        for (int block = tile.Z.Fitted[massIndex].First / Length; block * Length < tile.Z.Fitted[massIndex].End; block++)
        {
            if (kinds[block] != 0)
            {
                Reach z = outer[block], deepZ = deep[block];
                BlockKind hot = reported && powerAround.Sum(z.First, z.End) >= hotPower ? BlockKind.Hot : always;
                kinds[block] = mayBeDeep && tissueAround.Sum(deepZ.First, deepZ.End) >= solidPerLength * deepZ.Length ? BlockKind.Deep | hot
                    : massAround.Sum(z.First, z.End) >= enough ? shallow | hot
                    : BlockKind.Skip;
            }
        }
    }

    // A byte of tissue bits is a block.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MarkTissue(int x0, int x1, int y0, int y1, ulong* blocks)
    {
        ulong* first = memory.TissueBits.Row(x0, y0), last = memory.TissueBits.Row(x1 - 1, y0);
        int words = memory.TissueBits.RowLength, next = (y1 - 1 - y0) * words;
        for (int word = 0; word < words; word++)
        {
            blocks[word] = first[word] | first[word + next] | last[word] | last[word + next];
        }
    }

    /// <summary>The cells, background around the window included, within some distance of the centres of a run of cells.</summary>
    private readonly record struct Reach(int First, int End, double Length)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Reach Of(in NativeAxis axis, int first, int end, long distance)
        {
            int low = axis.CellAt(((axis.Edge(first) + axis.Edge(first + 1)) >> 1) - distance);
            int high = axis.CellAt(((axis.Edge(end - 1) + axis.Edge(end)) >> 1) + distance) + 1;
            return new Reach(low, high, axis.Edge(high) - axis.Edge(low));
        }
    }
}
