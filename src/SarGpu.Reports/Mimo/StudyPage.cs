using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Studies;
using SarGpu.Compute.Model;
using SarGpu.Reports.Drawing;
using SarGpu.Reports.Page;
using SarGpu.Reports.Volumes;
using SarGpu.Views;

namespace SarGpu.Reports.Mimo;

/// <summary>The parts that the reports of the MIMO studies share.</summary>
internal sealed record StudyPage(Job Job, StudyResult Result, ReportContent Content)
{
    public StudyFacts Facts => Result.Facts;

    /// <summary>Through the peaks of the worst drives, where there are fields to draw.</summary>
    public IEnumerable<Picture> Slices => Content.Maps.Select(Picture.Of);

    public static Headline Headline(string label, Excitation drive, double sarWKg, string note) =>
        new($"{label}, at {Words.Number(drive.PowerW.Sum(), 4)} W in all", sarWKg, note);

    /// <summary>A report with all but its results and pictures.</summary>
    public Report Begin(string title, params IEnumerable<string> assumptions) => new(title, Job.Files, Content.Backend)
    {
        Inputs =
        [
            Content.Scene is null
                ? ResultTable.Facts(Facts.SourceNames.Select((name, k) => ($"Source {k + 1}", name)))
                : SceneTables.Sources(Content.Scene),
            .. SceneTables.Files(Content.Files),
        ],
        Assumptions =
        [
            .. assumptions,
            .. Fit(),
            SceneTables.Summing,
            .. Content.Scene is null ? [] : SceneTables.Resampling(Content.Scene).Append(SceneTables.Method),
        ],
    };

    /// <summary>The powers and phases of some drives, side by side, with a pair of columns for each layer, and what the ports accept.</summary>
    public ResultTable Drives(string title, params IReadOnlyList<(string Name, Excitation Drive)> drives)
    {
        (string Name, Excitation Drive)[] signals = [.. drives.SelectMany(named => named.Drive.Layers is not { } layers ? [named]
            : layers.Select((layer, n) => ($"{named.Name}, layer {n + 1}", Excitation.OfLayers("", [layer]))))];
        string[] Row(string label, Func<Excitation, string[]> cells) => [label, .. signals.SelectMany(named => cells(named.Drive))];
        IEnumerable<string[]> rows = Facts.SourceNames.Select((_, k) =>
            Row($"{k + 1}", drive => [Words.Number(drive.PowerW[k], 5), $"{Math.Round(drive.PhaseDeg[k], 2) + 0.0:F2}"]));
        return new ResultTable(
            title,
            ["Source", .. signals.SelectMany(named => new[] { $"{named.Name}: power (W)", "phase (°)" })],
            Facts.Ports is { } ports ? rows.Append(Row("Accepted", drive => [Words.Number(ports.AcceptedW(drive), 5), ""])) : rows);
    }

    /// <summary>Each rule of summing as a bar, with its excess over the worst case.</summary>
    public Picture Sums(WorstCase worst, IEnumerable<NamedSum> sums, string caption)
    {
        string mass = Words.Grams(worst.MassKg);
        SarBar BarOf(NamedSum sum) => sum.Name == "worst"
            ? new SarBar("Worst case", sum.SarWKg, Stands: true)
            : new SarBar(Describe(sum.Name), sum.SarWKg, sum.SarWKg > 0 ? $"{Words.Decibels(10 * Math.Log10(sum.SarWKg / worst.Peak.SarWKg))} dB" : "");
        return new Picture(
            $"sums-{Words.Tag(worst.MassKg)}",
            $"The sums against the worst case, {mass}",
            $"{caption} Each one's excess over the worst case is in dB.",
            BarChart.Of($"Peak {mass} SAR", [.. sums.Select(BarOf)], Level.Of(Facts.Limit, worst.MassKg)));
    }

    private static string Describe(string sum) => sum switch
    {
        "power" => "Uncorrelated (power)",
        "tvs" => "At the given phases (tvs)",
        "scs" => "Second conservative (scs)",
        "fcs" => "First conservative (fcs)",
        _ => sum,
    };

    private IEnumerable<string> Fit() => Facts.Fit is { Fit: var fit } residual
        ? [$"The matrices were fitted to SAR at {fit.Settings.Count} drive settings, for {fit.Unknowns} unknowns, "
            + (fit.HasResidual ? $"with a residual of {Words.Number(100 * residual.Overall, 3)} % rms." : "which leaves no residual to check them by.")]
        : [];
}
