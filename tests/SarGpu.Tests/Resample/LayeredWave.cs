using System.Numerics;
using SarGpu.Compute.Model;

namespace SarGpu.Tests.Resample;

/// <summary>A flat layer with its relative permittivity, S/m, kg/m³ and thickness. The last has no end.</summary>
internal sealed record Layer(double Permittivity, double ConductivitySM, double DensityKgM3, double Mm);

/// <summary>The exact TM wave on flat layers that begin at z = 2 mm, with a given wave number along x.</summary>
internal sealed class LayeredWave
{
    private const double Light = 299792458, Eps0 = 8.8541878e-12, AirMm = 2;

    private readonly Layer[] layers;
    private readonly double frequencyHz, kx;
    private readonly Complex[] eps, kz, down, up;

    public LayeredWave(double ghz, double kxPerM, params Layer[] tissues)
    {
        (frequencyHz, kx, layers) = (ghz * 1e9, kxPerM, [new Layer(1, 0, 0, AirMm), .. tissues]);
        double omega = 2 * Math.PI * frequencyHz;
        eps = [.. layers.Select(layer => new Complex(layer.Permittivity, -layer.ConductivitySM / (omega * Eps0)))];
        kz = [.. eps.Select(e => Complex.Sqrt((Math.Pow(omega / Light, 2) * e) - (kx * kx))).Select(k => k.Imaginary > 0 ? -k : k)];
        (down, up) = (new Complex[layers.Length], new Complex[layers.Length]);
        down[^1] = 1;

        // Hy and Ex are continuous at each interface.
        for (int m = layers.Length - 2; m >= 0; m--)
        {
            Complex h = down[m + 1] + up[m + 1], e = kz[m + 1] / eps[m + 1] * (down[m + 1] - up[m + 1]) * eps[m] / kz[m];
            Complex turn = Complex.Exp(Complex.ImaginaryOne * kz[m] * layers[m].Mm * 1e-3);
            (down[m], up[m]) = ((h + e) / 2 * turn, (h - e) / 2 / turn);
        }
    }

    /// <summary>24 × 24 × 28 mm, sampled at the cells' centres.</summary>
    public Volume On(double stepMm, bool sarAlone = false)
    {
        Grid grid = TestVolumes.Uniform((int)(24 / stepMm), (int)(24 / stepMm), (int)(28 / stepMm), stepMm);
        Dictionary<double, (Layer Layer, Complex[] Field)> byDepth = Enumerable.Range(0, grid.Z.Count).Select(k => grid.Z.CentreM(k) * 1e3).ToDictionary(z => z, At);
        MemoryArray density = TestVolumes.Real(grid, (_, _, z) => byDepth[z].Layer.DensityKgM3);
        Source source = sarAlone
            ? new SarSource(TestVolumes.Real(grid, (_, _, z) => byDepth[z] is var (layer, field)
                ? layer.ConductivitySM * field.Sum(e => e.Magnitude * e.Magnitude) / (2 * layer.DensityKgM3)
                : 0))
            : TestVolumes.Field(
                grid,
                TestVolumes.Real(grid, (_, _, z) => byDepth[z].Layer.ConductivitySM),
                (axis, x, _, z) => byDepth[z].Field[axis] * Complex.FromPolarCoordinates(1, -kx * x * 1e-3));
        return new Volume("layers", grid, density, [source with { FrequencyHz = frequencyHz }]);
    }

    private (Layer, Complex[]) At(double zMm)
    {
        int m = 0;
        for (; m < layers.Length - 1 && zMm > layers[m].Mm; m++)
        {
            zMm -= layers[m].Mm;
        }

        Complex turn = Complex.Exp(Complex.ImaginaryOne * kz[m] * zMm * 1e-3), a = down[m] / turn, b = up[m] * turn;
        return (layers[m], [kz[m] / eps[m] * (a - b), 0, -kx / eps[m] * (a + b)]);
    }
}
