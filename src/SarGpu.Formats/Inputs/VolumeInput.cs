using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Containers;
using SarGpu.Formats.Files;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Inputs;

/// <summary>One file while it is read: its bytes, the user's options, and the record of what was assumed.</summary>
internal sealed class VolumeInput(InputFile file, ReaderOptions options, CacheBudget caches) : OpenFile(file, caches)
{
    private readonly List<Assumption> assumptions = [];
    private readonly List<Warning> warnings = [];

    public ReaderOptions Options => options;

    /// <summary>The frequency that the user gave for this file.</summary>
    public double? WantedFrequencyHz { get; init; }

    /// <summary>For a file of materials, the grid of the field that needs them.</summary>
    public Grid? HostGrid { get; init; }

    /// <summary>Whether only the file's materials are wanted.</summary>
    public bool ForMaterials => HostGrid is not null;

    /// <summary>The frequency that the file states, once one is picked.</summary>
    public double? FrequencyHz { get; set; }

    /// <summary>What the file calls its frequency, where it gives no number.</summary>
    public string? FrequencyName { get; set; }

    /// <summary>Whether the frequency is a bare number that could be GHz as well as MHz.</summary>
    public bool IsFrequencyUnitGuessed { get; set; }

    /// <summary>Why its sources may not be at 1 W, if they state no power.</summary>
    public PowerHint? PowerHint { get; set; }

    /// <summary>What the arrays that were read as SAR really are, until the materials turn them into it.</summary>
    public ScalarQuantity Scalar { get; set; }

    /// <summary>Of its field, once that is settled.</summary>
    public Amplitude? Amplitude { get; set; }

    /// <summary>Whether a file of plain arrays has a field or SAR, and not materials alone.</summary>
    public bool HoldsSources { get; set; }

    public bool HoldsField { get; set; }

    /// <summary>The options that some file of the job has made use of. All its files share this.</summary>
    public HashSet<string> Applied { get; init; } = [];

    /// <summary>By topic, the materials that only a customary name suggests, and that name.</summary>
    public Dictionary<string, string> Guessed { get; } = [];

    /// <summary>By topic, why a material that the file has cannot be read, as a sentence without its end.</summary>
    public Dictionary<string, string> Unread { get; } = [];

    /// <summary>An array that may mark the body.</summary>
    public string? MaskName { get; set; }

    /// <summary>Told when the materials do not confirm where the samples lie: with their grid, or with null if they are constants.</summary>
    public Action<Grid?>? OnOtherCells { get; set; }

    /// <summary>The other files that belong to it.</summary>
    public List<string> SidePaths { get; } = [];

    /// <summary>For some warnings, the options under which the file would be read as the user may have meant.</summary>
    public List<(WarningCode Code, Func<ReaderOptions, ReaderOptions> Change)> Rereadings { get; } = [];

    /// <summary>Whether its points were taken as cell centres by default, though they may be nodes.</summary>
    public bool MayBeNodes { get; set; }

    /// <summary>The lightest density that is tissue, if the file states it.</summary>
    public double? DensityThresholdKgM3 { get; set; }

    /// <summary>The sample points, in metres, of a grid whose edges had to be inferred from them.</summary>
    public double[][]? SamplePointsM { get; set; }

    /// <summary>The file's conductivity, whether or not it has a field.</summary>
    public ICellArray? Conductivity { get; set; }

    /// <summary>For Ex, Ey and Ez, where the file has a conductivity for each.</summary>
    public ICellArray[]? ConductivityByAxis { get; set; }

    /// <summary>Tissue labels on the volume's grid, if the file has them.</summary>
    public ICellArray? Labels { get; set; }

    /// <summary>The name of each label from 0, if the file has them.</summary>
    public IReadOnlyList<string>? LabelNames { get; private set; }

    public IReadOnlyList<Assumption> Assumptions => [.. assumptions.OrderBy(assumption => Array.IndexOf(Topics.InOrder, assumption.Topic))];

    public IReadOnlyList<Warning> Warnings
    {
        get
        {
            lock (warnings)
            {
                return [.. warnings];
            }
        }
    }

    /// <summary>Records a fact, in place of any earlier one on the topic.</summary>
    public void Assume(string topic, string value, Origin origin)
    {
        assumptions.RemoveAll(assumption => assumption.Topic == topic);
        assumptions.Add(new Assumption(topic, value, origin));
    }

    /// <summary>Records the name of each label from 0. Those that are not in use may be empty.</summary>
    public void NameLabels(IReadOnlyList<string> names)
    {
        LabelNames = names;
        IEnumerable<string> listed = names.Index().Where(label => label.Item.Length > 0).Select(label => $"{label.Index} {label.Item}");
        Assume(Topics.Tissues, string.Join(", ", listed.Take(200)), Origin.File);
    }

    public void Reread(WarningCode code, Func<ReaderOptions, ReaderOptions> change) => Rereadings.Add((code, change));

    /// <summary>Any thread may warn, also while the cells are read.</summary>
    public void Warn(WarningCode code, string message, double doubtFactor = 1)
    {
        Warning warning = new Warning(code, Spelling.Printable(message)) { DoubtFactor = doubtFactor }.About(Path);
        lock (warnings)
        {
            if (!warnings.Contains(warning))
            {
                warnings.Add(warning);
            }
        }
    }

    /// <summary>A scalar, or an array (nx, ny, nz), as a density or a conductivity.</summary>
    public ICellArray MaterialCells(StoredArray array, Grid grid, double scale = 1) =>
        array.Count == 1 && !array.IsComplex ? new ConstantArray((float)(array.ReadVector()[0] * scale)) : RealCells(array, grid, scale);

    /// <summary>An array (nx, ny, nz) as real cells of a grid.</summary>
    public ICellArray RealCells(StoredArray array, Grid grid, double scale = 1) =>
        array.IsComplex
            ? throw array.Error("is complex, where real values are expected. Check that it is the right array.")
            : Cells(array, grid, scale);

    /// <summary>An array (nx, ny, nz) as one component of E.</summary>
    public ICellArray FieldCells(StoredArray array, Grid grid, double scale = 1) =>
        array.IsComplex ? Cells(array, grid, scale) : throw Refusals.NoImaginaryPart(this, array.Name);

    /// <summary>An array (3, nx, ny, nz) as Ex, Ey and Ez.</summary>
    public ICellArray[] Components(StoredArray field, Grid grid, double scale = 1) => field.Shape is [3, _, _, _]
        ? [FieldCells(field.Slice(0, 0), grid, scale), FieldCells(field.Slice(0, 1), grid, scale), FieldCells(field.Slice(0, 2), grid, scale)]
        : throw field.Error($"has the shape {field.ShapeText}, where three components on a grid are expected. Export the whole vector.");

    private ICellArray Cells(StoredArray array, Grid grid, double scale) =>
        array.Shape is [long nx, long ny, long nz] && (nx, ny, nz) == (grid.X.Count, grid.Y.Count, grid.Z.Count)
            ? StoredCells.Open(array, Caches, scale)
            : throw array.Error($"has the shape {array.ShapeText}, but the grid has ({grid.X.Count}, {grid.Y.Count}, {grid.Z.Count}) cells along x, y and z. " +
                "Check the order of its axes, and that edges number one more than cells.");
}
