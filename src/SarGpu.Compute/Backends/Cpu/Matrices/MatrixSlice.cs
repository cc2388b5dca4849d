using System.Numerics;

namespace SarGpu.Compute.Backends.Cpu.Matrices;

/// <summary>A few vectors of a packed matrix. A plane of the table of one slice fits the cache, where that of all N² numbers would not.</summary>
/// <param name="First">The number in the first lane of its first vector.</param>
/// <param name="Step">The numbers from one vector to the next.</param>
/// <param name="Vectors">How many vectors it has.</param>
/// <param name="Lanes">How many lanes of each belong to the matrix.</param>
internal readonly record struct MatrixSlice(int First, int Step, int Vectors, int Lanes)
{
    public static int Width => Vector<float>.Count;

    /// <summary>Square blocks, so that each needs the fields of few sources.</summary>
    public static MatrixSlice[] Blocks(int sources)
    {
        var slices = new List<MatrixSlice>();
        for (int k = 0; k < sources; k += Width)
        {
            for (int l = 0; l < sources; l += Width)
            {
                slices.Add(new MatrixSlice((k * sources) + l, sources, Math.Min(Width, sources - k), Math.Min(Width, sources - l)));
            }
        }

        return [.. slices];
    }

    /// <summary>Runs of consecutive numbers.</summary>
    public static MatrixSlice[] Runs(int numbers)
    {
        var slices = new List<MatrixSlice>();
        for (int first = 0; first < numbers; first += slices[^1].Vectors * Width)
        {
            int left = numbers - first;
            slices.Add(new MatrixSlice(first, Width, Math.Clamp(left / Width, 1, Width), Math.Min(Width, left)));
        }

        return [.. slices];
    }
}
