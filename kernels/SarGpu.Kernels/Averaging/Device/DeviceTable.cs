using ILGPU;
using SarGpu.Kernels.Lanes;

namespace SarGpu.Kernels.Averaging.Device;

/// <summary>A ring of planes of a summed-volume table, after one plane of zeros. Each index runs from -1 to n + 1.</summary>
internal struct DeviceTable
{
    /// <summary>What <see cref="Over"/> gives as the faces met when all six outer layers hold something.</summary>
    public const int EveryFace = 63;

    public ArrayView<long> Values;
    public int Ring, Nx, RowStride, PlaneStride;

    /// <summary>The plane of cells that last went to the start of the ring. It spares a division at each read.</summary>
    public int Turn;

    /// <summary>The table once the planes of cells below <paramref name="end"/> are in it.</summary>
    public readonly DeviceTable Reaching(int end) => this with { Turn = (end - 1) / Ring * Ring };

    /// <summary>Where entry (i, 0, 0) lies.</summary>
    public readonly int Origin(int i)
    {
        int place = Math.Min(i, Nx) - Turn;
        place += place <= 0 ? Ring : 0;
        return ((i <= 0 ? 0 : place) * PlaneStride) + RowStride + 1;
    }

    public readonly long Sum(CellSpan x, CellSpan y, CellSpan z) =>
        Rectangle(Plane(x.End), y, z) - Rectangle(Plane(x.First), y, z);

    /// <summary>
    /// The sum over a cube as a function of its side. It takes one row of three boxes at a time:
    /// all 64 entries at once would fill a GPU thread's registers twice over.
    /// </summary>
    /// <param name="cube">Where the cube lies.</param>
    /// <param name="facesMet">A bit for each of the six outer layers that holds something.</param>
    public readonly Cubic<OneLane> Over(in PlacedCube cube, out int facesMet)
    {
        // Nx is positive, so this is 3. A compiler that knew it would unroll the loops and load everything first.
        int layers = 3 + (Nx >> 31);
        Quadratic<OneLane> low = default, inner = default, high = default;
        BoxSheet below = default;
        facesMet = 0;
        for (int layer = -1; layer < layers; layer++)
        {
            TablePlane plane = Plane(EndOf(cube.Piece.X, layer));
            BoxRow before = cube.Piece.RowBelow(plane, cube.Piece.Y.LowCell);
            Linear<OneLane> lowRow = default, innerRow = default, highRow = default;
            for (int row = 0; row < layers; row++)
            {
                // Each three take turns, since registers cannot be indexed.
                BoxRow next = cube.Piece.RowBelow(plane, EndOf(cube.Piece.Y, row)), strip = next - before, boxes = strip - below.Low;
                before = next;
                below = new BoxSheet { Low = below.Inner, Inner = below.High, High = strip };
                facesMet |= layer < 0 ? 0 : FacesMet(boxes, layer, row);
                lowRow = innerRow;
                innerRow = highRow;
                highRow = boxes.Sum(cube.Z);
            }

            low = inner;
            inner = high;
            high = new Quadratic<OneLane>(lowRow, innerRow, highRow, cube.Y);
        }

        return new Cubic<OneLane>(low, inner, high, cube.X);
    }

    // Where the low layer (0), the inner layers (1) and the high layer (2) end, and where the low one starts (-1).
    private static int EndOf(in AxisPiece axis, int layer) => layer <= 0 ? axis.LowCell + layer + 1 : axis.HighCell + layer - 1;

    private static int FacesMet(in BoxRow boxes, int layer, int row) =>
        (boxes.Total > 0 ? (layer == 0 ? 1 : layer & 2) | (row == 0 ? 4 : (row & 2) << 2) : 0)
        | (boxes.Low > 0 ? 16 : 0) | (boxes.High > 0 ? 32 : 0);

    private static long Rectangle(TablePlane plane, CellSpan y, CellSpan z) =>
        plane.At(y.End, z.End) - plane.At(y.End, z.First) - plane.At(y.First, z.End) + plane.At(y.First, z.First);

    private readonly TablePlane Plane(int i) => new() { Values = Values, Origin = Origin(i), RowStride = RowStride };

    internal struct TablePlane : ITablePlane
    {
        public ArrayView<long> Values;
        public int Origin, RowStride;

        public readonly long At(int j, int k) => Values[Origin + (j * RowStride) + k];
    }
}
