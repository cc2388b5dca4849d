using System.Numerics;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Containers;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Mimo;

/// <summary>
/// Simultaneous samples of each antenna's complex amplitude, one instant a row. An antenna is one column of complex numbers,
/// or the two columns <c>re_k</c> and <c>im_k</c> (or <c>i_k</c> and <c>q_k</c>). A column of times is passed over.
/// A NumPy, MATLAB or HDF5 file holds them as one array.
/// </summary>
internal static class SignalsFile
{
    private const int Stretch = 2048;

    private static readonly string[] Clocks = ["t", "ts", "n", "index", "sample"], ArrayNames = ["signals", "samples", "x", "iq", "tx"];

    /// <summary>R = mean of a aᴴ, in watts.</summary>
    /// <param name="path">The file.</param>
    /// <param name="powerW">Each signal's mean power. If the list is empty, the samples are in √W.</param>
    public static Complex[,] Read(string path, IReadOnlyList<double> powerW)
    {
        Hermitian recorded = ComplexArray.ReadEither(path, ReadArray, () => ReadText(TextTable.Open(path)));
        return (powerW.Count == 0 ? recorded : AtPowers(recorded, DriveLists.Expand(powerW, recorded.Order, "--power", 1), path)).ToArray();
    }

    /// <summary>A recording is longer than it is wide, so the shorter dimension counts the antennas. It is read a stretch at a time.</summary>
    private static Hermitian ReadArray(OpenFile input, ArrayFile file)
    {
        StoredArray stored = ComplexArray.Choose(input, file, ArrayNames, shape => shape.Count(size => size > 1) == 2).Open();
        StoredArray samples = stored.Squeezed() is { Rank: 2 } table ? table.Shape[0] >= table.Shape[1] ? table : table.Reversed()
            : stored.Rank == 2 && stored.Shape[0] == 1 && stored.Shape[1] <= CovarianceFile.MostSources ? stored
            : stored.Squeezed().Nested().Reversed();
        if (samples.Shape is not [var instants, <= CovarianceFile.MostSources and var antennas])
        {
            throw stored.Error($"has the shape {stored.ShapeText}. Give (instants, antennas), for up to {CovarianceFile.MostSources} antennas.");
        }

        var estimate = new CovarianceEstimate((int)antennas);
        double[] real = new double[Stretch], imaginary = new double[Stretch];
        var amplitudes = new Complex[Stretch * antennas];
        for (long first = 0; first < instants; first += Stretch)
        {
            int count = (int)Math.Min(Stretch, instants - first);
            for (int k = 0; k < antennas; k++)
            {
                StoredArray signal = samples.Slice(1, k);
                signal.ReadRange(first, real.AsSpan(0, count));
                (signal.Imaginary is { } part ? signal with { Real = part } : null)?.ReadRange(first, imaginary.AsSpan(0, count));
                for (int n = 0; n < count; n++)
                {
                    amplitudes[(n * antennas) + k] = new Complex(real[n], imaginary[n]);
                }
            }

            for (int n = 0; n < count; n++)
            {
                estimate.Add(amplitudes.AsSpan(n * (int)antennas, (int)antennas));
            }
        }

        return double.IsFinite(estimate.Mean.Trace) ? estimate.Mean : throw stored.Error("holds NaN or infinity. Export it again.");
    }

    private static Hermitian ReadText(TextTable table)
    {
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

        return estimate.Mean;
    }

    private static Hermitian AtPowers(Hermitian recorded, double[] powerW, string path) => recorded.Weighted([.. powerW.Select((wantedW, k) =>
        wantedW == 0 ? 0
        : recorded[k, k].Real > 0 ? wantedW / recorded[k, k].Real
        : throw new InputException($"{path}: signal {k + 1} is 0 throughout, so it cannot be scaled to {wantedW} W. Give it a --power of 0."))]);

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
