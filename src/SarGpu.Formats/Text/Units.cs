namespace SarGpu.Formats.Text;

/// <summary>The units in which a quantity may be written, each with its worth in the first.</summary>
internal sealed class Units(params (string Symbol, double Scale)[] known)
{
    public static Units LengthMm { get; } = new(
        ("mm", 1), ("m", 1e3), ("cm", 10), ("um", 1e-3), ("nm", 1e-6), ("in", 25.4), ("mil", 0.0254), ("ft", 304.8), ("meter", 1e3));

    public static Units SarWKg { get; } = new(("W/kg", 1), ("mW/g", 1), ("mW/kg", 1e-3), ("uW/g", 1e-3), ("W/g", 1e3));

    public static Units PowerDensityWM3 { get; } = new(("W/m3", 1), ("kW/m3", 1e3), ("mW/cm3", 1e3), ("W/cm3", 1e6), ("W/mm3", 1e9));

    public static Units FieldVM { get; } = new(("V/m", 1), ("kV/m", 1e3), ("V/cm", 1e2), ("V/mm", 1e3));

    public static Units DensityKgM3 { get; } = new(("kg/m3", 1), ("g/cm3", 1e3), ("g/ml", 1e3), ("g/cc", 1e3));

    public static Units ConductivitySM { get; } = new(("S/m", 1), ("mS/cm", 0.1), ("S/cm", 1e2), ("mS/m", 1e-3));

    public static Units PowerW { get; } = new(("W", 1), ("mW", 1e-3), ("kW", 1e3), ("uW", 1e-6));

    public static Units AngleDeg { get; } = new(("deg", 1), ("degrees", 1), ("rad", 180 / Math.PI), ("radians", 180 / Math.PI));

    private static Units[] All => [LengthMm, SarWKg, FieldVM, DensityKgM3, ConductivitySM, PowerW, AngleDeg];

    public static bool IsAny(string symbol) => All.Any(units => units.ScaleOf(symbol) is not null);

    /// <summary>The worth of a unit however it is spelled ("W/kg", "w_kg"), or null when it is not one of these.</summary>
    public double? ScaleOf(string symbol)
    {
        string key = Spelling.Key(symbol);
        int found = Array.FindIndex(known, unit => Spelling.Key(unit.Symbol) == key);
        return found < 0 ? null : known[found].Scale;
    }

    public override string ToString() => string.Join(", ", known.Select(unit => unit.Symbol));
}
