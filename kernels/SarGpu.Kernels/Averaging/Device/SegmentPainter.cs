using ILGPU;

namespace SarGpu.Kernels.Averaging.Device;

/// <summary>
/// Paints boxes on the segments of all three axes: usually eight of them, whatever the size of the box.
/// The paint is an average; or, where only statuses are wanted, one bit, with 32 segments along z in a word.
/// </summary>
internal struct SegmentPainter : IBoxPainter
{
    public const int BitShift = 5, BitMask = (1 << BitShift) - 1;

    /// <summary>The tables of x, y and z, each of <see cref="Stride"/> entries. Three views would spill a kernel's registers.</summary>
    public ArrayView<int> Tables;

    public int Stride, CountX, CountY, CountZ;
    public DeviceRing<int> Segments;

    /// <summary>Planes of segments before this one lie over no owned cell.</summary>
    public int FirstPlane;

    /// <summary>1 if the paint is bits, else 0.</summary>
    public int Bits;

    /// <summary>The paint, unless it is bits.</summary>
    public int Value;

    public readonly DeviceSegments X => Along(0, CountX);

    public readonly DeviceSegments Y => Along(1, CountY);

    public readonly DeviceSegments Z => Along(2, CountZ);

    /// <summary>Two coats of paint as one.</summary>
    public static int Mix(int bits, int a, int b) => bits != 0 ? a | b : Math.Max(a, b);

    public readonly void Paint(int x0, int x1, int y0, int y1, int z0, int z1)
    {
        for (int plane = X.StartingAt(x0); plane >= 0; plane = SegmentWalk.Next(X, plane, x1))
        {
            int origin = Segments.At(plane, 0, 0);
            for (int row = Y.StartingAt(y0); row >= 0 && plane >= FirstPlane; row = SegmentWalk.Next(Y, row, y1))
            {
                for (int column = Z.StartingAt(z0); column >= 0; column = SegmentWalk.Next(Z, column, z1))
                {
                    Paint(origin + (row * Segments.Columns), column);
                }
            }
        }
    }

    private readonly DeviceSegments Along(int axis, int count) =>
        new() { Values = Tables, First = axis * DeviceSegments.Tables * Stride, Stride = Stride, Count = count };

    // Most paint falls where there is as much already, and a plain read spares the atomic.
    private readonly void Paint(int row, int column)
    {
        if (Bits != 0)
        {
            int at = row + (column >> BitShift), bit = 1 << (column & BitMask);
            if ((Segments.Values[at] & bit) == 0)
            {
                Atomic.Or(ref Segments.Values[at], bit);
            }
        }
        else if (Segments.Values[row + column] < Value)
        {
            Atomic.Max(ref Segments.Values[row + column], Value);
        }
    }
}
