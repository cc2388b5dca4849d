using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Formats.Writing;
using static SarGpu.Words;

namespace SarGpu;

/// <summary>What a converted volume holds.</summary>
public sealed class ConvertResult : Result
{
    private readonly VolumeLayout layout;
    private readonly BodyTotals totals;

    internal ConvertResult(string backend, VolumeLayout layout, BodyTotals totals, BodyTotals? before, IEnumerable<Warning> warnings)
        : base(warnings)
    {
        this.layout = layout;
        this.totals = totals;
        Backend = backend;
        Resampling = ResamplingRecord.Of(before, totals);
    }

    /// <summary>The back end that resampled it.</summary>
    public string Backend { get; }

    /// <summary>Its grid.</summary>
    public GridRecord Grid => new(layout.Grid);

    /// <summary><c>e_field</c> or <c>sar</c>.</summary>
    public string Quantity => layout.FieldAmplitude is null ? "sar" : "e_field";

    /// <summary>How many sources it has.</summary>
    public int Sources => layout.Sources;

    /// <summary>The mass of all tissue, in kilograms.</summary>
    public double TissueMassKg => totals.TissueMassKg;

    /// <summary>The absorbed power in watts, summed over the sources at 1 W each.</summary>
    public double AbsorbedPowerW => totals.AbsorbedPowerW;

    /// <summary>What resampling did; null on the input's own grid.</summary>
    public ResamplingRecord? Resampling { get; }

    private protected override IEnumerable<ResultTable> Tables() =>
    [
        ResultTable.Facts(
            Grid.Fact,
            ("Sources", $"{Sources}, as {(layout.FieldAmplitude is null ? "local SAR" : "complex fields")}"),
            ("Tissue mass", $"{Figure(TissueMassKg)} kg"),
            ("Absorbed power", $"{Figure(AbsorbedPowerW)} W, summed over the sources"),
            ("Resampling", Resampling?.Text ?? "")),
    ];
}

/// <summary>What an exported VTK file holds.</summary>
public sealed class ExportResult : Result
{
    internal ExportResult(IReadOnlyList<string> arrays)
        : base([]) => Arrays = arrays;

    /// <summary>The names of its arrays.</summary>
    public IReadOnlyList<string> Arrays { get; }

    private protected override IEnumerable<ResultTable> Tables() => [ResultTable.Facts(("Arrays", string.Join(", ", Arrays)))];
}
