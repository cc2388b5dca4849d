using System.Numerics;
using MathNet.Numerics.Interpolation;

namespace SarGpu.Compute.Scans;

/// <summary>The phantom's liquid at one frequency.</summary>
internal sealed record Liquid(double FrequencyHz, double Permittivity, double ConductivitySM)
{
    private const double VacuumPermittivityFM = 8.8541878e-12;
    private const double LightSpeedMS = 299_792_458;

    /// <summary>δ, over which the field of a plane wave falls by 1/e, and its SAR by 1/e².</summary>
    public double PenetrationDepthMm
    {
        get
        {
            double omega = 2 * Math.PI * FrequencyHz;
            return 1000 * LightSpeedMS / (omega * Complex.Sqrt(new Complex(Permittivity, ConductivitySM / (omega * VacuumPermittivityFM))).Imaginary);
        }
    }

    /// <summary>The usual targets for head liquid, interpolated in frequency.</summary>
    public static Liquid Head(double frequencyHz)
    {
        double[] megahertz = [300, 450, 750, 835, 900, 1450, 1800, 2000, 2450, 2600, 3000, 3500, 5200, 5800];
        double[] permittivity = [45.3, 43.5, 41.9, 41.5, 41.5, 40.5, 40, 40, 39.2, 39, 38.5, 37.9, 36, 35.3];
        double[] conductivitySM = [0.87, 0.87, 0.89, 0.9, 0.97, 1.2, 1.4, 1.4, 1.8, 1.96, 2.4, 2.91, 4.66, 5.27];
        double At(double[] values) =>
            LinearSpline.InterpolateSorted(megahertz, values).Interpolate(Math.Clamp(frequencyHz / 1e6, megahertz[0], 10_000));
        return new Liquid(frequencyHz, At(permittivity), At(conductivitySM));
    }
}
