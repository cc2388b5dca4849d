using SarGpu.Compute.Mimo.Studies;
using static SarGpu.Words;

namespace SarGpu;

/// <summary>The psSAR of every beam of a codebook.</summary>
public sealed class SweepResult : StudyResult
{
    private readonly int shown;

    internal SweepResult(StudyFacts facts, Sweep sweep, int? top)
        : base(facts, facts.Judge(sweep))
    {
        Sweep = sweep;
        shown = top ?? int.MaxValue;
        Excitations = [.. sweep.Beams.Select(beam => new BeamResult(beam, sweep.MassesKg))];
    }

    /// <summary>The beams, in the codebook's order.</summary>
    public IReadOnlyList<BeamResult> Excitations { get; }

    internal Sweep Sweep { get; }

    /// <summary>So many of the worst beams, worst first at the mass that governs.</summary>
    internal ResultTable BeamsTable(int most, int digits) => new(
        $"{Count(Excitations.Count)} beams, worst first at {Grams(Sweep.MassesKg[Facts.GoverningMass])}"
            + (most < Excitations.Count ? $"; the first {Count(most)} are shown." : "."),
        ["Beam", "Power (W)", .. Sweep.MassesKg.SelectMany(massKg => new[] { $"{Grams(massKg)} (W/kg)", "Position (mm)" })],
        Sweep.Ranked(Facts.GoverningMass).Take(most).Select(beam => (string[])
        [
            beam.Beam.Name,
            Number(beam.Beam.PowerW.Sum()),
            .. new BeamResult(beam, Sweep.MassesKg).Averages.SelectMany(peak => new[] { Number(peak.PeakSarWKg, digits), peak.Place }),
        ]));

    private protected override IEnumerable<ResultTable> StudyTables() => [BeamsTable(shown, FigureDigits)];
}

/// <summary>One beam's peaks.</summary>
public sealed class BeamResult
{
    private readonly BeamPeaks beam;
    private readonly IReadOnlyList<double> massesKg;

    internal BeamResult(BeamPeaks beam, IReadOnlyList<double> massesKg)
    {
        this.beam = beam;
        this.massesKg = massesKg;
    }

    /// <summary>Its name in the codebook.</summary>
    public string Name => beam.Beam.Name;

    /// <summary>Its peak at each mass.</summary>
    public IReadOnlyList<DrivePeak> Averages => [.. massesKg.Zip(beam.Peaks, (massKg, peak) => new DrivePeak(massKg, peak))];
}
