using System.Numerics;
using System.Runtime.CompilerServices;
using SarGpu.Compute.Averaging.Sweeping;

namespace SarGpu.Compute.Backends.Cpu.Averaging;

/// <summary>
/// Step 1, for one worker and one mass: finds which cells have a valid centred cube, and paints those cubes for step 2.
/// This walks the cells that the sieve leaves open, a vector at a time.
/// </summary>
internal abstract unsafe class CentredFitter(Tile tile, SweepJob job, WindowMemory memory, BlockSieve sieve, int massIndex, Arena arena)
{
    private readonly BlockKind* kinds = (BlockKind*)arena.Take<ulong>(memory.TissueBits.RowLength);

    protected CubeBuffer Cubes { get; } = new(tile, job, massIndex);

    /// <summary>The cells in a vector.</summary>
    protected int Lanes { private get; init; }

    /// <summary>
    /// Fits the cells in planes [x0, x1) and rows [y0, y1). A row is taken through all the planes while its part of
    /// the tables is in the cache.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fit(int x0, int x1, int y0, int y1)
    {
        for (int blockY = y0; blockY < y1; blockY += BlockSieve.Width)
        {
            Cubes.Flush();
            for (int blockX = x0; blockX < x1; blockX += BlockSieve.Width)
            {
                int endX = Math.Min(blockX + BlockSieve.Width, x1), endY = Math.Min(blockY + BlockSieve.Width, y1);
                sieve.Sort(blockX, endX, blockY, endY, Cubes.FloorWKg, kinds);
                for (int j = blockY; j < endY; j++)
                {
                    for (int i = blockX; i < endX; i++)
                    {
                        BeginRow(i, j, i - x0);
                        FitRow(i, j);
                        EndRow();
                    }
                }
            }
        }

        Cubes.Flush();
    }

    /// <param name="i">The plane.</param>
    /// <param name="j">The row.</param>
    /// <param name="planeInSlab">Under which to keep guesses for the next row.</param>
    protected abstract void BeginRow(int i, int j, int planeInSlab);

    /// <summary>Fits the cells from <paramref name="k"/> that are in <paramref name="lanes"/>, and returns the valid ones.</summary>
    /// <param name="k">The first cell of the vector.</param>
    /// <param name="lanes">Its tissue.</param>
    /// <param name="reported">Its cells that the tile reports on.</param>
    /// <param name="kind">What the sieve knows of them.</param>
    protected abstract uint FitLanes(int k, uint lanes, uint reported, BlockKind kind);

    protected virtual void EndRow()
    {
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FitRow(int i, int j)
    {
        (int firstOwned, int endOwned) = tile.Z.Owned;
        (int first, int end) = tile.Z.Fitted[massIndex];
        bool owned = tile.Owned.Contains(i, j, firstOwned);
        ulong* tissueBits = memory.TissueBits.Row(i, j), validBits = memory.ValidBits[massIndex].Row(i, j);
        int lanesInVector = Lanes;
        for (int start = 0; start < memory.Z.Count; start += 64)
        {
            ulong left = tissueBits[start >> 6] & Bits.Within(start, first, end);
            ulong reported = owned ? Bits.Within(start, firstOwned, endOwned) : 0;

            // A byte of these is a block's kind, as a byte of the bits is its cells.
            ulong blocks = ((ulong*)kinds)[start >> 6];
            ulong open = Bits.BytesWith(blocks, (int)BlockKind.Shallow) | Bits.BytesWith(blocks, (int)BlockKind.Hot);
            ulong valid = left & ~open & Bits.BytesWith(blocks, (int)BlockKind.Deep);
            for (left &= open; left != 0;)
            {
                int bit = BitOperations.TrailingZeroCount(left) & -lanesInVector, k = start + bit;
                uint lanes = (uint)(left >> bit) & ((1u << lanesInVector) - 1);
                left ^= (ulong)lanes << bit;
                valid |= (ulong)FitLanes(k, lanes, (uint)(reported >> bit), kinds[(uint)k / BlockSieve.Length]) << bit;
            }

            if (owned)
            {
                validBits[start >> 6] = valid;
            }
        }
    }
}
