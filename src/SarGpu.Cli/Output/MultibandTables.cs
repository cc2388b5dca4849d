using SarGpu.Compute.Multiband;
using static SarGpu.Cli.Output.ScanOutput;

namespace SarGpu.Cli.Output;

internal static class MultibandTables
{
    public static void Print(Printer printer, AssessedStudy result)
    {
        ConditionResult governing = result.Governing;
        string sar = $"{Printer.Number(result.MassKg * 1000)} g SAR (W/kg)";
        if (result.Conditions.Count > 1)
        {
            printer.Table(
                ["Condition", "Method 1", "Method 2", "Method 3", "Method 4", ""], result.Conditions.Select(condition => Row(condition, governing)));
            printer.Line($"Governing condition: {governing.Name}");
        }

        printer.Table(["Band", "Channel", sar, "From", "Cube at x, y (mm)"], governing.Bands.Select(Row));
        printer.Table(["Method", sar, ""], governing.Methods.Select(Row));
        printer.Facts(("Result", $"{Sar(governing.Deciding!.SarWKg)} W/kg by method {governing.Deciding.Method}, "
            + $"the most exact that applies (rules {result.Rules.Name})"));
        printer.Verdict(result.Verdict);
        IEnumerable<string> grid = governing.ProposedGrid is { } proposed ? [$"For method 4, scan each band over {proposed}."] : [];
        List(printer, "Provisional, until these are measured:", result.Outstanding);
        List(printer, "Notes:", [.. grid, .. result.Notes]);
    }

    private static string[] Row(ConditionResult condition, ConditionResult governing) =>
    [
        condition.Name,
        .. condition.Methods.Select(method => Sar(method.SarWKg)),
        ReferenceEquals(condition, governing) ? "governs"
            : condition.IsScreenedOut ? "screened out by fast SAR"
            : condition.Deciding is null or { IsFast: true } ? "needs zoom scans"
            : "",
    ];

    private static string[] Row(BandResult band) =>
    [
        band.Name,
        band.Test.Channel,
        Sar(band.Peak?.SarWKg),
        band.Peak?.SourceText ?? "",
        band.Peak?.Cube is { } cube ? Place(cube.XMm, cube.YMm) : "",
    ];

    private static string[] Row(MethodResult method) => [$"Method {method.Method}, {method.Title}", Sar(method.SarWKg), Remark(method)];

    private static string Remark(MethodResult method) =>
        !method.IsApplicable ? $"Not applicable. {method.Reason}"
        : method.MissingChannels.Count > 0 ? $"{method.Reason}\nCalls for more channels: {MissingChannel.Describe(method.MissingChannels)}."
        : method.Reason;

    private static void List(Printer printer, string heading, IReadOnlyList<string> items)
    {
        if (items.Count > 0)
        {
            printer.Line($"\n{heading}\n{string.Join('\n', items.Select(item => $"- {item}"))}");
        }
    }
}
