using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Backends.Cpu.Matrices;

/// <summary>
/// The matrices of fields on a grid that keeps only every few edges. A block's matrix is one product over all of its cells,
/// so a table of blocks costs little more than that arithmetic.
/// </summary>
/// <param name="fields">The cells. They stay the caller's to dispose.</param>
/// <param name="sources">N.</param>
/// <param name="step">The cells along each side of a block.</param>
/// <param name="bufferBytes">The most to read at once, unless one row of blocks is more.</param>
internal sealed unsafe class CoarseCells<T>(ICellMatrices fields, int sources, int step, long bufferBytes) : ICellMatrices
    where T : struct, ISimdLanes<T>
{
    private readonly int panels = ((sources - 1) / Products<T>.Columns) + 1;
    private float[] read = [], left = [], right = [];

    public Grid Grid { get; } = new(Thinned(fields.Grid.X, step), Thinned(fields.Grid.Y, step), Thinned(fields.Grid.Z, step));

    public bool AreFields => false;

    public int FloatsPerCell => sources * sources;

    public float[] Mask => fields.Mask;

    private int MostTerms => 6 * step * step * step;

    public bool Serves(ICellMatrices cells, int cellsAcross) => cells == fields && cellsAcross == step;

    public void Read(Box box, Span<float> values)
    {
        long blockBytes = (long)sizeof(float) * sources * MostTerms;
        Reserve(ref left, (MostTerms * sources) + Products<T>.Columns);
        Reserve(ref right, MostTerms * panels * Products<T>.Columns);
        foreach (Box chunk in new BoxChunks(box, (int)Math.Max(1, bufferBytes / blockBytes)))
        {
            Box cells = CellsOf(chunk);
            int floats = (int)cells.CellCount * fields.FloatsPerCell;
            Reserve(ref read, floats + Products<T>.Columns);
            fields.Read(cells, read.AsSpan(0, floats));
            for (int block = 0; block < chunk.CellCount; block++)
            {
                (int i, int j, int k) = chunk.CellOf(block);
                int terms = Gather(cells, CellsOf(new Box(i, i + 1, j, j + 1, k, k + 1)), Grid.VolumeM3(i, j, k));
                Multiply(terms, values.Slice((int)box.OffsetOf(i, j, k) * FloatsPerCell, FloatsPerCell));
            }
        }
    }

    public void Dispose()
    {
    }

    private static Axis Thinned(Axis axis, int step) => new([.. axis.EdgesM.Where((_, edge) => edge % step == 0 || edge == axis.Count)]);

    // Vectors run past the end of a cell's numbers, so each buffer is asked for with spare room.
    private static void Reserve(ref float[] buffer, int length) => buffer = buffer.Length >= length ? buffer : new float[length];

    private Box CellsOf(Box blocks) => fields.Grid.Bounds.Intersect(
        new Box(blocks.X0 * step, blocks.X1 * step, blocks.Y0 * step, blocks.Y1 * step, blocks.Z0 * step, blocks.Z1 * step));

    /// <summary>Lays out the two factors of a block's product, without its air, and returns the number of terms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Gather(Box cells, Box block, double blockM3)
    {
        int terms = 0, floats = 6 * sources;
        for (int i = block.X0; i < block.X1; i++)
        {
            for (int j = block.Y0; j < block.Y1; j++)
            {
                for (int k = block.Z0; k < block.Z1; k++)
                {
                    ReadOnlySpan<float> cell = read.AsSpan((int)cells.OffsetOf(i, j, k) * floats, floats);
                    if (MemoryMarshal.Cast<float, int>(cell).ContainsAnyExcept(0, int.MinValue))
                    {
                        cell.CopyTo(left.AsSpan(terms * sources));
                        Pair(terms, (float)(fields.Grid.VolumeM3(i, j, k) / blockM3));
                        terms += 6;
                    }
                }
            }
        }

        return terms;
    }

    /// <summary>A packed number is Re e_k (Re e_l + Im e_l) + Im e_k (Im e_l − Re e_l). This fills in the two brackets of one cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pair(int firstTerm, float volumeShare)
    {
        T share = T.Of(volumeShare);
        int columns = Products<T>.Columns;
        fixed (float* from = left, to = right)
        {
            for (int term = firstTerm; term < firstTerm + 6; term += 2)
            {
                for (int l = 0; l < sources; l += T.Count)
                {
                    T re = share * T.Load(from + (term * sources) + l), im = share * T.Load(from + ((term + 1) * sources) + l);
                    float* pair = to + (((l / columns * MostTerms) + term) * columns) + (l % columns);
                    (re + im).Store(pair);
                    (im - re).Store(pair + columns);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(int terms, Span<float> matrix)
    {
        if (terms == 0)
        {
            matrix.Clear();
            return;
        }

        int columns = Products<T>.Columns;
        float* block = stackalloc float[Products<T>.Rows * columns];
        int* starts = stackalloc int[Products<T>.Rows] { 0, 1, 2, 3, 4, 5 };
        fixed (float* rows = left, panel = right)
        {
            for (int l = 0; l < sources; l += columns)
            {
                for (int k = 0; k < sources; k += Products<T>.Rows)
                {
                    int count = Math.Min(Products<T>.Rows, sources - k);
                    Products<T>.Block(rows + k, starts, sources, panel + (l * MostTerms), terms, block);
                    for (int row = 0; row < count; row++)
                    {
                        new Span<float>(block + (row * columns), Math.Min(columns, sources - l)).CopyTo(matrix[(((k + row) * sources) + l)..]);
                    }
                }
            }
        }
    }
}
