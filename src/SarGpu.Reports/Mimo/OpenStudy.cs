using SarGpu.Compute.Backends;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Mimo.Studies;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Mimo;
using SarGpu.Reports.Drawing;
using SarGpu.Reports.Page;
using SarGpu.Reports.Volumes;

namespace SarGpu.Reports.Mimo;

/// <summary>A finished MIMO study whose inputs are still open, and the parts that its three reports share.</summary>
internal sealed record OpenStudy(IReadOnlyList<string> Paths, MatrixInputs Inputs, StudyFacts Facts, IBackend Backend, Scale? Scale)
{
    /// <summary>Null for stored and fitted matrices.</summary>
    public FieldMatrices? Fields => Inputs.Matrices as FieldMatrices;

    /// <summary>Empty for a drive with no power, which has no peak.</summary>
    public static string PositionMm(SitePeak peak) => peak.SarWKg > 0 ? Words.Position(peak.Site.PositionMm) : "";

    /// <summary>A report with all but its results and pictures.</summary>
    public Report Begin(string title, params IEnumerable<string> assumptions) => new(title, Paths, $"{Backend.Name} ({Backend.Device})")
    {
        Inputs =
        [
            Fields is null
                ? Table.Facts("", Facts.SourceNames.Select((name, k) => ($"Source {k + 1}", name)))
                : SceneTables.Sources(Fields.Scene, withDrive: false),
            .. SceneTables.Files(Inputs.Files),
        ],
        Assumptions =
        [
            .. assumptions,
            .. Fit(),
            "A positive phase leads. Sources on different frequencies are never correlated.",
            .. Fields is null ? [] : SceneTables.Resampling(Fields.Scene).Append(SceneTables.Method),
        ],
        Warnings = Facts.Warnings,
    };

    /// <summary>Slices through the peaks of some drives, where there are fields to draw.</summary>
    public IReadOnlyList<Picture> Slices(IEnumerable<(double MassKg, Excitation Drive, SitePeak Peak)> peaks, string whose) => Fields is not { Scene: var scene }
        ? []
        : new SlicePictures(Backend, Scale, Fields.Resources.Cancellation).Of(
            [.. peaks.Where(at => at.Peak.SarWKg > 0)
                .Select(at => (scene.With(at.Drive.ToDrive() with { SourcePowerW = scene.Drive.SourcePowerW }), HotSpot.Of(at.MassKg, at.Peak)))],
            whose);

    /// <summary>The powers and phases of some drives, side by side.</summary>
    public Table Drives(string title, params IReadOnlyList<(string Name, Excitation Drive)> drives) => new(
        title,
        ["Source", .. drives.SelectMany(named => new[] { $"{named.Name}: power (W)", "phase (°)" })],
        [.. Enumerable.Range(0, Facts.SourceNames.Count).Select(k => (string[])
        [
            $"{k + 1}",
            .. drives.SelectMany(named => new[] { Words.Number(named.Drive.PowerW[k], 5), $"{Math.Round(named.Drive.PhaseDeg[k], 2) + 0.0:F2}" }),
        ])]);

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
