using ILGPU;

namespace SarGpu.Kernels;

/// <summary>A box within a larger array, whose floats are numbered as if it stood alone.</summary>
internal struct DeviceBox
{
    /// <summary>The whole array, from the box's first cell on.</summary>
    public ArrayView<float> Values;

    /// <summary>The rows in a plane and the floats in a row: of the box, and of the whole array. All 0 if they are the same.</summary>
    public int Rows, RowLength, WholeRows, WholeRowLength;

    /// <summary>Where one of its floats lies in <see cref="Values"/>.</summary>
    public readonly int At(int index)
    {
        if (Rows == 0)
        {
            return index;
        }

        int row = index / RowLength, plane = row / Rows;
        return (((plane * WholeRows) + row - (plane * Rows)) * WholeRowLength) + index - (row * RowLength);
    }
}

internal struct BoxViews
{
    public DeviceBox From;
    public ArrayView<float> To;
}

internal static class BoxKernels
{
    /// <summary>Copies a box out of an array, with a thread for each float.</summary>
    public static void CutOut(Index1D index, BoxViews a) => a.To[index] = a.From.Values[a.From.At(index)];
}
