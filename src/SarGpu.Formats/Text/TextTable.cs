namespace SarGpu.Formats.Text;

/// <summary>
/// A table of numbers as people save it: any encoding, separator and decimal mark, with or without a header, under titles and between empty rows.
/// Rows stream, so its size is not limited by memory.
/// </summary>
internal sealed class TextTable
{
    public const int MaxColumns = 4096;

    /// <summary>The layout is told from this many lines, so the rows must start within them.</summary>
    private const int SampleLines = 256;

    private readonly TableLayout layout;

    private TextTable(TextFile file, TableLayout layout, List<TextLine> sample)
    {
        File = file;
        this.layout = layout;
        Width = layout.Header?.Length ?? layout.Filled.Length;
        Titles = sample.FindAll(line => line.Number < layout.HeaderLine);
        Columns = [.. Enumerable.Range(0, Width)
            .Select(i => new Column(i, layout.Header?[i] ?? ""))
            .Where(column => column.Title.Length > 0 || (column.Index < layout.Filled.Length && layout.Filled[column.Index]))];
    }

    private TextTable(TextTable other, IReadOnlyList<Column> columns) =>
        (File, layout, Width, Titles, Columns) = (other.File, other.layout, other.Width, other.Titles, columns);

    public TextFile File { get; }

    public bool HasHeader => layout.Header is not null;

    /// <summary>The lines above the header, or above the first row when there is none.</summary>
    public IReadOnlyList<TextLine> Titles { get; }

    /// <summary>The columns from left to right, without those that are wholly empty.</summary>
    public IReadOnlyList<Column> Columns { get; }

    internal int Width { get; }

    internal DecimalMarks Marks => layout.Marks;

    public static TextTable Open(string path) => Open(TextFile.Open(path));

    public static TextTable Open(TextFile file)
    {
        List<TextLine> sample = [];
        long length = 0;
        foreach (TextLine line in Cells.Records(file).TakeWhile(_ => sample.Count < SampleLines && length < TextFile.MaxLineLength))
        {
            sample.Add(line);
            length += line.Text.Length;
        }

        TableLayout layout = TableLayout.Of(sample) ?? throw file.Error(sample.Count == 0
            ? "the file is empty. Save or export it again."
            : $"there are no rows of numbers{(sample.Count < SampleLines ? "" : $" in its first {SampleLines} lines")}. "
                + "Check that it is the right file, and whole.");
        return Math.Max(layout.Filled.Length, layout.Header?.Length ?? 0) <= MaxColumns
            ? new TextTable(file, layout, sample)
            : throw file.Error(
                layout.HeaderLine, $"the table has more than the limit of {MaxColumns} columns. Put each record in a row, not in a column.");
    }

    /// <summary>The same table with only some of its columns, or with other titles for them.</summary>
    public TextTable WithColumns(IReadOnlyList<Column> columns) => new(this, columns);

    /// <summary>The column with one of these names, in any case and punctuation; null when there is none.</summary>
    public Column? Find(params string[] names) => Only(names, Columns.Where(column => names.Any(name => Spelling.Key(name) == column.Name)));

    /// <summary>The column of a quantity, whose header may name a unit: "X [mm]", "x (m)", "x_mm". It is read in the first of the units.</summary>
    public Column? Find(Units units, params string[] names) =>
        Only(names, Columns.Select(column =>
            names.Select(name => Match(column, Spelling.Key(name), units)).FirstOrDefault(match => match is not null)).OfType<Column>());

    public Column Require(params string[] names) => Find(names) ?? throw Missing(names[0]);

    public Column Require(Units units, params string[] names) => Find(units, names) ?? throw Missing(names[0]);

    /// <summary>The rows in order, read anew on each call.</summary>
    /// <param name="limit">The most rows that this kind of table may have.</param>
    public IEnumerable<TextRow> Rows(long limit = long.MaxValue)
    {
        long count = 0;
        foreach (TextLine line in Cells.Records(File))
        {
            if (line.Number < layout.FirstRowLine || TableLayout.IsComment(line.Text))
            {
                continue;
            }

            var cells = new Range[Width];
            int found = Cells.Split(line.Text, layout.Separator, cells);
            if (found > Width || (found < Width && layout.Separator == ' '))
            {
                string hint = layout.Separator == ','
                    ? " With decimal commas, separate the columns by semicolons or tabs."
                    : " Give every row one value for each column.";
                throw File.Error(line.Number, $"the row has {found} cells, but {(HasHeader ? "the header has" : "the other rows have")} {Width}.{hint}");
            }

            yield return ++count <= limit
                ? new TextRow(this, line, cells)
                : throw File.Error(line.Number, $"the table has more than the limit of {limit} rows. Split it, or thin it out.");
        }
    }

    /// <summary>An error that names the file and the line of the header.</summary>
    public InputException Error(string message) => File.Error(layout.HeaderLine, message);

    private Column? Match(Column column, string name, Units units)
    {
        string key = column.Name;
        double? suffix = key.StartsWith(name, StringComparison.Ordinal) ? units.ScaleOf(key[name.Length..]) : null;
        if (key != name && suffix is null)
        {
            return null;
        }

        double? bracket = column.Unit is null or "" or "-" ? suffix
            : units.ScaleOf(column.Unit) ?? throw Error($"the unit of {column} is not one of {units}. Convert the column to one of them.");
        return suffix is null || suffix == bracket
            ? column with { Scale = bracket }
            : throw Error($"{column} names two different units. Keep the right one.");
    }

    private Column? Only(string[] names, IEnumerable<Column> matches) => matches.ToList() switch
    {
        [] => null,
        [var only] => only,
        var several => throw Error($"{several[0]} and {several[1]} could both be \"{names[0]}\". Remove or rename one."),
    };

    private InputException Missing(string name) => Error(HasHeader
        ? $"there is no column \"{name}\" among {string.Join(", ", Columns.Take(12).Select(column => Spelling.Quote(column.Title)))}. "
            + "Add it, or correct the header."
        : $"there is no header above the first row, so the column \"{name}\" cannot be found. "
            + $"Add a line with one name for each of the {Columns.Count} columns.");
}
