using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Mimo.Studies;

/// <summary>One pass over the cubes for the peaks of some drives, none of which is silent.</summary>
internal sealed class DriveScan
{
    private readonly CubeMatrices matrices;
    private readonly Drive[] drives;
    private readonly double[] meanPowerW, scales;
    private readonly float[] covariances;
    private readonly DriveSet set;

    /// <param name="matrices">The cubes.</param>
    /// <param name="drives">The drives.</param>
    /// <param name="keepsMatrices">Whether matrices will be collected. Then the rows of silent sources are formed too.</param>
    public DriveScan(CubeMatrices matrices, Drive[] drives, bool keepsMatrices = false)
    {
        // Each source's power is counted in its mean over the drives. Where those shares are about equal, as in a phased array,
        // the tighter bound holds.
        (this.matrices, this.drives) = (matrices, drives);
        double[][] powersW = Array.ConvertAll(drives, PowersOf);
        meanPowerW = [.. Enumerable.Range(0, matrices.Sources).Select(k => powersW.Average(powerW => powerW[k]))];
        double leastW = keepsMatrices ? 1e-6 * meanPowerW.Max() : 0;
        meanPowerW = Array.ConvertAll(meanPowerW, powerW => Math.Max(powerW, leastW));
        double[][] shares = Array.ConvertAll(
            powersW, powerW => powerW.Zip(meanPowerW).Where(k => k.Second > 0).Select(k => k.First / k.Second).ToArray());
        set = shares.All(share => share.Max() <= 2 * share.Average()) ? DriveSet.EachPower : DriveSet.TotalPower;
        scales = Array.ConvertAll(shares, share => set == DriveSet.EachPower ? share.Max() : share.Sum());
        covariances = new float[drives.Length * Numbers];
        Hermitian perWatt = Hermitian.PerWatt(meanPowerW), scaled = new(matrices.Sources);
        for (int n = 0; n < drives.Length; n++)
        {
            scaled.SetToProduct(CovarianceOf(drives[n]), perWatt).Store(covariances.AsSpan(n * Numbers), scales[n]);
        }
    }

    private int Numbers => matrices.Sources * matrices.Sources;

    public static double[] PowersOf(Drive drive) => drive.CovarianceW is { } covarianceW
        ? [.. Enumerable.Range(0, covarianceW.GetLength(0)).Select(k => covarianceW[k, k].Real)]
        : [.. drive.PowerW];

    /// <summary>Each drive's peak at each mass.</summary>
    public SitePeak[][] Run(long heldBytes) => Run([.. matrices.MassesKg.Select(_ => new DriveSearch(covariances, Numbers))], heldBytes);

    /// <summary>The same, and the matrices of the cubes that come near a drive's peak or pass its level.</summary>
    /// <param name="massIndices">The masses whose cubes are wanted.</param>
    /// <param name="levelsWKg">For each drive, its level.</param>
    /// <param name="bytes">What the matrices may take.</param>
    public (SitePeak[][] Peaks, List<Hermitian> Hot) Collect(IReadOnlyList<int> massIndices, double[] levelsWKg, long bytes)
    {
        double[] levels = [.. levelsWKg.Zip(scales, (levelWKg, scale) => levelWKg / scale)];
        int most = (int)Math.Max(4 * drives.Length, bytes / massIndices.Count / (((sizeof(double) + sizeof(float)) * Numbers) + 256));
        DriveSearch[] searches = [.. matrices.MassesKg.Select((_, massIndex) => new DriveSearch(covariances, Numbers)
        {
            Hot = massIndices.Contains(massIndex) ? new HotCubes(covariances, matrices.Sources, levels, most) : null,
        })];
        SitePeak[][] peaks = Run(searches, 3 * bytes);
        return (peaks, [.. searches.SelectMany(search => search.Hot?.Matrices(search.Peaks, meanPowerW) ?? [])]);
    }

    private static Hermitian CovarianceOf(Drive drive) => drive.CovarianceW is { } covarianceW
        ? Hermitian.Of(covarianceW)
        : new Excitation("", [.. drive.PowerW], [.. drive.PhaseDeg]).Covariance();

    private SitePeak[][] Run(DriveSearch[] searches, long heldBytes)
    {
        double share = (set == DriveSet.EachPower ? 0.4 : 0.25) / matrices.Sources;
        matrices.Scan(new MatrixQuery(set, meanPowerW, searches, share) { HeldBytes = heldBytes });
        return
        [
            .. drives.Select((drive, n) => (searches.Any(search => search.Cancels(n)) ? matrices.Average(drive) : null)
                ?? [.. searches.Select(search => search.Peaks[n] with { SarWKg = search.Peaks[n].SarWKg * scales[n] })]),
        ];
    }
}
