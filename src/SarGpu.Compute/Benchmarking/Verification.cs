using SarGpu.Compute.Averaging;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Backends.Reference;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Benchmarking;

/// <summary>A back end's results against those of <c>reference</c>, cell by cell. Differences are relative to the reference's value.</summary>
/// <param name="Tested">The back end's own figures.</param>
/// <param name="Reference">Those of the reference.</param>
/// <param name="Masses">One for each averaging mass.</param>
internal sealed record Verification(AverageFigures Tested, AverageFigures Reference, IReadOnlyList<MassVerification> Masses)
{
    /// <summary>For the peaks, the tissue mass and the absorbed power.</summary>
    public const double FigureTolerance = 1e-5;

    /// <summary>For one cell's average.</summary>
    public const double CellTolerance = 1e-4;

    /// <summary>Not every cell: one whose cube lies within rounding of a rule's threshold may fall on either side of it.</summary>
    public const double LeastAgreement = 0.9995;

    /// <summary>A cell whose average lies more than 80 dB below the peak is compared against that level.</summary>
    public const double FloorOfPeak = 1e-8;

    public double MassDifference => Difference(Tested.TissueMassKg, Reference.TissueMassKg);

    public double PowerDifference => Difference(Tested.AbsorbedPowerW, Reference.AbsorbedPowerW);

    public double LocalPeakDifference => Difference(Tested.PeakLocalSarWKg, Reference.PeakLocalSarWKg);

    public bool Passed =>
        MassDifference <= FigureTolerance && PowerDifference <= FigureTolerance && LocalPeakDifference <= FigureTolerance && Masses.All(mass => mass.Passed);

    public static Verification Run(Scene scene, IBackend backend, IReadOnlyList<double> massesKg, Resources resources)
    {
        KeptAverages expected = new(scene.Grid, massesKg.Count), actual = new(scene.Grid, massesKg.Count);
        resources = resources with { ReservedBytes = resources.ReservedBytes + expected.Bytes + actual.Bytes };

        // The reference goes first: it is the one that may refuse the budget, and it takes nearly all the time.
        AverageFigures reference = new ReferenceBackend().Average(scene, new AveragingPass(massesKg) { Resources = resources, Volumes = expected });
        AverageFigures tested = backend.Average(scene, new AveragingPass(massesKg) { Resources = resources with { Progress = null }, Volumes = actual });
        return new Verification(tested, reference, [.. massesKg.Select((massKg, mass) => Compare(
            new MassVerification(massKg, tested.Averages[mass].Peak?.AverageWKg ?? 0, reference.Averages[mass].Peak!.Value.AverageWKg),
            actual.Planes(mass).Zip(expected.Planes(mass))))]);
    }

    public static double Difference(double value, double reference, double floor = 0) =>
        value == reference ? 0 : Math.Abs(value - reference) / Math.Max(reference, floor);

    private static MassVerification Compare(MassVerification peaks, IEnumerable<(KeptAverages.Plane Actual, KeptAverages.Plane Expected)> planes)
    {
        long cell = 0, tissue = 0, otherStatus = 0, disagreeing = 0, worstCell = 0;
        double largest = 0, floorWKg = FloorOfPeak * peaks.ReferencePeakWKg;
        foreach ((KeptAverages.Plane actual, KeptAverages.Plane expected) in planes)
        {
            for (int at = 0; at < expected.Status.Length; at++, cell++)
            {
                double difference = Difference(actual.SarWKg[at], expected.SarWKg[at], floorWKg);
                bool sameStatus = actual.Status[at] == expected.Status[at];
                tissue += expected.Status[at] != (byte)CellStatus.Background ? 1 : 0;
                otherStatus += sameStatus ? 0 : 1;
                disagreeing += sameStatus && difference <= CellTolerance ? 0 : 1;
                (largest, worstCell) = difference > largest || double.IsNaN(difference) ? (difference, cell) : (largest, worstCell);
            }
        }

        return peaks with { TissueCells = tissue, OtherStatus = otherStatus, Disagreeing = disagreeing, LargestDifference = largest, WorstCell = worstCell };
    }
}

internal sealed record MassVerification(double MassKg, double PeakWKg, double ReferencePeakWKg)
{
    public long TissueCells { get; init; }

    /// <summary>Cells with another status than in the reference.</summary>
    public long OtherStatus { get; init; }

    /// <summary>Cells with another status, or an average beyond <see cref="Verification.CellTolerance"/>.</summary>
    public long Disagreeing { get; init; }

    /// <summary>Among all cells' averages; it is found in <see cref="WorstCell"/>.</summary>
    public double LargestDifference { get; init; }

    public long WorstCell { get; init; }

    public double PeakDifference => Verification.Difference(PeakWKg, ReferencePeakWKg);

    public double Agreement => 1 - ((double)Disagreeing / TissueCells);

    public bool Passed => PeakDifference <= Verification.FigureTolerance && Agreement >= Verification.LeastAgreement;
}
