using System.Numerics;
using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Mimo;

/// <summary>One power and one phase for each source: a beam of a codebook, a setting to measure, or a worst case.</summary>
internal sealed record Excitation(string Name, double[] PowerW, double[] PhaseDeg)
{
    /// <summary>The file that it was read from, for messages.</summary>
    public string? File { get; init; }

    /// <summary>Its line there, or 0.</summary>
    public long Line { get; init; }

    /// <summary>Where it was read, for messages.</summary>
    public string Place => File is null ? Name : Line > 0 ? $"{File}, line {Line}" : $"{File}, {Name}";

    /// <summary>For several independent signals, the drive of each in √W. The powers are then their sums, and the phases are the first one's.</summary>
    public Complex[][]? Layers { get; private init; }

    public int LayerCount => Layers?.Length ?? 1;

    /// <summary>a_k = √P_k exp(jφ_k), in √W.</summary>
    public Complex[] Amplitudes() =>
        [.. PowerW.Zip(PhaseDeg, (powerW, phaseDeg) => Complex.FromPolarCoordinates(Math.Sqrt(powerW), double.DegreesToRadians(phaseDeg)))];

    /// <summary>The drive of each signal, be it one or several.</summary>
    public Complex[][] Streams() => Layers ?? [Amplitudes()];

    /// <summary>R = Σ a aᴴ over the signals, in watts.</summary>
    public Hermitian Covariance() => Hermitian.Outer(Streams());

    public Drive ToDrive() => Layers is null
        ? new() { Rule = Combine.Tvs, PowerW = PowerW, PhaseDeg = PhaseDeg }
        : new() { CovarianceW = Covariance().ToArray() };

    /// <summary>The same with every power times a factor.</summary>
    public Excitation Times(double factor) => this with
    {
        PowerW = Array.ConvertAll(PowerW, powerW => powerW * factor),
        Layers = Layers?.Select(layer => Array.ConvertAll(layer, a => a * Math.Sqrt(factor))).ToArray(),
    };

    /// <summary>The same with each signal's phases counted from the first source that carries it.</summary>
    public Excitation FromFirstSource() => OfLayers(Name, [.. Streams().Select(layer =>
    {
        Complex first = Array.Find(layer, a => a != 0);
        return Array.ConvertAll(layer, a => a == first ? a.Magnitude : a * Complex.Conjugate(first) / first.Magnitude);
    })]);

    /// <summary>A precoder, from its columns in √W.</summary>
    public static Excitation OfLayers(string name, Complex[][] layers) => new(
        name,
        [.. layers[0].Select((_, k) => layers.Sum(layer => (layer[k].Real * layer[k].Real) + (layer[k].Imaginary * layer[k].Imaginary)))],
        Array.ConvertAll(layers[0], a => a == 0 ? 0 : double.RadiansToDegrees(a.Phase)))
    {
        Layers = layers.Length > 1 ? layers : null,
    };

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
