using System.Globalization;
using SarGpu.Compute.Model;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Mimo;

/// <summary>The doubts about the inputs of some matrices, as their file keeps them: a code, a factor and the text on one line.</summary>
internal static class MatrixRemarks
{
    public static string[] Lines(IEnumerable<Warning> doubts) =>
        [.. doubts.Select(doubt => FormattableString.Invariant($"{doubt.CodeName} {doubt.DoubtFactor:R} {doubt.Text.ReplaceLineEndings(" ")}"))];

    /// <summary>A line that this program cannot read, as from a later one, is still a doubt.</summary>
    public static Warning[] Doubts(IEnumerable<string> lines) =>
    [
        .. lines.Select(Spelling.Printable).Select(line =>
            line.Split(' ', 3) is [var name, var number, var text] && Warning.CodeNamed(name) is { } code
            && double.TryParse(number, CultureInfo.InvariantCulture, out double factor) && factor >= 1
                ? new Warning(code, text) { DoubtFactor = factor }
                : new Warning(WarningCode.MatricesUnstated, line) { DoubtFactor = double.PositiveInfinity }),
    ];
}
