using System.Numerics;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Model;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Mimo;

/// <summary>
/// Simultaneous samples of each antenna's complex amplitude, one instant a row. An antenna is one column of complex numbers,
/// or the two columns <c>re_k</c> and <c>im_k</c> (or <c>i_k</c> and <c>q_k</c>). A column of times is passed over.
/// </summary>
internal static class SignalsFile
{
    private static readonly string[] Clocks = ["t", "ts", "n", "index", "sample"];

    /// <summary>R = mean of a aᴴ, in watts.</summary>
    /// <param name="path">The file.</param>
    /// <param name="powerW">Each signal's mean power. If the list is empty, the samples are in √W.</param>
    public static Complex[,] Read(string path, IReadOnlyList<double> powerW)
    {
        TextTable table = TextTable.Open(path);
        (Column Value, Column? Imaginary)[] antennas = Antennas(table);
        if (antennas.Length is 0 or > CovarianceFile.MostSources)
        {
            throw table.Error(
                $"it has {antennas.Length} signals, where 1 to {CovarianceFile.MostSources} are allowed. Give each antenna a column, and each instant a row.");
        }

        var estimate = new CovarianceEstimate(antennas.Length);
        var amplitudes = new Complex[antennas.Length];
        Column? clock = table.HasHeader ? table.Columns.FirstOrDefault(IsClock) : null;
        foreach (TextRow row in table.Rows())
        {
            if (clock is not null && !row.Text(clock).Any(char.IsDigit))
            {
                throw row.Error($"{clock} holds no time, so the row may be a total or a mean. Keep only the samples.");
            }

            foreach ((int k, (Column value, Column? imaginary)) in antennas.Index())
            {
                amplitudes[k] = imaginary is null ? row.Complex(value) : new Complex(row.Number(value), row.Number(imaginary));
            }

            estimate.Add(amplitudes);
        }

        return (powerW.Count == 0 ? estimate.Mean : AtPowers(estimate.Mean, DriveLists.Expand(powerW, antennas.Length, "--power", 1), table)).ToArray();
    }

    private static Hermitian AtPowers(Hermitian recorded, double[] powerW, TextTable table) => recorded.Weighted([.. powerW.Select((wantedW, k) =>
        wantedW == 0 ? 0
        : recorded[k, k].Real > 0 ? wantedW / recorded[k, k].Real
        : throw table.File.Error($"signal {k + 1} is 0 throughout, so it cannot be scaled to {wantedW} W. Give it a --power of 0."))]);

    private static (Column, Column?)[] Antennas(TextTable table)
    {
        Column? RealPart(int k) => table.Find($"re_{k}", $"real_{k}", $"i_{k}");

        var pairs = new List<(Column, Column?)>();
        for (int k = 1; k <= CovarianceFile.MostSources + 1 && RealPart(k) is { } real; k++)
        {
            pairs.Add((real, table.Require($"im_{k}", $"imag_{k}", $"q_{k}")));
        }

        return pairs.Count > 0
            ? [.. pairs]
            : [.. table.Columns.Where(column => !(table.HasHeader && IsClock(column))).Select(column => (column, (Column?)null))];
    }

    private static bool IsClock(Column column) =>
        column.Title.Length == 0 || Clocks.Contains(column.Name) || column.Name.StartsWith("time", StringComparison.Ordinal);
}
