using System.Numerics;

namespace SarGpu.Compute.Model;

/// <summary>Turns the lists of a <see cref="Drive"/> into one value for each source.</summary>
internal static class DriveLists
{
    public static double[] Expand(IReadOnlyList<double> list, int sources, string option, double fallback)
    {
        if (list.Count > 1 && list.Count != sources)
        {
            throw new InputException(
                $"{option} has {list.Count} values, but the inputs hold {sources} source{(sources == 1 ? "" : "s")}. Give one for each, or one for all.");
        }

        var values = new double[sources];
        for (int k = 0; k < sources; k++)
        {
            values[k] = list.Count == 0 ? fallback : list[list.Count == 1 ? 0 : k];
        }

        return values;
    }

    /// <summary>√P exp(jφ) for each source.</summary>
    public static Complex[] Amplitudes(Drive drive, int sources)
    {
        double[] powersW = Expand(drive.PowerW, sources, "--power", 1), phasesDeg = Expand(drive.PhaseDeg, sources, "--phase", 0);
        var amplitudes = new Complex[sources];
        for (int k = 0; k < sources; k++)
        {
            if (!(powersW[k] >= 0 && double.IsFinite(powersW[k])))
            {
                throw new InputException($"--power {powersW[k]:G6} for source {k + 1} cannot be. Give watts, zero or more.");
            }

            if (!double.IsFinite(phasesDeg[k]))
            {
                throw new InputException($"--phase {phasesDeg[k]} for source {k + 1} cannot be. Give degrees.");
            }

            (double sin, double cos) = double.SinCosPi(phasesDeg[k] / 180);
            amplitudes[k] = Math.Sqrt(powersW[k]) * new Complex(cos, sin);
        }

        return amplitudes;
    }
}
