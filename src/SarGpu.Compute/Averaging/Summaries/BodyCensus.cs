using System.Runtime.CompilerServices;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Averaging.Summaries;

/// <summary>What a density alone tells of a body. It needs no source and no back end.</summary>
internal sealed record BodyCensus(long TissueCells, double TissueMassKg, double MinDensityKgM3, double MaxDensityKgM3)
{
    private const int ChunkCells = 1 << 16;

    /// <summary>Those with any mass, where the body has labels; only their names and masses are set.</summary>
    public IReadOnlyList<TissueFigures> Tissues { get; init; } = [];

    public IEnumerable<Warning> Warnings =>
        TissueCells == 0 ? [new Warning(
            WarningCode.NoTissue,
            "It has no tissue: the density is 0 or NaN in every cell.")] : Plausibility.OfDensity(MaxDensityKgM3);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static BodyCensus Of(Material body, TissueMap? tissues, CancellationToken cancellation)
    {
        Grid grid = body.Grid;
        TissueTally? tally = tissues is null ? null : new TissueTally(tissues, grid, masses: 0);
        float[] density = new float[Math.Max(ChunkCells, grid.Z.Count)], noSar = new float[density.Length];
        (long cells, double massKg, double least, double most, double unit) = (0, 0, double.PositiveInfinity, 0, body.Values.Unit);
        foreach (Box chunk in new BoxChunks(grid.Bounds, ChunkCells, wholePlanes: false))
        {
            cancellation.ThrowIfCancellationRequested();
            body.Values.Read(chunk, density.AsSpan(0, (int)chunk.CellCount));
            for (int j = chunk.Y0, at = 0; j < chunk.Y1; j++)
            {
                for (int k = 0; k < chunk.Nz; k++, at++)
                {
                    double densityKgM3 = density[at] * unit;
                    if (densityKgM3 is < 0 or double.PositiveInfinity)
                    {
                        throw new InputException(
                            $"{body.Name}: density is {densityKgM3:G6} in {CellFaults.Describe(grid, chunk, at)}. " +
                            "Correct it, or make the cell background with 0.");
                    }

                    if (densityKgM3 > 0)
                    {
                        (cells, massKg) = (cells + 1, massKg + (densityKgM3 * grid.VolumeM3(chunk.X0, j, k)));
                        (least, most) = (Math.Min(least, densityKgM3), Math.Max(most, densityKgM3));
                    }
                }
            }

            tally?.WriteLocal(chunk, density, noSar);
        }

        return new BodyCensus(cells, massKg, Math.Min(least, most), most) { Tissues = tally?.Figures ?? [] };
    }
}
