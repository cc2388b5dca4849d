namespace SarGpu.Reports.Drawing;

/// <summary>What an axis counts in: W/kg, or a power of ten of it for values such as the 1e-25 of a solver that does not normalise.</summary>
internal readonly record struct SarUnit(int Exponent)
{
    public double WKg => Math.Pow(10, Exponent);

    public static SarUnit For(double largestWKg) => new(largestWKg is 0 or (>= 0.01 and < 1e4) ? 0 : (int)Math.Floor(Math.Log10(largestWKg)));

    /// <summary>The same power of ten of another unit, or of none.</summary>
    public string Of(string unit) => Exponent == 0 ? unit : $"1e{Exponent} {unit}".TrimEnd();

    public override string ToString() => Of("W/kg");
}
