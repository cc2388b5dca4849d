namespace SarGpu.Compute.Model;

/// <summary>The mass over which the absorbed power is judged.</summary>
/// <param name="Kg">Null takes that of the model's own tissue.</param>
internal sealed record WholeBodyMass(double? Kg);

/// <summary>The absorbed power over the body's mass, and its limit.</summary>
internal sealed record WholeBodySar(double MassKg, double SarWKg, double LimitWKg)
{
    public double MarginDb => 10 * Math.Log10(LimitWKg / SarWKg);

    /// <param name="factor">How many times the computed average to hold against the limit.</param>
    public bool IsAllowed(double factor = 1) => SarWKg * factor <= LimitWKg * (1 + 1e-12);

    public override string ToString() => FormattableString.Invariant($"{SarWKg:G4} W/kg over {MassKg:G4} kg, against {LimitWKg} W/kg");
}
