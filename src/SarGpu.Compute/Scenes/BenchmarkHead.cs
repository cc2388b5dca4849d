using System.Numerics;
using System.Runtime.CompilerServices;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Scenes;

/// <summary>
/// A layered ellipsoid with an ear and air cavities in a box of 160 x 200 x 220 mm, computed as it is read, so any step fits in memory.
/// Its sources are decaying spherical waves from a ring around it: a workload, not a solution of Maxwell's equations.
/// </summary>
internal static class BenchmarkHead
{
    private const double FrequencyHz = 1.95e9;

    /// <summary>From the inside out: brain, fluid, bone, fat and skin.</summary>
    private static readonly (double OuterRadius, float DensityKgM3, float ConductivitySM)[] Layers =
        [(0.81, 1046, 1.23f), (0.84, 1007, 3.0f), (0.92, 1908, 0.30f), (0.96, 911, 0.08f), (1.00, 1109, 1.25f)];

    /// <param name="stepM">The size of a cell.</param>
    /// <param name="sources">How many complex fields; 0 gives the local SAR of one.</param>
    public static Volume Create(double stepM, int sources = 0)
    {
        Axis Across(double sideM)
        {
            int count = Math.Max(1, (int)Math.Round(sideM / stepM));
            return Axis.Uniform(-count * stepM / 2, stepM, count);
        }

        var grid = new Grid(Across(0.160), Across(0.200), Across(0.220));
        var conductivity = new Computed(grid, 1, (x, y, z) => Materials(x, y, z).ConductivitySM);
        Source Antenna(int source) => new FieldSource(
            [.. Enumerable.Range(0, 3).Select(axis => Component(grid, Feed(source, sources), axis))], Amplitude.Peak, conductivity)
        {
            FrequencyHz = FrequencyHz,
        };
        Source[] all = sources > 0
            ? [.. Enumerable.Range(0, sources).Select(Antenna)]
            : [new SarSource(new Computed(grid, 1, (x, y, z) => LocalSar(x, y, z))) { FrequencyHz = FrequencyHz }];
        return new Volume("benchmark head", grid, new Computed(grid, 1, (x, y, z) => Materials(x, y, z).DensityKgM3), all);
    }

    // Positions are in millimetres from here on.
    private static (float DensityKgM3, float ConductivitySM) Materials(double x, double y, double z)
    {
        if ((Square(y) + Square(z) < 16 && x > 42) || Square(x) + Square(y - 58) + Square(z + 25) < Square(15))
        {
            return default;
        }

        double radius = Math.Sqrt(Square((x + 4) / 70) + Square(y / 92) + Square(z / 102));
        foreach ((double outer, float density, float conductivity) in Layers)
        {
            if (radius < outer)
            {
                return (density, conductivity);
            }
        }

        return Square((x - 68) / 7) + Square((y - 5) / 15) + Square(z / 28) < 1 ? (1100, 1.3f) : default;
    }

    private static (double X, double Y, double Z) Feed(int source, int sources) =>
        (82 * Math.Cos(Math.Tau * source / sources), 104 * Math.Sin(Math.Tau * source / sources), source % 2 == 0 ? 12 : -12);

    private static Computed Component(Grid grid, (double X, double Y, double Z) feed, int axis) => new(grid, 2, (x, y, z) =>
    {
        (double r, double ex, double ey, double ez) = Wave(x - feed.X, y - feed.Y, z - feed.Z);
        return Complex.FromPolarCoordinates(axis == 0 ? ex : axis == 1 ? ey : ez, -0.26 * r);
    });

    private static double LocalSar(double x, double y, double z)
    {
        (float density, float conductivity) = Materials(x, y, z);
        if (density == 0)
        {
            return 0;
        }

        (_, double ex, double ey, double ez) = Wave(x - 82, y, z - 12);
        return conductivity * (Square(ex) + Square(ey) + Square(ez)) / (2 * density);
    }

    // The distance from the feed, and the field without its phase.
    private static (double R, double Ex, double Ey, double Ez) Wave(double dx, double dy, double dz)
    {
        double r = Math.Sqrt(Square(dx) + Square(dy) + Square(dz)) + 1, size = 4000 / r * Math.Exp(-r / 45), along = dz / Square(r);
        return (r, size * dx * along, size * dy * along, size * ((dz * along) - 1));
    }

    private static double Square(double value) => value * value;

    private sealed class Computed(Grid grid, int floatsPerCell, Func<double, double, double, Complex> valueAt) : ICellArray
    {
        public int FloatsPerCell => floatsPerCell;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Read(Box box, Span<float> values)
        {
            for (int i = box.X0, at = 0; i < box.X1; i++)
            {
                for (int j = box.Y0; j < box.Y1; j++)
                {
                    for (int k = box.Z0; k < box.Z1; k++, at += floatsPerCell)
                    {
                        Complex value = valueAt(grid.X.CentreM(i) * 1e3, grid.Y.CentreM(j) * 1e3, grid.Z.CentreM(k) * 1e3);
                        values[at + floatsPerCell - 1] = (float)value.Imaginary;
                        values[at] = (float)value.Real;
                    }
                }
            }
        }
    }
}
