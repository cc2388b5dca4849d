using SarGpu.Compute.Averaging;
using SarGpu.Compute.Model;

namespace SarGpu;

/// <summary>What <c>average -o</c> writes, in memory. Each array has one value a cell, with z fastest.</summary>
public sealed class AveragedVolumes
{
    private readonly Grid grid;
    private readonly MemorySink cells;

    internal AveragedVolumes(Grid grid, MemorySink cells)
    {
        this.grid = grid;
        this.cells = cells;
    }

    /// <summary>The edges of the cells along x, y and z, in millimetres.</summary>
    public IReadOnlyList<double[]> EdgesMm =>
        [.. new[] { grid.X, grid.Y, grid.Z }.Select(axis => Array.ConvertAll(axis.EdgesM, edgeM => 1000 * edgeM))];

    /// <summary>The density in kg/m³; 0 in background.</summary>
    public ReadOnlyMemory<float> DensityKgM3 => cells.DensityKgM3;

    /// <summary>The local SAR of all sources together, in W/kg.</summary>
    public ReadOnlyMemory<float> LocalSarWKg => cells.SarWKg;

    /// <summary>For each mass, each cell's average in W/kg.</summary>
    public IReadOnlyList<ReadOnlyMemory<float>> AverageSarWKg => [.. cells.AverageWKg];

    /// <summary>For each mass, how each cell was averaged: 0 background, 1 unused, 2 used, 3 valid.</summary>
    public IReadOnlyList<ReadOnlyMemory<byte>> Status => [.. cells.Status];
}
