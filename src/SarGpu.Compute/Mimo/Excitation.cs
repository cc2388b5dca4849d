using System.Numerics;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Mimo;

/// <summary>One power and one phase for each source: a beam of a codebook, a setting to measure, or a worst case.</summary>
internal sealed record Excitation(string Name, double[] PowerW, double[] PhaseDeg)
{
    /// <summary>Where it was read, for messages.</summary>
    public string Place { get; init; } = Name;

    /// <summary>a_k = √P_k exp(jφ_k), in √W.</summary>
    public Complex[] Amplitudes() =>
        [.. PowerW.Zip(PhaseDeg, (powerW, phaseDeg) => Complex.FromPolarCoordinates(Math.Sqrt(powerW), double.DegreesToRadians(phaseDeg)))];

    public Drive ToDrive() => new() { Rule = Combine.Tvs, PowerW = PowerW, PhaseDeg = PhaseDeg };

    /// <summary>Whether two lists of powers differ only by a factor, to the digits that people write.</summary>
    public static bool AreProportional(double[] powerW, double[] otherW)
    {
        double factor = powerW.Sum() / otherW.Sum();
        return powerW.Zip(otherW).All(pair => Math.Abs(pair.First - (factor * pair.Second)) <= 1e-5 * pair.First);
    }

    /// <summary>The phases of the phasors in (−180°, 180°], counted from the first source that is on.</summary>
    public static Excitation Of(string name, double[] powerW, Complex[] phasors)
    {
        int first = Math.Max(0, Array.FindIndex(powerW, power => power > 0));
        Complex back = Complex.Conjugate(phasors[first]);
        return new Excitation(name, powerW, [.. phasors.Select((x, k) => k == first || powerW[k] == 0 ? 0 : double.RadiansToDegrees((x * back).Phase))]);
    }
}
