using System.Numerics;
using System.Runtime.InteropServices;
using SarGpu.Compute.Model;

namespace SarGpu.Formats.Arrays;

/// <summary>A stored volume (nx, ny, nz), read without a cache. Single-precision rows go from the file straight into the caller's span.</summary>
internal sealed class StoredCells : ICellArray
{
    // A double within 2^±90 leaves a float 100 dB of room on either side.
    private const int SafeExponent = 90;

    private readonly StoredArray array;
    private readonly double scale;
    private readonly bool isSingle, isVerbatim;
    private double unit;

    /// <param name="array">Of rank 3.</param>
    /// <param name="scale">The SI value of a stored 1.</param>
    public StoredCells(StoredArray array, double scale)
    {
        (this.array, this.scale) = (array, scale);
        NumberRun real = array.Real;
        isSingle = scale == 1 && real.Type == NumberType.Single
            && (array.Imaginary is null || array.Imaginary == real with { Offset = real.Offset + sizeof(float) });
        isVerbatim = isSingle && real.Source is not IChunkedSource && array.Strides[2] == 1 && real.ElementBytes == FloatsPerCell * sizeof(float);
        unit = real.Type.ExceedsSingleRange || array.Imaginary?.Type.ExceedsSingleRange == true ? 0 : 1;
    }

    public int FloatsPerCell => array.IsComplex ? 2 : 1;

    public double Unit => unit != 0 ? unit : unit = FindUnit();

    /// <summary>The volume as cells, behind a transposing cache where x runs faster than z.</summary>
    public static ICellArray Open(StoredArray array, CacheBudget caches, double scale = 1)
    {
        var cells = new StoredCells(array, scale);
        bool isSlabbed = array.Shape[0] > 1 && array.Strides[0] < array.Strides[2];
        (int planes, int rows) = isSlabbed ? (SlabCells.MaxPlanes, SlabCells.MaxRows) : (1, 1);
        (array.Real.Source as IChunkedSource)?.Expect(array, planes, rows);
        if (array.Imaginary?.Source != array.Real.Source)
        {
            (array.Imaginary?.Source as IChunkedSource)?.Expect(array, planes, rows);
        }

        return isSlabbed ? new SlabCells(cells, new Box(0, (int)array.Shape[0], 0, (int)array.Shape[1], 0, (int)array.Shape[2]), caches) : cells;
    }

    public void Read(Box box, Span<float> values)
    {
        if (box.IsEmpty)
        {
            return;
        }

        if (isVerbatim)
        {
            ReadVerbatim(box, MemoryMarshal.AsBytes(values));
        }
        else if (isSingle && array.IsComplex && array.Real.ElementBytes >= sizeof(long))
        {
            ReadRun(array.Real with { Type = NumberType.Word }, box, MemoryMarshal.Cast<float, long>(values), perCell: 1, factor: 1);
        }
        else
        {
            ReadConverted(box, values, scale / Unit);
        }
    }

    private long ElementOf(int i, int j, int k) => (i * array.Strides[0]) + (j * array.Strides[1]) + (k * array.Strides[2]);

    private void ReadVerbatim(Box box, Span<byte> bytes)
    {
        NumberRun run = array.Real;
        int length = box.Ny * box.Nz * run.ElementBytes;
        for (int i = box.X0; i < box.X1; i++, bytes = bytes[length..])
        {
            BlockReader.Copy(run.Skip(ElementOf(i, box.Y0, box.Z0)), array.Strides[1], box.Nz, bytes[..length]);
        }
    }

    private void ReadConverted<TValue>(Box box, Span<TValue> values, double factor)
        where TValue : struct, INumberBase<TValue>
    {
        ReadRun(array.Real, box, values, FloatsPerCell, factor);
        if (array.Imaginary is { } imaginary)
        {
            ReadRun(imaginary, box, values[1..], FloatsPerCell, factor);
        }
    }

    private void ReadRun<TValue>(NumberRun run, Box box, Span<TValue> values, int perCell, double factor)
        where TValue : struct, INumberBase<TValue>
    {
        long[] strides = array.Strides;
        Span<BlockAxis> axes =
            [new(box.Nx, strides[0], box.Ny * box.Nz * perCell), new(box.Ny, strides[1], box.Nz * perCell), new(box.Nz, strides[2], perCell)];
        BlockReader.Read(run.Skip(ElementOf(box.X0, box.Y0, box.Z0)), axes, values, factor);
    }

    /// <summary>
    /// 1 as soon as any value is safe in a float; otherwise the power of two at the largest. Rows are read in the file's order, from the
    /// middle.
    /// </summary>
    private double FindUnit()
    {
        (int nx, int ny, int nz) = ((int)array.Shape[0], (int)array.Shape[1], (int)array.Shape[2]);
        bool alongZ = array.Strides[2] <= array.Strides[0];
        var row = new double[(alongZ ? nz : nx) * FloatsPerCell];
        long rows = (long)ny * (alongZ ? nx : nz);
        int largest = int.MinValue;
        for (long n = 0; n < rows; n++)
        {
            (long outer, long j) = Math.DivRem((n + (rows / 2)) % rows, ny);
            (int o, int y) = ((int)outer, (int)j);
            ReadConverted<double>(alongZ ? new Box(o, o + 1, y, y + 1, 0, nz) : new Box(0, nx, y, y + 1, o, o + 1), row, scale);
            foreach (double value in row)
            {
                int exponent = double.IsNormal(value) ? Math.ILogB(value) : int.MinValue;
                if (exponent is >= -SafeExponent and <= SafeExponent)
                {
                    return 1;
                }

                largest = Math.Max(largest, exponent);
            }
        }

        return largest == int.MinValue ? 1 : Math.ScaleB(1, largest);
    }
}
