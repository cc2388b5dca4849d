using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Mimo.Fitting;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Mimo.Studies;

/// <summary>What is reported with the result of any study. It holds no input, so it outlives the files.</summary>
/// <param name="Backend">The back end's name.</param>
/// <param name="SourceNames">The sources in the order of a drive.</param>
/// <param name="MassesKg">The averaging masses.</param>
/// <param name="Warnings">What a user must know to read the result.</param>
/// <param name="Elapsed">Wall time from opening the inputs to the result.</param>
internal sealed record StudyFacts(
    string Backend, IReadOnlyList<string> SourceNames, IReadOnlyList<double> MassesKg, IReadOnlyList<Warning> Warnings, TimeSpan Elapsed)
{
    /// <summary>Null for stored matrices and scans.</summary>
    public Grid? Grid { get; init; }

    /// <summary>Null unless some input was resampled.</summary>
    public UncorrelatedResampling? Resampling { get; init; }

    /// <summary>Set when the matrices were fitted to scalar measurements.</summary>
    public FitResidual? Fit { get; init; }

    public Limit? Limit { get; init; }

    /// <summary>Set when S-parameters were given.</summary>
    public CoupledPorts? Ports { get; init; }

    /// <summary>Whether a total power is that which the ports accept.</summary>
    public bool IsPowerAccepted { get; init; }

    /// <summary>The tissues that were treated as background.</summary>
    public IReadOnlyList<string> ExcludedTissues { get; init; } = [];

    /// <summary>The place of the limit's mass, or of the first when there is no limit.</summary>
    public int GoverningMass => Limit is null ? 0 : MassesKg.ToList().IndexOf(Limit.MassKg);

    /// <summary>Judges the proven bound, given a worst case for each mass.</summary>
    public Verdict? Judge(IEnumerable<WorstCase> cases) => Limit?.Judge(cases.ElementAt(GoverningMass).UpperBoundWKg, Warnings);

    /// <summary>Judges the worst beam.</summary>
    public Verdict? Judge(Sweep sweep) => Limit?.Judge(sweep.Beams.Max(beam => beam.Peaks[GoverningMass].SarWKg), Warnings);
}
