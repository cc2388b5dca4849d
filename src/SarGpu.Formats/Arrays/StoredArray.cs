using SarGpu.Formats.Files;

namespace SarGpu.Formats.Arrays;

/// <summary>Numbers at even steps: the real or the imaginary parts of an array. Element n lies at <c>Offset + n × ElementBytes</c>.</summary>
internal sealed record NumberRun(IByteSource Source, long Offset, int ElementBytes, NumberType Type)
{
    public NumberRun Skip(long elements) => this with { Offset = Offset + (elements * ElementBytes) };
}

/// <summary>A view of an array of any rank in any container. Making a view reads nothing.</summary>
/// <param name="File">The file that holds it.</param>
/// <param name="Name">Its name there.</param>
/// <param name="Shape">Its size along each dimension.</param>
/// <param name="Strides">Elements between neighbours along each dimension.</param>
/// <param name="Real">The real parts.</param>
/// <param name="Imaginary">The imaginary parts, if it is complex.</param>
internal sealed record StoredArray(InputFile File, string Name, long[] Shape, long[] Strides, NumberRun Real, NumberRun? Imaginary)
{
    public int Rank => Shape.Length;

    public long Count => CountOf(Shape);

    public bool IsComplex => Imaginary is not null;

    /// <summary>Whether at most one dimension is longer than 1.</summary>
    public bool IsVector => Squeezed().Rank <= 1;

    public string ShapeText => Describe(Shape);

    /// <summary>An array stored with its last index fastest.</summary>
    public static StoredArray InCOrder(InputFile file, string name, long[] shape, NumberRun real, NumberRun? imaginary = null) =>
        new(file, name, shape, COrderStrides(shape), real, imaginary);

    /// <summary>An array stored with its first index fastest, as in MATLAB and Fortran.</summary>
    public static StoredArray InFortranOrder(InputFile file, string name, long[] shape, NumberRun real, NumberRun? imaginary = null) =>
        InCOrder(file, name, Backwards(shape), real, imaginary).Reversed();

    public static string Describe(long[] shape) => $"({string.Join(", ", shape)})";

    public static long[] COrderStrides(long[] shape)
    {
        var strides = new long[shape.Length];
        for (int d = shape.Length - 1; d >= 0; d--)
        {
            strides[d] = d == shape.Length - 1 ? 1 : strides[d + 1] * shape[d + 1];
        }

        return strides;
    }

    /// <summary>The number of elements of a declared shape, which is refused past the limits.</summary>
    public static long CheckedCount(InputFile file, string name, long[] shape)
    {
        double bound = 1;
        foreach (long size in shape)
        {
            bound *= size < 0 ? double.PositiveInfinity : Math.Max(size, 1);
        }

        return shape.Length <= ReadLimits.Rank && bound <= ReadLimits.Elements ? CountOf(shape) : throw file.Error(
            $"'{name}' declares the shape {Describe(shape)}, past the limit of {ReadLimits.Rank} dimensions and {ReadLimits.Elements:N0} values. " +
            "Export it again.");
    }

    public InputException Error(string causeAndRemedy) => File.Error($"'{Name}' {causeAndRemedy}");

    /// <summary>One index of one dimension, which is dropped.</summary>
    public StoredArray Slice(int dimension, long index) => this with
    {
        Shape = [.. Shape.AsSpan(0, dimension), .. Shape.AsSpan(dimension + 1)],
        Strides = [.. Strides.AsSpan(0, dimension), .. Strides.AsSpan(dimension + 1)],
        Real = Real.Skip(index * Strides[dimension]),
        Imaginary = Imaginary?.Skip(index * Strides[dimension]),
    };

    /// <summary>The slices along a first dimension that counts sources.</summary>
    public List<StoredArray> PerSource()
    {
        var sources = new List<StoredArray>();
        for (int n = 0; n < Shape[0] && Shape[0] <= ReadLimits.Sources; n++)
        {
            sources.Add(Slice(0, n));
        }

        return sources.Count > 0
            ? sources
            : throw Error($"has {Shape[0]:N0} sources, where there may be 1 to {ReadLimits.Sources}. Check the order of its axes.");
    }

    public StoredArray Reversed() => this with { Shape = Backwards(Shape), Strides = Backwards(Strides) };

    /// <summary>Dimension d of the result is dimension <c>order[d]</c> of this.</summary>
    public StoredArray Permuted(int[] order) =>
        this with { Shape = Array.ConvertAll(order, d => Shape[d]), Strides = Array.ConvertAll(order, d => Strides[d]) };

    /// <summary>Without its dimensions of size 1.</summary>
    public StoredArray Squeezed() => Array.IndexOf(Shape, 1L) is >= 0 and int unit ? Slice(unit, 0).Squeezed() : this;

    /// <summary>With a first dimension of size 1.</summary>
    public StoredArray Nested() => this with { Shape = [1, .. Shape], Strides = [0, .. Strides] };

    /// <summary>A vector as a volume (nx, ny, nz) whose x runs fastest.</summary>
    public StoredArray Unravelled(long nx, long ny, long nz) =>
        this with { Shape = [nx, ny, nz], Strides = [Strides[0], Strides[0] * nx, Strides[0] * nx * ny] };

    /// <summary>This as the real parts of a complex array.</summary>
    public StoredArray WithImaginary(StoredArray imaginary) =>
        Shape.AsSpan().SequenceEqual(imaginary.Shape) && Strides.AsSpan().SequenceEqual(imaginary.Strides) && !IsComplex && !imaginary.IsComplex
            ? this with { Imaginary = imaginary.Real }
            : throw Error(
                $"{ShapeText} and '{imaginary.Name}' {imaginary.ShapeText} are not the real and imaginary parts of one array. Save both alike.");

    /// <summary>A real array as a complex one.</summary>
    public StoredArray WithZeroImaginary() =>
        this with { Imaginary = new NumberRun(new RepeatedBytes([0]), 0, 1, new NumberType(NumberKind.Unsigned, 1)) };

    /// <summary>The complex array whose real and imaginary parts lie along a dimension of size 2.</summary>
    public StoredArray PairedAlong(int dimension) => Slice(dimension, 0).WithImaginary(Slice(dimension, 1));

    /// <summary>The real parts of a scalar or a vector.</summary>
    public double[] ReadVector(int limit = ReadLimits.CellsPerAxis + 1)
    {
        if (!IsVector || Count > limit)
        {
            throw Error($"has the shape {ShapeText}, where a list of at most {limit:N0} numbers is expected. Check the file's layout.");
        }

        var values = new double[Count];
        ReadRange(0, values);
        return values;
    }

    /// <summary>The real parts of a stretch of a vector.</summary>
    public void ReadRange(long first, Span<double> values)
    {
        long stride = Squeezed().Strides is [long only] ? only : 1;
        BlockReader.Read(Real.Skip(first * stride), [new(1, 0, 0), new(1, 0, 0), new(values.Length, stride, 1)], values, 1);
    }

    /// <summary>The real parts of a vector of any length, a few at a time.</summary>
    public IEnumerable<double> Values()
    {
        var buffer = new double[Math.Min(Count, 1 << 13)];
        for (long first = 0; first < Count; first += buffer.Length)
        {
            int count = (int)Math.Min(buffer.Length, Count - first);
            ReadRange(first, buffer.AsSpan(0, count));
            for (int n = 0; n < count; n++)
            {
                yield return buffer[n];
            }
        }
    }

    private static long CountOf(long[] shape)
    {
        long count = 1;
        foreach (long size in shape)
        {
            count *= size;
        }

        return count;
    }

    private static long[] Backwards(long[] values)
    {
        long[] copy = [.. values];
        Array.Reverse(copy);
        return copy;
    }
}
