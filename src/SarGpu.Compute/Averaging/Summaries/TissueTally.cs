using System.Buffers;
using System.Runtime.CompilerServices;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Averaging.Summaries;

/// <summary>The figures of one tissue.</summary>
/// <param name="Name">As in the table of tissues.</param>
/// <param name="MassKg">Σ ρV over its cells.</param>
/// <param name="AbsorbedPowerW">Σ ρV·SAR over them.</param>
/// <param name="PeakLocalSarWKg">Their largest local SAR.</param>
/// <param name="PeakSarWKg">For each averaging mass, their largest average. The cubes hold whatever tissue lies around them.</param>
internal sealed record TissueFigures(string Name, double MassKg, double AbsorbedPowerW, double PeakLocalSarWKg, IReadOnlyList<double> PeakSarWKg)
{
    public double MeanSarWKg => AbsorbedPowerW / MassKg;

    /// <summary>Σ V over its cells. The first release's shards lack it.</summary>
    public double? VolumeM3 { get; init; }

    /// <summary>Null unless all its cells were given this one value.</summary>
    public double? ConductivitySM { get; init; }

    /// <summary>One entry for each name, in the order of the names: labels that share a name, and the shards of a body, add up.</summary>
    public static List<TissueFigures> Join(IEnumerable<TissueFigures> parts) =>
    [
        .. parts.GroupBy(part => part.Name).OrderBy(group => group.Key, StringComparer.OrdinalIgnoreCase).Select(group => group.Aggregate(Sum)),
    ];

    private static TissueFigures Sum(TissueFigures a, TissueFigures b) => a with
    {
        MassKg = a.MassKg + b.MassKg,
        AbsorbedPowerW = a.AbsorbedPowerW + b.AbsorbedPowerW,
        PeakLocalSarWKg = Math.Max(a.PeakLocalSarWKg, b.PeakLocalSarWKg),
        PeakSarWKg = [.. a.PeakSarWKg.Zip(b.PeakSarWKg, Math.Max)],
        VolumeM3 = a.VolumeM3 + b.VolumeM3,
        ConductivitySM = a.ConductivitySM == b.ConductivitySM ? a.ConductivitySM : null,
    };
}

/// <summary>Gathers mass, power and peaks by tissue from the volumes of a job.</summary>
internal sealed class TissueTally(TissueMap map, Grid grid, int masses) : IVolumeSink
{
    private const int Mass = 0, Power = 1, Volume = 2, LocalPeak = 3, FirstAverage = 4;

    private readonly ICellArray places = map.Grid.Matches(grid) ? map.Places : new NearestArray(map.Places, map.Grid, grid);

    // For each figure, one value for each place.
    private readonly double[][] figures = [.. Enumerable.Range(0, FirstAverage + masses).Select(_ => new double[map.Names.Count + 1])];

    /// <summary>The tissues that have any mass.</summary>
    public IReadOnlyList<TissueFigures> Figures => TissueFigures.Join(
        from place in Enumerable.Range(0, map.Names.Count + 1)
        where figures[Mass][place] > 0
        select new TissueFigures(
            place == 0 ? "(no label)" : map.Names[place - 1],
            figures[Mass][place],
            figures[Power][place],
            figures[LocalPeak][place],
            [.. figures[FirstAverage..].Select(peaks => peaks[place])])
        {
            VolumeM3 = figures[Volume][place],
            ConductivitySM = place == 0 ? null : map.ConductivitiesSM?[place - 1],
        });

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteLocal(Box box, ReadOnlySpan<float> densityKgM3, ReadOnlySpan<float> sarWKg)
    {
        float[] placeOf = Places(box);
        lock (figures)
        {
            (double[] massKg, double[] powerW, double[] volumeM3) = (figures[Mass], figures[Power], figures[Volume]);
            for (int i = box.X0, at = 0; i < box.X1; i++)
            {
                for (int j = box.Y0; j < box.Y1; j++)
                {
                    double areaM2 = grid.X.WidthM(i) * grid.Y.WidthM(j);
                    for (int k = box.Z0; k < box.Z1; k++, at++)
                    {
                        if (densityKgM3[at] > 0)
                        {
                            int place = (int)placeOf[at];
                            double cellM3 = areaM2 * grid.Z.WidthM(k);
                            double cellKg = densityKgM3[at] * cellM3;
                            volumeM3[place] += cellM3;
                            massKg[place] += cellKg;
                            powerW[place] += cellKg * sarWKg[at];
                        }
                    }
                }
            }
        }

        Raise(figures[LocalPeak], placeOf, sarWKg[..(int)box.CellCount]);
    }

    public void WriteAverage(int massIndex, Box box, ReadOnlySpan<float> sarWKg, ReadOnlySpan<byte> status) =>
        Raise(figures[FirstAverage + massIndex], Places(box), sarWKg[..(int)box.CellCount]);

    /// <summary>Raises each tissue's peak, and gives back the buffer of places.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Raise(double[] peaks, float[] placeOf, ReadOnlySpan<float> values)
    {
        lock (peaks)
        {
            for (int at = 0; at < values.Length; at++)
            {
                if (values[at] > peaks[(int)placeOf[at]])
                {
                    peaks[(int)placeOf[at]] = values[at];
                }
            }
        }

        ArrayPool<float>.Shared.Return(placeOf);
    }

    private float[] Places(Box box)
    {
        float[] placeOf = ArrayPool<float>.Shared.Rent((int)box.CellCount);
        places.Read(box, placeOf.AsSpan(0, (int)box.CellCount));
        return placeOf;
    }
}
