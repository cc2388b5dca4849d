using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Matrices;

namespace SarGpu.Compute.Mimo.Studies;

/// <summary>Keeps the matrices that a <see cref="DriveSearch"/> sees near a drive's peak or above its level, the hottest if not all fit.</summary>
/// <param name="covariances">The search's drives.</param>
/// <param name="sources">N.</param>
/// <param name="levelsWKg">For each drive, its level.</param>
/// <param name="most">How many fit.</param>
internal sealed class HotCubes(float[] covariances, int sources, double[] levelsWKg, int most)
{
    private const double Near = 0.7;

    private readonly int numbers = sources * sources;
    private readonly List<(float[] Packed, double UnitWKg, CubeSite Site)> kept = [];

    /// <summary>What a cube must reach at a drive to be kept, given that drive's peak so far.</summary>
    public double FloorWKg(int drive, double peakWKg) => Near * Math.Min(peakWKg, levelsWKg[drive]);

    public void See(MatrixBatch batch, SitePeak[] peaks)
    {
        ReadOnlySpan<float> packed = batch.Store.Read(batch.First, batch.Count);
        lock (kept)
        {
            double[] floorsWKg = Floors(peaks);
            for (int i = 0; i < batch.Count; i++)
            {
                ReadOnlySpan<float> matrix = packed.Slice(i * numbers, numbers);
                if (Heat(matrix, batch.UnitWKg, floorsWKg) >= 1)
                {
                    kept.Add((matrix.ToArray(), batch.UnitWKg, batch.Site(i)));
                }

                if (kept.Count > most)
                {
                    Halve(peaks);
                }
            }
        }
    }

    /// <summary>Each Q for each watt, in the order of their places, so that neighbours lie together and no plan depends on the threads.</summary>
    /// <param name="peaks">The drives' final peaks.</param>
    /// <param name="powerW">The powers at which the search saw them.</param>
    public IEnumerable<Hermitian> Matrices(SitePeak[] peaks, double[] powerW)
    {
        double[] floorsWKg = Floors(peaks);
        Hermitian perWatt = Hermitian.PerWatt(powerW);
        return kept.Where(cube => Heat(cube.Packed, cube.UnitWKg, floorsWKg) >= 1)
            .OrderBy(cube => (cube.Site.Number, cube.Site.PositionM, cube.Site.CornerM))
            .Select(cube => new Hermitian(sources).Load(cube.Packed, cube.UnitWKg))
            .Select(q => q.SetToProduct(q, perWatt));
    }

    private double[] Floors(SitePeak[] peaks) => [.. peaks.Select((peak, drive) => FloorWKg(drive, peak.SarWKg))];

    private double Heat(ReadOnlySpan<float> matrix, double unitWKg, double[] referencesWKg)
    {
        double heat = 0;
        for (int drive = 0; drive < referencesWKg.Length; drive++)
        {
            double valueWKg = unitWKg * RealVectors.Dot(matrix, covariances.AsSpan(drive * numbers, numbers));
            heat = valueWKg > 0 ? Math.Max(heat, valueWKg / referencesWKg[drive]) : heat;
        }

        return heat;
    }

    /// <summary>Keeps the hotter of each two that follow each other. So every hot spot keeps some cubes, and the hottest stay.</summary>
    private void Halve(SitePeak[] peaks)
    {
        double[] peaksWKg = Array.ConvertAll(peaks, peak => peak.SarWKg);
        (float[], double, CubeSite)[] hotter = [.. kept.Chunk(2).Select(pair => pair.MaxBy(cube => Heat(cube.Packed, cube.UnitWKg, peaksWKg)))];
        kept.Clear();
        kept.AddRange(hotter);
    }
}
