using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Mimo.Studies;

/// <summary>The psSAR of every beam of a codebook.</summary>
/// <param name="MassesKg">The averaging masses.</param>
/// <param name="Beams">In the codebook's order.</param>
internal sealed record Sweep(IReadOnlyList<double> MassesKg, IReadOnlyList<BeamPeaks> Beams)
{
    // Drives are taken in groups whose packed covariances, with what a search keeps beside each, fill about this many floats.
    private const int GroupFloats = 1 << 21, FloatsBesideDrive = 96;

    // A beam's name, its objects and its peaks, here and in the result that is made from them.
    private const int BytesPerBeam = 320, BytesPerPeak = 200;

    public static Sweep Run(CubeMatrices matrices, IReadOnlyList<Excitation> beams)
    {
        foreach (Excitation beam in beams)
        {
            matrices.RequireKnownAt(beam.PowerW, beam.Place);
        }

        long heldBytes = beams.Sum(beam => BytesPerBeam + ((long)BytesPerPeak * matrices.MassesKg.Count) + (16L * matrices.Sources * (1 + beam.LayerCount)));
        SitePeak[][] peaks = Peaks(matrices, beams.Select(beam => beam.ToDrive()), heldBytes);
        return new Sweep(matrices.MassesKg, [.. beams.Zip(peaks, (beam, peak) => new BeamPeaks(beam, peak))]);
    }

    /// <summary>For each drive, a covariance or a power and phase for every source, its peak at each mass.</summary>
    /// <param name="matrices">The cubes.</param>
    /// <param name="drives">The drives, which are asked for a group at a time.</param>
    /// <param name="heldBytes">What the caller holds meanwhile.</param>
    public static SitePeak[][] Peaks(CubeMatrices matrices, IEnumerable<Drive> drives, long heldBytes = 0) =>
    [
        .. drives.Chunk(GroupFloats / ((matrices.Sources * matrices.Sources) + FloatsBesideDrive))
            .SelectMany(group => PeaksOfGroup(matrices, group, heldBytes)),
    ];

    /// <summary>The beams from the worst down, at one mass.</summary>
    public IEnumerable<BeamPeaks> Ranked(int massIndex) => Beams.OrderByDescending(beam => beam.Peaks[massIndex].SarWKg);

    private static SitePeak[][] PeaksOfGroup(CubeMatrices matrices, Drive[] drives, long heldBytes)
    {
        static bool IsOn(Drive drive) => DriveScan.PowersOf(drive).Sum() > 0;
        Drive[] on = Array.FindAll(drives, IsOn);
        var peaks = new Queue<SitePeak[]>(on.Length > 0 ? new DriveScan(matrices, on).Run(heldBytes) : []);
        return Array.ConvertAll(drives, drive => IsOn(drive) ? peaks.Dequeue() : new SitePeak[matrices.MassesKg.Count]);
    }
}

/// <summary>A beam and its peak at each mass.</summary>
internal sealed record BeamPeaks(Excitation Beam, IReadOnlyList<SitePeak> Peaks);
