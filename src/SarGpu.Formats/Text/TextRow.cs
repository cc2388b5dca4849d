using System.Numerics;
using System.Runtime.CompilerServices;

namespace SarGpu.Formats.Text;

/// <summary>A row of a <see cref="TextTable"/>. Every error names the file, the line and the column.</summary>
internal readonly struct TextRow(TextTable table, TextLine line, Range[] cells)
{
    public long Line => line.Number;

    public bool IsEmpty(Column column) => Cell(column).IsEmpty;

    public string Text(Column column) => Cells.Text(line.Text.AsSpan(cells[column.Index]));

    /// <summary>Whether the cell holds a real or complex number.</summary>
    public bool IsNumber(Column column) => Numbers.TryComplex(Cell(column), out _);

    /// <summary>A finite number, converted by the column's unit.</summary>
    public double Number(Column column) => NumberOrNaN(column) is var value && double.IsFinite(value) ? value : throw NotA("finite number", column);

    /// <summary>As <see cref="Number"/>, but NaN and infinity pass.</summary>
    public double NumberOrNaN(Column column) =>
        Numbers.TryReal(Unambiguous(column), out double value) ? value * (column.Scale ?? 1) : throw NotA("number", column);

    public int Integer(Column column) =>
        Number(column) is var value && double.IsInteger(value) && Math.Abs(value) <= int.MaxValue ? (int)value : throw NotA("whole number", column);

    /// <summary>A finite complex number such as 0.1-0.2j, converted by the column's unit.</summary>
    public Complex Complex(Column column) => Numbers.TryComplex(Unambiguous(column), out Complex value) && System.Numerics.Complex.IsFinite(value)
        ? value * (column.Scale ?? 1)
        : throw NotA("complex number such as 0.1-0.2j", column);

    /// <summary>As <see cref="Complex"/>, but NaN and infinity pass.</summary>
    public Complex ComplexOrNaN(Column column) => Numbers.TryComplex(Unambiguous(column), out Complex value)
        ? value * (column.Scale ?? 1)
        : throw NotA("complex number such as 0.1-0.2j", column);

    public InputException Error(string message) => table.File.Error(Line, message);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<char> Cell(Column column) => Cells.Unquoted(line.Text.AsSpan(cells[column.Index]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<char> Unambiguous(Column column)
    {
        ReadOnlySpan<char> cell = Cell(column);
        return Numbers.IsAmbiguous(cell, table.Marks) ? throw Ambiguous(column) : cell;
    }

    private InputException Ambiguous(Column column) => Error(
        $"{Spelling.Quote(Cell(column))} in {column} may have a decimal mark or a thousands separator. "
            + "Save the file with decimal points and no thousands separators.");

    private InputException NotA(string kind, Column column) => Error(IsEmpty(column)
        ? $"{column} is empty. Fill it in, or remove the row."
        : $"{Spelling.Quote(Cell(column))} in {column} is not a {kind}. Correct it, or remove the row.");
}
