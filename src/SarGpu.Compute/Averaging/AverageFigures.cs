using SarGpu.Compute.Model;

namespace SarGpu.Compute.Averaging;

/// <summary>The figures of one averaging job, over the planes that were asked for.</summary>
internal sealed record AverageFigures
{
    public required double TissueMassKg { get; init; }

    public required double AbsorbedPowerW { get; init; }

    public required double PeakLocalSarWKg { get; init; }

    public required double MaxDensityKgM3 { get; init; }

    /// <summary>One for each mass, in the request's order.</summary>
    public required IReadOnlyList<MassAverage> Averages { get; init; }

    /// <summary>The time that a worker spent reading inputs, as the mean over the workers.</summary>
    public TimeSpan ReadTime { get; init; }

    /// <summary>The same for the time inside the sinks.</summary>
    public TimeSpan WriteTime { get; init; }

    /// <summary>What crossed to and from a device; null where there is none.</summary>
    public DeviceTraffic? Traffic { get; init; }

    /// <summary>Where a small budget cost much time, the one that would not have; otherwise null.</summary>
    public long? QuickMemoryBytes { get; init; }

    public double WholeBodySarWKg => AbsorbedPowerW / TissueMassKg;
}

/// <param name="MassKg">The averaging mass.</param>
/// <param name="Peak">The cube with the largest average; null only for a range of planes without one.</param>
/// <param name="Cells">How many tissue cells have each status. Meaningless after <see cref="AveragingPass.PeaksOnly"/>.</param>
internal sealed record MassAverage(double MassKg, Cube? Peak, CellCounts Cells)
{
    /// <summary>Unused cells with less than the mass on every side of them. They have no cube, and their average is 0.</summary>
    public long CellsWithoutCube { get; init; }
}

internal readonly record struct CellCounts(long Valid, long Used, long Unused)
{
    public long Tissue => Valid + Used + Unused;

    public static CellCounts operator +(CellCounts a, CellCounts b) => new(a.Valid + b.Valid, a.Used + b.Used, a.Unused + b.Unused);
}
