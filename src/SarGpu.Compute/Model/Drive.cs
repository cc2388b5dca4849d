using System.Numerics;

namespace SarGpu.Compute.Model;

/// <summary>How sources on one frequency add.</summary>
internal enum Combine
{
    /// <summary>True vector sum: Σ_w |Σ_k e_k^w|².</summary>
    Tvs,

    /// <summary>Second conservative sum: Σ_w (Σ_k |e_k^w|)².</summary>
    Scs,

    /// <summary>First conservative sum: (Σ_k |e_k|)².</summary>
    Fcs,

    /// <summary>Uncorrelated: Σ_k |e_k|².</summary>
    Power,
}

/// <summary>How the sources are driven. A list has one value a source, one for all, or none for the default.</summary>
internal sealed record Drive
{
    /// <summary>Null takes <see cref="Combine.Tvs"/> for fields and <see cref="Combine.Power"/> for SAR alone.</summary>
    public Combine? Rule { get; init; }

    public IReadOnlyList<double> PowerW { get; init; } = [];

    /// <summary>A positive phase leads.</summary>
    public IReadOnlyList<double> PhaseDeg { get; init; } = [];

    /// <summary>Set where a program worked the phases out, so that they cannot be radians by mistake.</summary>
    public bool IsPhaseUnitCertain { get; init; }

    /// <summary>Overrides <see cref="Source.SourcePowerW"/>.</summary>
    public IReadOnlyList<double> SourcePowerW { get; init; } = [];

    /// <summary>R = mean of a aᴴ in watts, Hermitian and positive semidefinite. It takes the place of rule, powers and phases.</summary>
    public Complex[,]? CovarianceW { get; init; }

    /// <summary>What messages call the covariance: the file that it came from.</summary>
    public string CovarianceName { get; init; } = "R";
}
