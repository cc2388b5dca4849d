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
    /// The sum over a cube as a function of its side. It takes one sheet of nine boxes at a time:
    /// all 64 entries at once would fill a GPU thread's registers twice over.
    /// </summary>
    /// <param name="cube">Where the cube lies.</param>
    /// <param name="facesMet">A bit for each of the six outer layers that holds something.</param>
    public readonly Cubic<OneLane> Over(in PlacedCube cube, out int facesMet)
    {
        Quadratic<OneLane> low = default, inner = default, high = default;
        BoxSheet below = cube.Piece.SheetBelow(Plane(cube.Piece.X.LowCell));
        facesMet = 0;
        for (int layer = 0; layer < 3; layer++)
        {
            int end = layer == 0 ? cube.Piece.X.LowCell + 1 : cube.Piece.X.HighCell + layer - 1;
            BoxSheet next = cube.Piece.SheetBelow(Plane(end)), sheet = next - below;
            facesMet |= FacesMet(sheet, layer);
            low = inner;
            inner = high;
            high = sheet.Sum(cube.Y, cube.Z);
            below = next;
        }

        return new Cubic<OneLane>(low, inner, high, cube.X);
    }

    private static int FacesMet(in BoxSheet sheet, int layer) =>
        (sheet.Total > 0 && layer == 0 ? 1 : 0) | (sheet.Total > 0 && layer == 2 ? 2 : 0)
        | (sheet.Low.Total > 0 ? 4 : 0) | (sheet.High.Total > 0 ? 8 : 0)
        | (sheet.Low.Low + sheet.Inner.Low + sheet.High.Low > 0 ? 16 : 0)
        | (sheet.Low.High + sheet.Inner.High + sheet.High.High > 0 ? 32 : 0);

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
