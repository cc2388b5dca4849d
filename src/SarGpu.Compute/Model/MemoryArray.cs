namespace SarGpu.Compute.Model;

/// <summary>A quantity held whole in memory, in C order.</summary>
internal sealed class MemoryArray(Grid grid, ReadOnlyMemory<float> cells, int floatsPerCell = 1) : ICellArray
{
    public int FloatsPerCell => floatsPerCell;

    public double Unit { get; init; } = 1;

    public void Read(Box box, Span<float> values)
    {
        ReadOnlySpan<float> all = cells.Span;
        int row = box.Nz * floatsPerCell;
        for (int i = box.X0, at = 0; i < box.X1; i++)
        {
            for (int j = box.Y0; j < box.Y1; j++, at += row)
            {
                all.Slice(checked((int)(grid.IndexOf(i, j, box.Z0) * floatsPerCell)), row).CopyTo(values[at..]);
            }
        }
    }
}

/// <summary>A real quantity that is the same in every cell.</summary>
internal sealed class ConstantArray(float value) : ICellArray
{
    public float Value => value;

    public int FloatsPerCell => 1;

    public void Read(Box box, Span<float> values) => values[..(int)box.CellCount].Fill(value);
}
