using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Model;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Volumes;
using static SarGpu.Words;

namespace SarGpu;

/// <summary>What some files hold, as read.</summary>
public sealed class InfoResult : Result
{
    internal InfoResult(IReadOnlyList<FileDescription> files, IEnumerable<Warning> warnings)
        : base(warnings) => Files = files;

    /// <summary>The files, in the order given.</summary>
    public IReadOnlyList<FileDescription> Files { get; }

    private protected override IEnumerable<ResultTable> Tables() =>
        Files.SelectMany((file, place) => file.Tables().Prepend(ResultTable.Line(place == 0 ? "" : " ")));
}

/// <summary>One file as read. The figures of its tissue are null when it has no density.</summary>
public sealed class FileDescription
{
    private readonly Volume? volume;
    private readonly BodyCensus? body;
    private readonly IReadOnlyList<Assumption> assumptions;

    internal FileDescription(VolumeFile file, BodyCensus? body)
    {
        volume = file.Volume;
        assumptions = file.Assumptions;
        Path = file.Volume.Name;
        this.body = body;
    }

    internal FileDescription(OtherFile other)
    {
        assumptions = other.Assumptions;
        Path = other.Path;
    }

    /// <summary>The path as given.</summary>
    public string Path { get; }

    /// <summary>Its format, in words.</summary>
    public string Format => assumptions.First(assumption => assumption.Topic == Topics.Format).Value;

    /// <summary>Its grid; null for a file that is no volume.</summary>
    public GridDescription? Grid => volume is null ? null : new(volume.Grid);

    /// <summary>Its antennas or solver runs.</summary>
    public IReadOnlyList<SourceDescription> Sources => [.. volume?.Sources.Select(source => new SourceDescription(source)) ?? []];

    /// <summary>How many cells are tissue.</summary>
    public long? TissueCells => body?.TissueCells;

    /// <summary>Their mass in kilograms.</summary>
    public double? TissueMassKg => body?.TissueMassKg;

    /// <summary>Their least density in kg/m³.</summary>
    public double? MinDensityKgM3 => body?.MinDensityKgM3;

    /// <summary>Their largest density in kg/m³.</summary>
    public double? MaxDensityKgM3 => body?.MaxDensityKgM3;

    /// <summary>The mass of each tissue; null unless it has labels.</summary>
    public IReadOnlyList<TissueMass>? Tissues =>
        body is { Tissues.Count: > 0 } ? [.. body.Tissues.Select(tissue => new TissueMass(tissue))] : null;

    /// <summary>Everything that was taken to be so. For a file that is no volume, what it holds and how to use it.</summary>
    public IReadOnlyList<AssumptionRecord> Assumptions => [.. assumptions.Select(assumption => new AssumptionRecord(assumption))];

    internal IEnumerable<ResultTable> Tables() => volume is null ? [ResultTable.Facts(Facts())] :
    [
        ResultTable.Facts(Facts()),
        new("", ["assumption", "value", "from"], Assumptions.Select(fact => new[] { fact.Topic, fact.Value, fact.From })),
        new("", ["tissue", "mass (kg)"], (Tissues ?? []).Select(tissue => new[] { tissue.Name, Figure(tissue.MassKg) })),
    ];

    private IEnumerable<(string, string)> Facts()
    {
        yield return ("File", Path);
        if (volume is null)
        {
            foreach (Assumption fact in assumptions)
            {
                yield return ($"{char.ToUpperInvariant(fact.Topic[0])}{fact.Topic[1..]}", fact.Value);
            }

            yield break;
        }

        yield return new GridRecord(volume.Grid).Fact;
        GridDescription grid = Grid!;
        for (int axis = 0; axis < 3; axis++)
        {
            string least = Number(grid.MinCellMm[axis]), most = Number(grid.MaxCellMm[axis]);
            string extent = $"{Position(grid.MinMm[axis])} to {Position(grid.MaxMm[axis])} mm";
            yield return ($"Extent in {Axes.Names[axis]}", $"{extent}, in cells of {(least == most ? least : $"{least} to {most}")} mm");
        }

        yield return ("Sources", Sources.Count == 0 ? "none: it can serve as --materials" : Count(Sources.Count));
        yield return ("Tissue", body is null
            ? "not known: give --density or --materials"
            : $"{Figure(body.TissueMassKg)} kg in {Count(body.TissueCells)} cells, "
                + $"{Figure(body.MinDensityKgM3)} to {Figure(body.MaxDensityKgM3)} kg/m³");
    }
}

/// <summary>A file's grid. Each list has a value for x, y and z.</summary>
public sealed class GridDescription
{
    private readonly Axis[] axes;

    internal GridDescription(Grid grid) => axes = [grid.X, grid.Y, grid.Z];

    /// <summary>The counts of cells.</summary>
    public IReadOnlyList<int> Shape => Array.ConvertAll(axes, axis => axis.Count);

    /// <summary>The lowest corner, in millimetres.</summary>
    public IReadOnlyList<double> MinMm => Array.ConvertAll(axes, axis => axis.EdgesM[0] * 1e3);

    /// <summary>The highest corner, in millimetres.</summary>
    public IReadOnlyList<double> MaxMm => Array.ConvertAll(axes, axis => axis.EdgesM[^1] * 1e3);

    /// <summary>The narrowest cell's width, in millimetres.</summary>
    public IReadOnlyList<double> MinCellMm => Array.ConvertAll(axes, axis => axis.MinWidthM * 1e3);

    /// <summary>The widest cell's width, in millimetres.</summary>
    public IReadOnlyList<double> MaxCellMm => Array.ConvertAll(axes, axis => axis.MaxWidthM * 1e3);
}

/// <summary>One source of a file.</summary>
public sealed class SourceDescription
{
    private readonly Source source;

    internal SourceDescription(Source source) => this.source = source;

    /// <summary><c>e_field</c> or <c>sar</c>.</summary>
    public string Quantity => source is FieldSource ? "e_field" : "sar";

    /// <summary>For a field, <c>peak</c> or <c>rms</c>.</summary>
    public string? Amplitude => source is FieldSource stored ? Lower(stored.Amplitude) : null;

    /// <summary>Its frequency in hertz, where one is stated.</summary>
    public double? FrequencyHz => source.FrequencyHz;

    /// <summary>The power at which it was computed in watts, where the file states one.</summary>
    public double? SourcePowerW => source.SourcePowerW;
}

/// <summary>The mass of one tissue.</summary>
public sealed class TissueMass
{
    private readonly TissueFigures tissue;

    internal TissueMass(TissueFigures tissue) => this.tissue = tissue;

    /// <summary>Its name in the table of tissues.</summary>
    public string Name => tissue.Name;

    /// <summary>Its mass in kilograms.</summary>
    public double MassKg => tissue.MassKg;
}

/// <summary>One fact that results from a file rest on.</summary>
public sealed class AssumptionRecord
{
    private readonly Assumption assumption;

    internal AssumptionRecord(Assumption assumption) => this.assumption = assumption;

    /// <summary>What it is about, such as <c>length unit</c>.</summary>
    public string Topic => assumption.Topic;

    /// <summary>The fact, in words.</summary>
    public string Value => assumption.Value;

    /// <summary>Where it came from: <c>file</c>, <c>convention</c> or <c>option</c>.</summary>
    public string From => assumption.OriginText;
}
