using SarGpu.Compute.Model;

namespace SarGpu.Compute.Scans;

/// <summary>What a scan's file says beside its readings.</summary>
internal sealed record ScanStatements
{
    public static ScanStatements None { get; } = new();

    public double? FrequencyHz { get; init; }

    /// <summary>The power that the readings belong to.</summary>
    public double? PowerW { get; init; }

    /// <summary>The scanner's own result.</summary>
    public double? Sar1gWKg { get; init; }

    /// <inheritdoc cref="Sar1gWKg"/>
    public double? Sar10gWKg { get; init; }

    /// <summary>What could not be applied. Each <see cref="Warning.DoubtFactor"/> is relative to the readings.</summary>
    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    /// <summary>What was applied, and the user would not assume.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    public ScanStatements Scaled(double powerRatio) =>
        this with { PowerW = PowerW * powerRatio, Sar1gWKg = Sar1gWKg * powerRatio, Sar10gWKg = Sar10gWKg * powerRatio };
}
