using System.Numerics;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Model;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Mimo;

/// <summary>A channel: for each receiving antenna one row h of N complex numbers, as text or as an array. That antenna sees hᴴa.</summary>
internal static class ChannelFile
{
    public const int MostRows = 4 * CubeMatrices.MostSources;

    private static readonly string[] Names = ["H", "channel"];

    public static Complex[][] Read(string path, int sources, ICollection<Warning> warnings) => ComplexArray.ReadEither(
        path,
        (input, file) => PrecoderArray.Read(input, file, Names, sources, warnings) is { Count: <= MostRows } found && found[0].Layers is null
            ? [.. found.Select(row => row.Amplitudes())]
            : throw input.Error($"a channel is an array (receiving antennas, {sources}) of up to {MostRows} rows. Save one such by itself."),
        () => ReadText(TextTable.Open(path), sources));

    private static Complex[][] ReadText(TextTable table, int sources)
    {
        var columns = new WeightColumns(table, realsAreWeights: true);
        Complex[][] rows = [.. table.Rows(MostRows).Select(columns.Read).Select(row => new Excitation("", row.PowerW, row.PhaseDeg).Amplitudes())];

        // NumPy and MATLAB write a vector as a column.
        return columns.Sources == sources ? rows
            : columns.Sources == 1 && rows.Length == sources ? [[.. rows.Select(row => row[0])]]
            : throw table.Error(
                $"the channel has {columns.Sources} numbers in a row, but the inputs hold {sources} sources. "
                + "Give one complex number for each, such as 0.1-0.2j.");
    }
}
