using ILGPU;
using SarGpu.Kernels.Lanes;

namespace SarGpu.Kernels.Averaging.Device;

/// <summary>The cells that the cubes of a cell may reach, and those that must be tissue for it to be deep.</summary>
internal struct CellReach
{
    public CellSpan Outer, Deep;
}

internal struct CentredArguments
{
    public CubeFitter Fitter;
    public SegmentPainter Painter;

    /// <summary>The table of tissue, whose planes are laid out as those of mass, in a ring of its own length.</summary>
    public ArrayView<long> Tissues;

    public int TissueRing, TissueTurn;
    public DeviceRing<byte> IsTissue;

    /// <summary>The paint of each cell's valid cube, or 0.</summary>
    public DeviceRing<int> Valid;

    /// <summary>For the cells along x, then y, then z.</summary>
    public ArrayView<CellReach> Reaches;

    /// <summary>The blocks that are not settled at once: four times a block's number, plus its flags.</summary>
    public ArrayView<int> Blocks;

    /// <summary>The valid cubes whose averages reach the floor.</summary>
    public ArrayView<FoundCube> Found;

    public ArrayView<StepCounters> Counters;
    public CellRange Cells, Owned;

    /// <summary>The place in <see cref="Blocks"/> at which this launch starts.</summary>
    public int FirstListed;

    public long MaxSide;
    public float VolumeSidePerLength, NarrowestCell;

    /// <summary>A box with this part of tissue has no layer of background; above 1 where no cell may be deep.</summary>
    public float SolidFraction;

    /// <summary>The floor rises to this times each average found: 0 while a sink wants all cubes above the floor.</summary>
    public float FloorPerAverage;

    /// <summary>1 if the statuses are still to be found, else 0.</summary>
    public int Paints;

    /// <summary>Whether every average is wanted.</summary>
    public readonly bool Volumes => Painter.Bits == 0;

    public readonly DeviceTable Tissue => Fitter.Mass with { Values = Tissues, Ring = TissueRing, Turn = TissueTurn };

    public readonly CellReach AlongX(int i) => Reaches[i];

    public readonly CellReach AlongY(int j) => Reaches[Fitter.X.Count + j];

    public readonly CellReach AlongZ(int k) => Reaches[Fitter.X.Count + Fitter.Y.Count + k];
}

/// <summary>Step 1, and the painting for step 2. The bounds that they use are explained in <c>CubeBounds</c>.</summary>
internal static class CentredKernels
{
    /// <summary>A block is 2 × 2 × 8 cells, as many as a warp has threads.</summary>
    public const int BlockWidth = 2, BlockLength = 8, BlockCells = BlockWidth * BlockWidth * BlockLength;

    private const int Deep = 1, Hot = 2, FlagBits = 2;

    // Room for single precision in a bound on the background, as a part of the box.
    private const float Rounding = 1e-5f;

    internal static int BlockCount(CellRange cells) => (cells.X1 - cells.X0 + BlockWidth - 1) / BlockWidth * BlockRows(cells) * BlockColumns(cells);

    /// <summary>A thread for each block settles it from the box around all its cubes, or lists it.</summary>
    public static void SortBlocks(Index1D block, CentredArguments a)
    {
        CellRange cells = CellsOf(a.Cells, block);
        CellReach x0 = a.AlongX(cells.X0), y0 = a.AlongY(cells.Y0), z0 = a.AlongZ(cells.Z0);
        CellReach x1 = a.AlongX(cells.X1 - 1), y1 = a.AlongY(cells.Y1 - 1), z1 = a.AlongZ(cells.Z1 - 1);
        CellSpan x = Between(x0.Outer.First, x1.Outer.End), y = Between(y0.Outer.First, y1.Outer.End);
        CellSpan z = Between(z0.Outer.First, z1.Outer.End);
        bool deep = false;
        if (a.Tissue.Sum(Between(cells.X0, cells.X1), Between(cells.Y0, cells.Y1), Between(cells.Z0, cells.Z1)) > 0
            && a.Fitter.Mass.Sum(x, y, z) >= a.Fitter.Enough)
        {
            deep = IsSolid(
                a,
                a.Fitter.X.Span(x0.Deep.First, x1.Deep.End),
                a.Fitter.Y.Span(y0.Deep.First, y1.Deep.End),
                a.Fitter.Z.Span(z0.Deep.First, z1.Deep.End));
            bool hot = a.Volumes || MayReach(a, x, y, z, Floor(a));
            if (hot || (!deep && a.Paints != 0))
            {
                a.Blocks[Atomic.Add(ref a.Counters[0].Blocks, 1)] = (block << FlagBits) | (deep ? Deep : 0) | (hot ? Hot : 0);
            }
        }

        if (a.Paints != 0)
        {
            Fill(a.Valid, cells, a.Owned, deep ? Paints.Of(0) : 0);
        }
    }

    /// <summary>A thread for each cell of a listed block. The host launches enough for any list.</summary>
    [ReadsBesideAtomics(
        "The floor and the paint only rise. A thread that reads an old floor lists a cube that the host drops, "
        + "and one that reads old paint makes an atomic that changes nothing.")]
    public static void FitCentred(Index1D thread, CentredArguments a)
    {
        int listed = a.FirstListed + (thread / BlockCells), cell = thread % BlockCells;
        if (listed >= a.Counters[0].Blocks)
        {
            return;
        }

        int entry = a.Blocks[listed];
        CellRange block = CellsOf(a.Cells, entry >> FlagBits);
        int i = block.X0 + (cell / (BlockWidth * BlockLength)), j = block.Y0 + (cell / BlockLength % BlockWidth);
        int k = block.Z0 + (cell % BlockLength);
        if (block.Contains(i, j, k) && a.IsTissue.Values[a.IsTissue.At(i, j, k)] != 0)
        {
            bool owned = a.Owned.Contains(i, j, k);
            int place = owned ? a.Valid.At(i, j, k) : -1;
            int paint = PaintOf(a, i, j, k, owned ? a.Cells.OffsetOf(i, j, k) : -1, entry);
            if (place >= 0)
            {
                a.Valid.Values[place] = paint;
            }
        }
    }

    private static int BlockRows(CellRange cells) => (cells.Y1 - cells.Y0 + BlockWidth - 1) / BlockWidth;

    private static int BlockColumns(CellRange cells) => (cells.Z1 - cells.Z0 + BlockLength - 1) / BlockLength;

    private static CellRange CellsOf(CellRange all, int block)
    {
        int row = block / BlockColumns(all), plane = row / BlockRows(all);
        CellRange cells = default;
        cells.X0 = all.X0 + (plane * BlockWidth);
        cells.Y0 = all.Y0 + ((row - (plane * BlockRows(all))) * BlockWidth);
        cells.Z0 = all.Z0 + ((block - (row * BlockColumns(all))) * BlockLength);
        cells.X1 = Math.Min(cells.X0 + BlockWidth, all.X1);
        cells.Y1 = Math.Min(cells.Y0 + BlockWidth, all.Y1);
        cells.Z1 = Math.Min(cells.Z0 + BlockLength, all.Z1);
        return cells;
    }

    private static CellSpan Between(int first, int end) => new() { First = first, End = end };

    private static void Fill(DeviceRing<int> ring, CellRange cells, CellRange owned, int value)
    {
        for (int i = Math.Max(cells.X0, owned.X0); i < Math.Min(cells.X1, owned.X1); i++)
        {
            int origin = ring.At(i, 0, 0);
            for (int j = cells.Y0; j < cells.Y1; j++)
            {
                for (int k = cells.Z0; k < cells.Z1; k++)
                {
                    ring.Values[origin + (j * ring.Columns) + k] = value;
                }
            }
        }
    }

    private static float Floor(in CentredArguments a) => Interop.IntAsFloat((uint)a.Counters[0].FloorBits);

    // No cube in the box has more power than the box.
    private static bool MayReach(in CentredArguments a, CellSpan x, CellSpan y, CellSpan z, float floor) =>
        a.Fitter.Power.Sum(x, y, z) * a.Fitter.SarPerRatio >= floor * a.Fitter.Enough;

    // Returns the paint of the cell's cube if it is valid, or 0. Its number in the step is -1 unless it is owned.
    private static int PaintOf(in CentredArguments a, int i, int j, int k, int cell, int flags)
    {
        bool owned = cell >= 0;
        CellReach x = a.AlongX(i), y = a.AlongY(j), z = a.AlongZ(k);
        bool hot = a.Volumes || ((flags & Hot) != 0 && owned && MayReach(a, x.Outer, y.Outer, z.Outer, Floor(a)));
        bool deep = (flags & Deep) != 0 || IsSolid(a, x.Deep, y.Deep, z.Deep);
        if (!hot && (deep || a.Paints == 0))
        {
            return deep ? Paints.Of(0) : 0;
        }

        float massAround = a.Fitter.Mass.Sum(x.Outer, y.Outer, z.Outer);
        if (massAround < a.Fitter.Enough)
        {
            return 0;
        }

        PlacedCube cube = a.Fitter.Fit(i, j, k, CubeRules.Centred, Estimate(a, x.Outer, y.Outer, z.Outer, massAround), a.MaxSide);
        if (cube.Mass == 0 || !(deep || IsValid(a, cube)))
        {
            return 0;
        }

        float average = hot ? a.Fitter.Average(cube) : 0;
        if (hot && owned && average >= Floor(a))
        {
            Atomic.Max(ref a.Counters[0].FloorBits, (int)Interop.FloatAsInt(average * a.FloorPerAverage));
            a.Found[Atomic.Add(ref a.Counters[0].Found, 1)] = new FoundCube { Cell = cell, Side = cube.Side, Average = average };
        }

        SegmentPainter painter = a.Painter;
        painter.Value = Paints.Of(a.Volumes ? (int)Interop.FloatAsInt(average) : 0);
        if (!deep && a.Paints != 0)
        {
            CoveredCells.Paint(
                painter,
                Covered(cube.Piece.X, cube.X, cube.Excess),
                Covered(cube.Piece.Y, cube.Y, cube.Excess),
                Covered(cube.Piece.Z, cube.Z, cube.Excess));
        }

        return painter.Value;
    }

    private static float VolumeOf(in CentredArguments a, CellSpan x, CellSpan y, CellSpan z) =>
        x.Length * a.VolumeSidePerLength * (y.Length * a.VolumeSidePerLength) * (z.Length * a.VolumeSidePerLength);

    private static bool IsSolid(in CentredArguments a, CellSpan x, CellSpan y, CellSpan z) =>
        a.Tissue.Sum(x, y, z) >= VolumeOf(a, x, y, z) * a.SolidFraction;

    private static bool IsValid(in CentredArguments a, in PlacedCube cube)
    {
        float side = cube.Side * a.VolumeSidePerLength, volume = side * side * side;

        // Eight reads settle most cubes: the cells that it touches hold too little background to matter or to fill a layer.
        CellSpan x = a.Fitter.X.Span(cube.Piece.X.LowCell, cube.Piece.X.HighCell + 1);
        CellSpan y = a.Fitter.Y.Span(cube.Piece.Y.LowCell, cube.Piece.Y.HighCell + 1);
        CellSpan z = a.Fitter.Z.Span(cube.Piece.Z.LowCell, cube.Piece.Z.HighCell + 1);
        float box = VolumeOf(a, x, y, z), background = (box * (1 + Rounding)) - a.Tissue.Sum(x, y, z);
        float thinnestLayer = box * (a.NarrowestCell / MathF.Max(x.Length, MathF.Max(y.Length, z.Length)));
        if (background < MathF.Min(thinnestLayer, (float)(1 - CubeRules.MinTissueFraction) * volume))
        {
            return true;
        }

        float tissue = a.Tissue.Over(cube, out int facesMet).At(cube.Excess).Value;
        return facesMet == DeviceTable.EveryFace && tissue >= (float)CubeRules.MinTissueFraction * volume;
    }

    // The side at the mean density of the box around, by two Newton steps on a cube root.
    private static long Estimate(in CentredArguments a, CellSpan x, CellSpan y, CellSpan z, float massAround)
    {
        float most = a.MaxSide;
        float box = MathF.Min(x.Length / most, 2) * MathF.Min(y.Length / most, 2) * MathF.Min(z.Length / most, 2);
        float volume = box * (a.Fitter.Target / massAround), side = (2 + volume) / 3;
        return (long)(most * (((2 * side) + (volume / (side * side))) / 3));
    }

    private static CoveredSpan Covered(in AxisPiece axis, in Faces<OneLane> faces, OneLane excess) =>
        new(axis.LowCell, axis.HighCell, faces.LowAt(excess).Value, faces.HighAt(excess).Value);
}
