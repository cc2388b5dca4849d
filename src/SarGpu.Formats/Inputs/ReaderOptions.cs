using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Formats.Inputs;

/// <summary>What the user says about the inputs, where the files do not.</summary>
internal sealed record ReaderOptions
{
    /// <summary>Air is 1.2 kg/m³ and the lightest tissue, inflated lung, about 400.</summary>
    public const double DefaultDensityThresholdKgM3 = 10;

    /// <summary>For inputs without a density.</summary>
    public double? DensityKgM3 { get; init; }

    /// <summary>For fields without a conductivity.</summary>
    public double? ConductivitySM { get; init; }

    /// <summary>Whether the conductivity that the options give replaces a file's own.</summary>
    public bool ReplaceConductivity { get; init; }

    /// <summary>Volumes of materials or tissue labels, on any grid, for inputs without materials. The first that has a material gives it.</summary>
    public IReadOnlyList<string> MaterialsPaths { get; init; } = [];

    /// <summary>As <see cref="ArrayNaming.AxisOrder"/>, for the materials alone.</summary>
    public string? MaterialsAxisOrder { get; init; }

    /// <summary>As <see cref="ArrayNaming.CellSizeM"/>, for the materials alone.</summary>
    public IReadOnlyList<double> MaterialsCellSizeM { get; init; } = [];

    /// <summary>The lower corner of materials that have no coordinates.</summary>
    public IReadOnlyList<double> MaterialsOriginM { get; init; } = [];

    /// <summary>As <see cref="LengthUnitM"/>, for the materials alone.</summary>
    public double? MaterialsLengthUnitM { get; init; }

    /// <summary>Cells that are background although they have a density.</summary>
    public BackgroundCells Background { get; init; }

    /// <summary>What a real array is, where its file does not say.</summary>
    public ScalarQuantity? Quantity { get; init; }

    /// <summary>Where the samples of an openEMS field dump lie: 0 on the Yee edges, 1 at the nodes, 2 at the cell centres.</summary>
    public int? DumpMode { get; init; }

    /// <summary>The table that gives each label its name, density and conductivity.</summary>
    public string? TissueTablePath { get; init; }

    /// <summary>Names or labels of tissues to treat as background.</summary>
    public IReadOnlyList<string> ExcludedTissues { get; init; } = [];

    /// <summary>Whether an export's grid ends at its outermost points. Null takes them as centres, and warns where that matters.</summary>
    public bool? PointsAreNodes { get; init; }

    /// <summary>Whether a field and its materials may each cover only part of the other.</summary>
    public bool AllowPartialCover { get; init; }

    /// <summary>Cells lighter than this are background. Null takes <see cref="DefaultDensityThresholdKgM3"/>.</summary>
    public double? DensityThresholdKgM3 { get; init; }

    /// <summary>kg/m³ for a stored density of 1: 1000 for g/cm³.</summary>
    public double? DensityUnitKgM3 { get; init; }

    /// <summary>Metres for a stored length of 1, where the file names no unit.</summary>
    public double? LengthUnitM { get; init; }

    /// <summary>Of fields whose file does not say.</summary>
    public Amplitude? Amplitude { get; init; }

    /// <summary>One for each file, or one for all: picks among a file's frequencies, or gives it one.</summary>
    public IReadOnlyList<double> FrequenciesHz { get; init; } = [];

    /// <summary>For the record of assumptions: the powers with which the drive overrides those of the files.</summary>
    public IReadOnlyList<double> SourcePowersW { get; init; } = [];

    /// <summary>How to read plain arrays.</summary>
    public ArrayNaming Arrays { get; init; } = new();

    /// <summary>The budget of the whole process. The readers' caches take up to a quarter of it.</summary>
    public long MemoryBytes { get; init; } = ProcessMemory.MachineBytes / 2;

    /// <summary>How many threads will read at once.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>The files that these options name, which an output must not replace.</summary>
    public IEnumerable<string> Paths => MaterialsPaths.Append(TissueTablePath).OfType<string>();
}

/// <summary>Which arrays of an HDF5, MATLAB or NumPy file are which, and how they lie.</summary>
internal sealed record ArrayNaming
{
    /// <summary>One array of E, or its three components.</summary>
    public IReadOnlyList<string> Field { get; init; } = [];

    public string? Sar { get; init; }

    public string? Density { get; init; }

    public string? Conductivity { get; init; }

    public string? Labels { get; init; }

    /// <summary>Three lists of edges or centres, or one array of every cell's position.</summary>
    public IReadOnlyList<string> Axes { get; init; } = [];

    /// <summary>A letter for each dimension: x, y, z, c for the component, s for the source, p for the real and imaginary part.</summary>
    public string? AxisOrder { get; init; }

    /// <summary>The cell size where there are no coordinates: one for all axes, or three.</summary>
    public IReadOnlyList<double> CellSizeM { get; init; } = [];
}
