using System.Text.Json.Serialization;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Model;
using static SarGpu.Words;

namespace SarGpu;

/// <summary>The peaks of a body at one drive: the result of an average, or of merging its shards.</summary>
public sealed class AverageResult : JudgedResult
{
    internal AverageResult(AverageSummary summary, IEnumerable<Warning> warnings, LimitResult? limit)
        : base(warnings, limit)
    {
        Summary = summary;
        Averages = [.. summary.Result.Averages.Select(average => new MassPeak(average, summary))];
    }

    /// <summary>The back end that computed it.</summary>
    public string Backend => Summary.Backend;

    /// <summary>The grid that it was computed on.</summary>
    public GridRecord Grid => new(Summary.Grid);

    /// <summary>Set when the figures are those of one shard alone.</summary>
    public ShardRecord? Shard => Summary.Shard is { } extent ? new ShardRecord(extent) : null;

    /// <summary>The mass of all tissue, in kilograms.</summary>
    public double TissueMassKg => Summary.Result.TissueMassKg;

    /// <summary>The power absorbed in all tissue, in watts.</summary>
    public double AbsorbedPowerW => Summary.Result.AbsorbedPowerW;

    /// <summary>The watts that the ports accept of the drive; null without S-parameters.</summary>
    public double? AcceptedPowerW { get; internal set; }

    /// <summary>The absorbed power over the tissue mass, in W/kg; null for a shard.</summary>
    public double? WholeBodySarWKg => Summary.Shard is null ? Summary.Result.WholeBodySarWKg : null;

    /// <summary>
    /// The faces of the grid that tissue reaches, such as <c>+x</c>; null if there are none. Unless the body ends there,
    /// <see cref="WholeBodySarWKg"/> is only the mean over the part in the grid.
    /// </summary>
    public IReadOnlyList<string>? CutFaces => Summary.CutFaces?.Names is [_, ..] faces ? faces : null;

    /// <summary>The largest SAR of any one cell, in W/kg.</summary>
    public double PeakLocalSarWKg => Summary.Result.PeakLocalSarWKg;

    /// <summary>What resampling did; null on the input's own grid, and for a shard.</summary>
    public ResamplingRecord? Resampling => Summary.Shard is null ? ResamplingRecord.Of(Summary) : null;

    /// <summary>The peak at each mass, in the request's order.</summary>
    public IReadOnlyList<MassPeak> Averages { get; }

    /// <summary>The figures of each tissue; null unless the body has labels.</summary>
    public IReadOnlyList<TissueResult>? Tissues =>
        Summary.Tissues.Count == 0 ? null : [.. Summary.Tissues.Select(tissue => new TissueResult(tissue, Averages))];

    /// <summary>What it was computed for. It is null only for shards that the first release wrote.</summary>
    [JsonPropertyOrder(4)]
    public DriveRecord? Drive => Summary.Drive is { } drive ? new DriveRecord(drive) : null;

    /// <summary>Where the time went. For merged shards these are sums over them.</summary>
    [JsonPropertyOrder(5)]
    public TimingRecord Timing => new(Summary.Timing);

    /// <summary>Every cell's values, if the request asked to keep them.</summary>
    [JsonIgnore]
    public AveragedVolumes? Volumes { get; internal set; }

    internal AverageSummary Summary { get; }

    internal ResultTable TissuesTable() => new(
        "",
        ["tissue", "mass (kg)", "power (W)", "mean (W/kg)", "local (W/kg)", .. Averages.Select(average => $"{Figure(average.MassG)} g (W/kg)")],
        Summary.Tissues.Select(tissue =>
        {
            double[] figures = [tissue.MassKg, tissue.AbsorbedPowerW, tissue.MeanSarWKg, tissue.PeakLocalSarWKg, .. tissue.PeakSarWKg];
            return (string[])[tissue.Name, .. figures.Select(value => Number(value, 5))];
        }));

    internal ResultTable MaterialsTable() => new(
        "",
        ["tissue", "density (kg/m³)", "conductivity (S/m)"],
        (Tissues ?? []).Select(tissue => new[]
        {
            tissue.Name,
            tissue.DensityKgM3 is { } densityKgM3 ? Number(densityKgM3, 5) : "",
            tissue.ConductivitySM is { } conductivitySM ? Number(conductivitySM, 5) : "as in the input",
        }));

    /// <param name="digits">Of each figure.</param>
    internal IEnumerable<(string, string)> BodyFacts(int digits) =>
    [
        ("Shard", Shard is { } part
            ? $"{part.Index}/{part.Count}: these figures are for {part.Planes} of the {Grid.Shape[0]} x planes alone"
            : ""),
        ("Accepted power", AcceptedPowerW is { } acceptedW ? $"{Number(acceptedW, digits)} W" : ""),
        ("Tissue mass", $"{Number(TissueMassKg, digits)} kg"),
        ("Absorbed power", $"{Number(AbsorbedPowerW, digits)} W"),
        WholeBodySarWKg is not { } meanWKg ? ("", "")
            : CutFaces is null ? ("Whole-body SAR", $"{Number(meanWKg, digits)} W/kg")
            : ("Mean SAR", $"{Number(meanWKg, digits)} W/kg, over tissue that reaches the grid's edge at {string.Join(", ", CutFaces)}"),
        ("Peak local SAR", $"{Number(PeakLocalSarWKg, digits)} W/kg"),
        Grid.Fact,
        ("Resampling", Resampling?.Text ?? ""),
    ];

    private protected override IEnumerable<ResultTable> Tables()
    {
        string time = $"{Timing.ComputeS:F2} s on {Backend}, {Timing.ReadS:F2} s reading, {Timing.WriteS:F2} s writing";
        string[] counts = Summary.PeaksOnly ? [] : ["valid", "used", "unused"];
        return
        [
            new("", ["mass (g)", "peak SAR (W/kg)", "at x, y, z (mm)", "cube (mm)", .. counts], Averages.Select(Row)),
            TissuesTable(),
            Drive?.SourcesTable() ?? ResultTable.Facts(),
            ResultTable.Facts([.. Drive?.Facts() ?? [], .. BodyFacts(FigureDigits), ("Time", time)]),
            VerdictTable,
        ];
    }

    private static string[] Row(MassPeak peak) =>
    [
        Figure(peak.MassG),
        peak.PeakSarWKg is { } sarWKg ? Figure(sarWKg) : "",
        Position(peak.PositionMm ?? []),
        peak.CubeSideMm is { } sideMm ? Number(sideMm) : "",
        .. peak.Cells?.Texts() ?? [],
    ];
}

/// <summary>The peak spatial-average SAR over one mass. Only a shard without a cube lacks the peak and its place.</summary>
public sealed class MassPeak
{
    private readonly MassAverage average;
    private readonly AverageSummary summary;

    internal MassPeak(MassAverage average, AverageSummary summary)
    {
        this.average = average;
        this.summary = summary;
    }

    /// <summary>The averaging mass, in grams.</summary>
    public double MassG => InGrams(average.MassKg);

    /// <summary>The largest average over any cube of that mass, in W/kg.</summary>
    public double? PeakSarWKg => average.Peak?.AverageWKg;

    /// <summary>The centre of the cell that the cube belongs to, in millimetres.</summary>
    public IReadOnlyList<double>? PositionMm => average.Peak is { } peak ? summary.PositionMm(peak) : null;

    /// <summary>The cube's side, in millimetres.</summary>
    public double? CubeSideMm => average.Peak?.SideM * 1000;

    /// <summary>The cube's lowest corner, in millimetres.</summary>
    public IReadOnlyList<double>? CubeMinMm => Corner(sides: 0);

    /// <summary>The cube's highest corner, in millimetres.</summary>
    public IReadOnlyList<double>? CubeMaxMm => Corner(sides: 1);

    /// <summary>How the tissue cells were averaged; null after <see cref="AverageRequest.PeaksOnly"/>.</summary>
    public CellsRecord? Cells => summary.PeaksOnly ? null : new(average.Cells);

    private double[]? Corner(int sides) => average.Peak is { } peak
        ? [.. Enumerable.Range(0, 3).Select(axis => 1000 * (peak.Extent(summary.Grid, axis).LowM + (sides * peak.SideM)))]
        : null;
}

/// <summary>The tissue cells, counted by how they were averaged.</summary>
public sealed class CellsRecord
{
    private readonly CellCounts counts;

    internal CellsRecord(CellCounts counts) => this.counts = counts;

    /// <summary>Cells at the centre of a valid cube of their own.</summary>
    public long Valid => counts.Valid;

    /// <summary>Other cells that lie inside a valid cube.</summary>
    public long Used => counts.Used;

    /// <summary>The rest, whose cubes stand on their faces.</summary>
    public long Unused => counts.Unused;

    internal string[] Texts() => [Count(Valid), Count(Used), Count(Unused)];
}

/// <summary>The part of a volume that one shard covers.</summary>
public sealed class ShardRecord
{
    private readonly ShardExtent extent;

    internal ShardRecord(ShardExtent extent) => this.extent = extent;

    /// <summary>Its number, from 0.</summary>
    public int Index => extent.Shard.Index;

    /// <summary>How many shards there are.</summary>
    public int Count => extent.Shard.Count;

    /// <summary>Its first plane along x.</summary>
    public int FirstPlane => extent.FirstPlane;

    /// <summary>How many planes it has.</summary>
    public int Planes => extent.EndPlane - extent.FirstPlane;
}

/// <summary>The figures of one tissue.</summary>
public sealed class TissueResult
{
    private readonly TissueFigures tissue;

    internal TissueResult(TissueFigures tissue, IEnumerable<MassPeak> masses)
    {
        this.tissue = tissue;
        Averages = [.. masses.Zip(tissue.PeakSarWKg, (mass, peakWKg) => new TissuePeak(mass.MassG, peakWKg))];
    }

    /// <summary>Its name in the table of tissues.</summary>
    public string Name => tissue.Name;

    /// <summary>Its mass in kilograms.</summary>
    public double MassKg => tissue.MassKg;

    /// <summary>Its mass over its volume, in kg/m³. It is null only for shards that the first release wrote.</summary>
    public double? DensityKgM3 => tissue.MassKg / tissue.VolumeM3;

    /// <summary>The conductivity that it was given, in S/m; null where an array gives one for each cell, or none is needed.</summary>
    [JsonPropertyName("conductivity_s_m")]
    public double? ConductivitySM => tissue.ConductivitySM;

    /// <summary>The power that it absorbs, in watts.</summary>
    public double AbsorbedPowerW => tissue.AbsorbedPowerW;

    /// <summary>That power over its mass, in W/kg.</summary>
    public double MeanSarWKg => tissue.MeanSarWKg;

    /// <summary>The largest SAR of any of its cells, in W/kg.</summary>
    public double PeakLocalSarWKg => tissue.PeakLocalSarWKg;

    /// <summary>For each mass, the largest average of its cells. The cubes hold whatever tissue lies around them.</summary>
    public IReadOnlyList<TissuePeak> Averages { get; }
}

/// <summary>The largest average of one tissue's cells over one mass.</summary>
public sealed class TissuePeak
{
    internal TissuePeak(double massG, double peakSarWKg)
    {
        MassG = massG;
        PeakSarWKg = peakSarWKg;
    }

    /// <summary>The averaging mass, in grams.</summary>
    public double MassG { get; }

    /// <summary>The average, in W/kg.</summary>
    public double PeakSarWKg { get; }
}
