using System.Numerics;
using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Formats.Files;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Mimo;

/// <summary>R in watts as N rows of N complex numbers, as text or as an array. A header and a first column of names are passed over.</summary>
internal static class CovarianceFile
{
    public const int MostSources = 256;

    /// <summary>A square matrix; a scene checks that it can be the covariance of its sources.</summary>
    public static Complex[,] Read(string path) =>
        ComplexArray.ReadEither(path, (input, file) => ComplexArray.Square(input, file, ["R", "covariance"], MostSources), () => ReadText(path));

    public static void Write(OutputFile file, Hermitian covarianceW)
    {
        static string Entry(Complex value) => FormattableString.Invariant($"{value.Real:R}{(value.Imaginary < 0 ? '-' : '+')}{Math.Abs(value.Imaginary):R}j");

        IEnumerable<int> sources = Enumerable.Range(0, covarianceW.Order);
        file.WriteText(string.Concat(sources.Select(k => string.Join(',', sources.Select(l => Entry(covarianceW[k, l]))) + "\n")));
        file.Commit();
    }

    private static Complex[,] ReadText(string path)
    {
        TextTable table = TextTable.Open(path);
        List<TextRow> rows = [.. table.Rows(MostSources)];
        bool isLabelled = table.Columns.Count == rows.Count + 1
            && ((table.HasHeader && table.Columns[0].Title.Length == 0) || !rows.Exists(row => row.IsNumber(table.Columns[0])));
        Column[] columns = [.. table.Columns.Skip(isLabelled ? 1 : 0)];
        if (columns.Length != rows.Count)
        {
            throw table.File.Error(
                $"the covariance has {rows.Count} rows of {columns.Length} numbers. "
                + "Give one row and one column for each source, with numbers such as 0.1-0.2j.");
        }

        var covarianceW = new Complex[rows.Count, rows.Count];
        for (int l = 0; l < rows.Count; l++)
        {
            Column column = columns[l] with { Scale = ScaleOf(table, columns[l]) };
            for (int k = 0; k < rows.Count; k++)
            {
                covarianceW[k, l] = rows[k].Complex(column);
            }
        }

        return covarianceW;
    }

    private static double ScaleOf(TextTable table, Column column) => column.Unit is null or "" or "-"
        ? 1
        : Units.PowerW.ScaleOf(column.Unit) ?? throw table.Error($"the unit of {column} is not one of {Units.PowerW}. Give R in watts.");
}
