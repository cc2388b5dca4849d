using System.Text.Json.Serialization;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Mimo.Studies;
using static SarGpu.Words;

namespace SarGpu;

/// <summary>What a file of SAR matrices was given.</summary>
public sealed class MatricesResult : StudyResult
{
    private readonly MatrixSet set;

    internal MatricesResult(StudyFacts facts, MatrixSet set)
        : base(facts, verdict: null) => this.set = set;

    /// <summary>The matrices of each mass.</summary>
    public IReadOnlyList<MatricesAtMass> Matrices => [.. set.Masses.Select(mass => new MatricesAtMass(mass))];

    private protected override IEnumerable<ResultTable> StudyTables() =>
    [
        new(
            "",
            ["Mass", set.Kind == MatrixKind.Cubes ? "Cubes" : "Observation points", "Largest overestimate (W/kg per W)"],
            set.Masses.Select(mass => new[] { Grams(mass.MassKg), Count(mass.Matrices.Count), Number(mass.MarginWKgPerW) })),
    ];
}

/// <summary>The SAR matrices of one mass.</summary>
public sealed class MatricesAtMass
{
    private readonly MassMatrices mass;

    internal MatricesAtMass(MassMatrices mass) => this.mass = mass;

    /// <summary>The averaging mass, in grams. It is NaN, and null in JSON, for matrices whose file does not state it.</summary>
    [JsonIgnore]
    public double MassG => InGrams(mass.MassKg);

    /// <summary>How many matrices there are.</summary>
    public int Count => mass.Matrices.Count;

    /// <summary>The most by which they overstate the psSAR, in W/kg for each watt of total power.</summary>
    public double MarginWKgPerW => mass.MarginWKgPerW;

    /// <summary>The matrices themselves.</summary>
    [JsonIgnore]
    public IReadOnlyList<SarMatrix> Items => [.. mass.Matrices.Select(cube => new SarMatrix(cube.Q, cube.Site))];

    [JsonInclude]
    [JsonPropertyName("mass_g")]
    [JsonPropertyOrder(-2)]
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    internal double? StatedMassG => ResultJson.Finite(MassG);
}
