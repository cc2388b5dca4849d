using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PureHDF;
using SarGpu.Compute.Model;
using SarGpu.Formats.Files;
using SarGpu.Formats.Hdf5;

namespace SarGpu.Formats.Writing;

/// <summary>A complex number as h5py stores it: a compound of <c>r</c> and <c>i</c>.</summary>
[StructLayout(LayoutKind.Sequential)]
internal struct StoredComplex<T>(T real, T imaginary)
    where T : unmanaged
{
    public T R = real;
    public T I = imaginary;
}

/// <summary>
/// An HDF5 output of any size. Describe it with <see cref="SetAttribute"/>, <see cref="Add"/> and <see cref="Declare"/>, call <see cref="Begin"/>, fill the
/// declared arrays from any thread in any order, and <see cref="Commit"/>. PureHDF writes the structure; the arrays are contiguous and written by position.
/// </summary>
internal sealed class Hdf5Output(OutputFile file)
{
    private readonly H5File root = [];
    private readonly Dictionary<string, OutputArray> arrays = [];

    /// <param name="path">The group or dataset; "" is the root. A group is made if need be.</param>
    /// <param name="name">The attribute.</param>
    /// <param name="value">A number, a string, or an array of either, under 64 KiB (4,000 strings).</param>
    public void SetAttribute(string path, string name, object value) => Find(path).Attributes[name] = value;

    /// <summary>A dataset that is known now: a scalar, or an array of any rank.</summary>
    public void Add(string path, object values) => Place(path, new H5Dataset(values));

    /// <summary>A dataset that is filled after <see cref="Begin"/>. What is never written reads as 0.</summary>
    public OutputArray Declare<T>(string path, params long[] shape)
        where T : unmanaged
    {
        Place(path, new H5Dataset<T[]>(Array.ConvertAll(shape, size => (ulong)size)));
        return arrays[path] = new OutputArray(file, shape, Unsafe.SizeOf<T>());
    }

    public void Begin()
    {
        file.RequireSpace(arrays.Values.Sum(array => array.Bytes));
        WriteStructure((array, address) => array.Address = address);
    }

    /// <summary>Adds a new group of attributes after <see cref="Begin"/>, for results that are known only at the end.</summary>
    public void AppendGroup(string name, IReadOnlyDictionary<string, object> attributes)
    {
        // The last member of the root is laid out after everything else, so writing the structure again moves no array.
        root.Add(name, new H5Group { Attributes = new Dictionary<string, object>(attributes) });
        WriteStructure((array, address) => ArgumentOutOfRangeException.ThrowIfNotEqual(address, array.Address));
    }

    public void Commit() => file.Commit();

    private void WriteStructure(Action<OutputArray, long> placed)
    {
        var options = new H5WriteOptions(FieldNameMapper: field => field.Name.ToLowerInvariant());
        file.Write(stream =>
        {
            stream.Position = 0;
            root.Write(stream, options);
        });
        using var written = H5File.Open(new ByteStream(file, 0, file.Length));
        foreach ((string path, OutputArray array) in arrays)
        {
            placed(array, PureHdfInternals.Address(written.Dataset(path)));
        }
    }

    private void Place(string path, H5Dataset dataset)
    {
        int slash = path.LastIndexOf('/');
        ((H5Group)Find(path[..Math.Max(slash, 0)])).Add(path[(slash + 1)..], dataset);
    }

    private H5Object Find(string path)
    {
        H5Object node = root;
        foreach (string name in path.Split('/', StringSplitOptions.RemoveEmptyEntries))
        {
            var group = (H5Group)node;
            node = (H5Object)(group.TryGetValue(name, out object? member) ? member : group[name] = new H5Group());
        }

        return node;
    }
}

/// <summary>A contiguous dataset that several threads may write at once.</summary>
internal sealed class OutputArray(OutputFile file, long[] shape, int elementBytes)
{
    public long Bytes { get; } = shape.Aggregate((long)elementBytes, (product, size) => product * size);

    /// <summary>Set by <see cref="Hdf5Output.Begin"/>.</summary>
    public long Address { get; set; } = -1;

    /// <summary>Writes whole elements from the given one on, in C order. Complex elements may be passed as pairs of reals.</summary>
    public void Write<T>(long firstElement, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(values);
        if (Address < 0 || firstElement < 0 || (firstElement * elementBytes) + bytes.Length > Bytes)
        {
            throw new InvalidOperationException("The write lies outside the dataset, or comes before Begin.");
        }

        file.Write(Address + (firstElement * elementBytes), bytes);
    }

    /// <summary>Writes a box of the last three dimensions.</summary>
    /// <param name="volume">The index over the dimensions before those, in C order; 0 when there are none.</param>
    /// <param name="box">The cells.</param>
    /// <param name="values">Their values.</param>
    public void Write<T>(long volume, Box box, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(values);
        (long nx, long ny, long nz) = (shape[^3], shape[^2], shape[^1]);
        int rows = box.Nz == nz ? box.Ny : 1, length = rows * box.Nz * elementBytes;
        for (int i = box.X0; i < box.X1 && !box.IsEmpty; i++)
        {
            for (int j = box.Y0; j < box.Y1; j += rows)
            {
                Write((((((volume * nx) + i) * ny) + j) * nz) + box.Z0, bytes[..length]);
                bytes = bytes[length..];
            }
        }
    }
}
