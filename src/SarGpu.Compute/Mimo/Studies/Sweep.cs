using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Scenes;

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
        int sources = matrices.Sources, numbers = sources * sources;
        double[] meanPowerW = [.. Enumerable.Range(0, sources).Select(k => drives.Average(drive => drive.CovarianceW?[k, k].Real ?? drive.PowerW[k]))];
        var results = new SitePeak[drives.Length][];
        var on = new List<(int Drive, double Trace)>();
        var covariances = new float[drives.Length * numbers];
        for (int drive = 0; drive < drives.Length; drive++)
        {
            results[drive] = new SitePeak[matrices.MassesKg.Count];
            Hermitian covariance = CovarianceOf(drives[drive]).Unweighted(meanPowerW);
            if (covariance.Trace is > 0 and var trace)
            {
                covariance.Store(covariances.AsSpan(on.Count * numbers), trace);
                on.Add((drive, trace));
            }
        }

        if (on.Count > 0)
        {
            Array.Resize(ref covariances, on.Count * numbers);
            DriveSearch[] searches = [.. matrices.MassesKg.Select(_ => new DriveSearch(covariances, numbers))];
            matrices.Scan(new MatrixQuery(meanPowerW, searches, FloorShare: 0.25 / sources));
            foreach ((int row, (int drive, double trace)) in on.Index())
            {
                bool cancels = searches.Any(search => search.Peaks[row].SarWKg < DriveSearch.CancellingShare * search.LargestBoundWKg);
                results[drive] = (cancels ? matrices.Average(drives[drive]) : null)
                    ?? [.. searches.Select(search => search.Peaks[row] with { SarWKg = search.Peaks[row].SarWKg * trace })];
            }
        }

        return results;
    }

    private static Hermitian CovarianceOf(Drive drive) => drive.CovarianceW is { } covarianceW
        ? Hermitian.Of(covarianceW)
        : Hermitian.Outer(new Excitation("", [.. drive.PowerW], [.. drive.PhaseDeg]).Amplitudes());
}

/// <summary>A beam and its peak at each mass.</summary>
internal sealed record BeamPeaks(Excitation Beam, IReadOnlyList<SitePeak> Peaks);
