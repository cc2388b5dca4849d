using SarGpu.Formats.Text;

namespace SarGpu.Formats.Scans;

/// <summary>
/// What the columns of a scan beside its positions and its SAR state, as if each were a line "title: value".
/// </summary>
internal sealed class OtherColumns
{
    private readonly Column[] columns;
    private readonly string?[] firstCells;
    private readonly (double Least, double Most)[] ranges;

    public OtherColumns(IEnumerable<Column> others)
    {
        columns = [.. others.Where(column => column.Title.Length > 0)];
        firstCells = new string?[columns.Length];
        ranges = [.. columns.Select(_ => (double.PositiveInfinity, double.NegativeInfinity))];
    }

    public IEnumerable<Statement> Statements => columns.Index()
        .Where(column => firstCells[column.Index] is not null)
        .Select(column => Of(column.Item, firstCells[column.Index]!, ranges[column.Index]));

    public void Add(TextRow row)
    {
        for (int n = 0; n < columns.Length; n++)
        {
            string cell = row.Text(columns[n]);
            firstCells[n] ??= cell.Length > 0 ? cell : null;
            if (Numbers.TryReal(cell, out double value) && double.IsFinite(value))
            {
                ranges[n] = (Math.Min(ranges[n].Least, value), Math.Max(ranges[n].Most, value));
            }
        }
    }

    private static Statement Of(Column column, string firstCell, (double Least, double Most) range)
    {
        string where = $"column {column.Index + 1}";
        double largest = -range.Least > range.Most ? range.Least : range.Most;
        return range.Least < range.Most
            ? new Statement(where, $"{column.Title}: {largest}") { Largest = largest }
            : new Statement(where, $"{column.Title}: {firstCell}");
    }
}
