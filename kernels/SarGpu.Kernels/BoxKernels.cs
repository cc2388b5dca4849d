using ILGPU;

namespace SarGpu.Kernels;

internal struct BoxViews
{
    /// <summary>A whole array, from the box's first cell on.</summary>
    public ArrayView<float> From;

    public ArrayView<float> To;

    /// <summary>The rows in a plane and the floats in a row: of the box, and of the whole array.</summary>
    public int Rows, RowLength, FromRows, FromRowLength;
}

internal static class BoxKernels
{
    /// <summary>Copies a box out of an array, with a thread for each float.</summary>
    public static void CutOut(Index1D index, BoxViews a)
    {
        int row = index / a.RowLength, plane = row / a.Rows;
        int fromRow = (plane * a.FromRows) + row - (plane * a.Rows);
        a.To[index] = a.From[(fromRow * a.FromRowLength) + index - (row * a.RowLength)];
    }
}
