using SarGpu.Compute.Mimo.Studies;
using static SarGpu.Words;

namespace SarGpu;

/// <summary>The psSAR of every beam of a codebook.</summary>
public sealed class SweepResult : StudyResult
{
    private const int DefaultRows = 100;

    private readonly int shown;

    internal SweepResult(StudyFacts facts, Sweep sweep, int? top)
        : base(facts, facts.Judge(sweep))
    {
        Sweep = sweep;
        shown = top ?? DefaultRows;
        Excitations = [.. sweep.Beams.Select(beam => new BeamResult(beam, facts))];
    }

    /// <summary>The beams, in the codebook's order.</summary>
    public IReadOnlyList<BeamResult> Excitations { get; }

    internal Sweep Sweep { get; }

    /// <summary>So many of the worst beams, worst first at the mass that governs.</summary>
    internal ResultTable BeamsTable(int most, int digits) => new(
        $"{Count(Excitations.Count)} {(Excitations.Count == 1 ? "beam" : "beams")}, worst first at {Grams(Sweep.MassesKg[Facts.GoverningMass])}"
            + (most < Excitations.Count ? $"; the first {Count(most)} are shown." : "."),
        ["Beam", .. Facts.PowerHeaders(), .. Sweep.MassesKg.SelectMany(massKg => new[] { $"{Grams(massKg)} (W/kg)", "Position (mm)" })],
        Sweep.Ranked(Facts.GoverningMass).Take(most).Select(beam => (string[])
        [
            beam.Beam.Name,
            .. Facts.PowerCells(beam.Beam),
            .. PeaksOf(beam.Peaks).SelectMany(peak => new[] { Number(peak.PeakSarWKg, digits), peak.Place }),
        ]));

    private protected override IEnumerable<ResultTable> StudyTables() => [BeamsTable(shown, FigureDigits)];
}

/// <summary>One beam's peaks.</summary>
public sealed class BeamResult
{
    private readonly BeamPeaks beam;
    private readonly StudyFacts facts;

    internal BeamResult(BeamPeaks beam, StudyFacts facts)
    {
        this.beam = beam;
        this.facts = facts;
    }

    /// <summary>Its name in the codebook.</summary>
    public string Name => beam.Beam.Name;

    /// <summary>Its incident power, in watts.</summary>
    public double TotalPowerW => beam.Beam.PowerW.Sum();

    /// <summary>The watts that the ports accept of it; null without S-parameters.</summary>
    public double? AcceptedPowerW => facts.Ports?.AcceptedW(beam.Beam);

    /// <summary>Its peak at each mass.</summary>
    public IReadOnlyList<DrivePeak> Averages => [.. facts.MassesKg.Zip(beam.Peaks, (massKg, peak) => new DrivePeak(massKg, peak))];
}
