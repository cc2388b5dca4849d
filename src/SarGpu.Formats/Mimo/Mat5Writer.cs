using System.Numerics;
using System.Text;
using SarGpu.Formats.Files;

namespace SarGpu.Formats.Mimo;

/// <summary>Writes plain arrays as an uncompressed MAT v5 file, which MATLAB, Octave and SciPy all read. An empty array is left out.</summary>
internal sealed class Mat5Writer
{
    private const int Int8 = 1, Int32 = 5, UInt32 = 6, Double = 9, Matrix = 14;
    private const int DoubleClass = 6, Int32Class = 12, ComplexFlag = 0x800;

    private readonly List<Variable> variables = [];

    /// <param name="name">The variable.</param>
    /// <param name="shape">Its dimensions.</param>
    /// <param name="element">Each element by its place, with the first index fastest.</param>
    public void AddComplex(string name, int[] shape, Func<int, Complex> element) =>
        variables.Add(new(name, shape, DoubleClass | ComplexFlag, [(to, at) => to.Write(element(at).Real), (to, at) => to.Write(element(at).Imaginary)]));

    public void AddReals(string name, double[] values, int rows = 1) =>
        variables.Add(new(name, [rows, values.Length / rows], DoubleClass, [(to, at) => to.Write(values[at])]));

    public void AddIntegers(string name, int[] values) => variables.Add(new(name, [values.Length, 1], Int32Class, [(to, at) => to.Write(values[at])]));

    public void Write(OutputFile file)
    {
        if (variables.Find(variable => variable.Bytes > int.MaxValue) is { } large)
        {
            throw new InputException($"{file.Path}: '{large.Name}' is past the 2 GB that this format holds. Write HDF5, or choose a larger --margin.");
        }

        file.Write(stream =>
        {
            using var to = new BinaryWriter(new BufferedStream(stream), Encoding.ASCII, leaveOpen: true);
            to.Write(Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file, written by SarGpu. SAR = a' * Q * a, with a in sqrt(W).".PadRight(116)));
            to.Write(0L);
            to.Write("\0\u0001IM"u8);
            variables.FindAll(variable => variable.Count > 0).ForEach(variable => Write(to, variable));
        });
    }

    private static long Padded(long bytes) => 8 + ((bytes + 7) & ~7L);

    private static void Write(BinaryWriter to, Variable variable)
    {
        void Element(int type, int count, int size, Action<BinaryWriter, int> write)
        {
            to.Write(type);
            to.Write(count * size);
            for (int at = 0; at < count; at++)
            {
                write(to, at);
            }

            to.Write(new byte[-(count * size) & 7]);
        }

        to.Write(Matrix);
        to.Write((int)variable.Bytes);
        Element(UInt32, 2, sizeof(int), (_, at) => to.Write(at == 0 ? variable.Flags : 0));
        Element(Int32, variable.Shape.Length, sizeof(int), (_, at) => to.Write(variable.Shape[at]));
        Element(Int8, variable.Name.Length, 1, (_, at) => to.Write((byte)variable.Name[at]));
        Array.ForEach(variable.Parts, part => Element(variable.Flags == Int32Class ? Int32 : Double, (int)variable.Count, variable.Size, part));
    }

    private sealed record Variable(string Name, int[] Shape, int Flags, Action<BinaryWriter, int>[] Parts)
    {
        public long Count => Shape.Aggregate(1L, (count, size) => count * size);

        public int Size => Flags == Int32Class ? sizeof(int) : sizeof(double);

        public long Bytes => Padded(8) + Padded(sizeof(int) * Shape.Length) + Padded(Name.Length) + (Parts.Length * Padded(Count * Size));
    }
}
