using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Mimo.Studies;

/// <summary>The psSAR of every beam of a codebook.</summary>
/// <param name="MassesKg">The averaging masses.</param>
/// <param name="Beams">In the codebook's order.</param>
internal sealed record Sweep(IReadOnlyList<double> MassesKg, IReadOnlyList<BeamPeaks> Beams)
{
    // Drives are taken in groups whose packed covariances fill this many floats.
    private const int GroupFloats = 1 << 21;

    public static Sweep Run(CubeMatrices matrices, IReadOnlyList<Excitation> beams)
    {
        foreach (Excitation beam in beams)
        {
            matrices.RequireKnownAt(beam.PowerW, beam.Place);
        }

        SitePeak[][] peaks = Peaks(matrices, beams.Select(beam => beam.ToDrive()));
        return new Sweep(matrices.MassesKg, [.. beams.Zip(peaks, (beam, peak) => new BeamPeaks(beam, peak))]);
    }

    /// <summary>For each drive, a covariance or a power and phase for every source, its peak at each mass.</summary>
    public static SitePeak[][] Peaks(CubeMatrices matrices, IEnumerable<Drive> drives) =>
        [.. drives.Chunk(GroupFloats / (matrices.Sources * matrices.Sources)).SelectMany(group => PeaksOfGroup(matrices, group))];

    /// <summary>The beams from the worst down, at one mass.</summary>
    public IEnumerable<BeamPeaks> Ranked(int massIndex) => Beams.OrderByDescending(beam => beam.Peaks[massIndex].SarWKg);

    private static SitePeak[][] PeaksOfGroup(CubeMatrices matrices, Drive[] drives)
    {
        Drive[] on = Array.FindAll(drives, drive => PowersOf(drive).Sum() > 0);
        var peaks = new Queue<SitePeak[]>(on.Length > 0 ? Search(matrices, on) : []);
        return Array.ConvertAll(drives, drive => PowersOf(drive).Sum() > 0 ? peaks.Dequeue() : new SitePeak[matrices.MassesKg.Count]);
    }

    private static IEnumerable<SitePeak[]> Search(CubeMatrices matrices, Drive[] drives)
    {
        // Each source's power is counted in its mean over the drives. Where those shares are about equal, as in a phased array, the tighter bound holds.
        int sources = matrices.Sources, numbers = sources * sources;
        double[][] powersW = Array.ConvertAll(drives, PowersOf);
        double[] meanPowerW = [.. Enumerable.Range(0, sources).Select(k => powersW.Average(powerW => powerW[k]))];
        double[][] shares = Array.ConvertAll(powersW, powerW => powerW.Zip(meanPowerW).Where(k => k.Second > 0).Select(k => k.First / k.Second).ToArray());
        DriveSet set = shares.All(share => share.Max() <= 2 * share.Average()) ? DriveSet.EachPower : DriveSet.TotalPower;
        double[] scales = Array.ConvertAll(shares, share => set == DriveSet.EachPower ? share.Max() : share.Sum());

        var covariances = new float[drives.Length * numbers];
        for (int n = 0; n < drives.Length; n++)
        {
            CovarianceOf(drives[n]).Unweighted(meanPowerW).Store(covariances.AsSpan(n * numbers), scales[n]);
        }

        DriveSearch[] searches = [.. matrices.MassesKg.Select(_ => new DriveSearch(covariances, numbers))];
        matrices.Scan(new MatrixQuery(set, meanPowerW, searches, FloorShare: (set == DriveSet.EachPower ? 0.4 : 0.25) / sources));
        return drives.Select((drive, n) => (searches.Any(search => search.Cancels(n)) ? matrices.Average(drive) : null)
            ?? [.. searches.Select(search => search.Peaks[n] with { SarWKg = search.Peaks[n].SarWKg * scales[n] })]);
    }

    private static double[] PowersOf(Drive drive) =>
        drive.CovarianceW is { } covarianceW ? [.. Enumerable.Range(0, covarianceW.GetLength(0)).Select(k => covarianceW[k, k].Real)] : [.. drive.PowerW];

    private static Hermitian CovarianceOf(Drive drive) => drive.CovarianceW is { } covarianceW
        ? Hermitian.Of(covarianceW)
        : Hermitian.Outer(new Excitation("", [.. drive.PowerW], [.. drive.PhaseDeg]).Amplitudes());
}

/// <summary>A beam and its peak at each mass.</summary>
internal sealed record BeamPeaks(Excitation Beam, IReadOnlyList<SitePeak> Peaks);
