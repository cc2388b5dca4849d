using System.Numerics;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Kernels.Resampling;

namespace SarGpu.Compute.Backends.Reference;

/// <summary>A cell's material and a source's components in it: three for a field, or the root of local SAR.</summary>
internal readonly record struct MaterialSample(double DensityKgM3, double Conductivity, Complex[] Components)
{
    public double Power => Norm(Components);

    public static double Norm(ReadOnlySpan<Complex> values)
    {
        double sum = 0;
        foreach (Complex value in values)
        {
            sum += (value.Real * value.Real) + (value.Imaginary * value.Imaginary);
        }

        return sum;
    }

    public static double Step(double a, double b) => a == b ? 0 : (b - a) / (b + a);

    public bool IsSimilar(MaterialSample other) =>
        Math.Abs(Step(DensityKgM3, other.DensityKgM3)) <= MaterialRuns.LargeDensityStep
        && Math.Abs(Step(Conductivity, other.Conductivity)) <= MaterialRuns.LargeConductivityStep;
}

/// <summary>
/// A source within one old cell along one axis: the polynomial through the samples of its run, as a parabola that is
/// limited and then scaled to the sample's power. It shares only thresholds with the fast back ends.
/// </summary>
internal sealed class ReferenceInterpolation
{
    private readonly MaterialSample own;
    private readonly Complex[] slope, bend;
    private readonly double second, fourth, share = 1, scale = 1;

    /// <param name="line">The samples from two cells below to two above. Those beyond the grid are background.</param>
    /// <param name="axis">The old cells.</param>
    /// <param name="cell">Which of them.</param>
    /// <param name="made">The new cells, before any is cut into pieces.</param>
    /// <param name="method">Linear leaves out the bend.</param>
    public ReferenceInterpolation(ReadOnlySpan<MaterialSample> line, Axis axis, int cell, Axis made, Interpolation method)
    {
        own = line[2];
        (slope, bend) = (new Complex[own.Components.Length], new Complex[own.Components.Length]);
        double children = TargetGrid.Children(axis, cell, made);
        if (own.DensityKgM3 == 0 || own.Power == 0 || children < 1)
        {
            return;
        }

        second = (1 - (1 / (children * children))) / 12;
        double fold = Math.Max(second, (3 - (7 / (children * children))) / 20);
        fourth = fold * second;
        (int low, int high) = (Run(line, -1), Run(line, 1));
        int reach = Math.Min(method == Interpolation.Linear ? 1 : 2, low > 0 && high > 0 ? Math.Min(low, high) : 2);
        Span<Complex> powers = stackalloc Complex[5];
        for (int w = 0; w < slope.Length; w++)
        {
            // Newton's form: each further sample adds a multiple of the polynomial that is 0 at those before it.
            powers.Clear();
            Span<Complex> basis = [0, 1, 0, 0, 0];
            for (int n = -Math.Min(low, reach); n <= Math.Min(high, reach); n++)
            {
                if (n != 0)
                {
                    double place = (axis.CentreM(cell + n) - axis.CentreM(cell)) / axis.WidthM(cell);
                    PassThrough(powers, basis, place, line[2 + n].Components[w] - own.Components[w]);
                }
            }

            slope[w] = powers[1] + (fold * powers[3]);
            bend[w] = method == Interpolation.Linear ? 0 : powers[2] + (fold * powers[4]);
        }

        share = Limit(line, low, high);
        scale = Math.Sqrt(own.Power / MeanPower());
    }

    /// <param name="place">From −½ to ½ across the cell.</param>
    public MaterialSample At(double place)
    {
        var components = new Complex[slope.Length];
        for (int w = 0; w < components.Length; w++)
        {
            components[w] = scale * (own.Components[w] + (share * place * (slope[w] + (place * bend[w]))));
        }

        return own with { Components = components };
    }

    // How many cells of the same material follow in a direction, up to two.
    private static int Run(ReadOnlySpan<MaterialSample> line, int direction)
    {
        // The steps behind the cell, to its neighbour, and beyond that. A large one ends the run and is left out.
        Span<double> density = [0, 0, 0], conductivity = [0, 0, 0];
        int run = 2;
        for (int n = 0; n < 3; n++)
        {
            (MaterialSample a, MaterialSample b) = (line[2 + ((n - 1) * direction)], line[2 + (n * direction)]);
            if (a.IsSimilar(b))
            {
                density[n] = MaterialSample.Step(a.DensityKgM3, b.DensityKgM3);
                conductivity[n] = MaterialSample.Step(a.Conductivity, b.Conductivity);
            }
            else if (n > 0)
            {
                run = Math.Min(run, n - 1);
            }
        }

        return Math.Min(run, Math.Min(RunOver(density), RunOver(conductivity)));
    }

    private static int RunOver(ReadOnlySpan<double> steps)
    {
        static bool StandsOut(double step, double beside) =>
            Math.Abs(step) > MaterialRuns.LeastStep && Math.Abs(step) > MaterialRuns.StandingOut * Math.Abs(beside);
        (double behind, double near, double far) = (steps[0], steps[1], steps[2]);
        bool isLayer = (behind == 0 || far == 0) && near * (behind + far) <= 0;
        return StandsOut(near, isLayer ? 0 : Math.Max(Math.Abs(behind), Math.Abs(far))) ? 0 : StandsOut(far, near) ? 1 : 2;
    }

    private static void PassThrough(Span<Complex> powers, Span<Complex> basis, double place, Complex value)
    {
        Complex reached = 0, ofBasis = 0;
        for (int n = powers.Length - 1; n >= 0; n--)
        {
            reached = (reached * place) + powers[n];
            ofBasis = (ofBasis * place) + basis[n];
        }

        Complex factor = (value - reached) / ofBasis.Real;
        for (int n = powers.Length - 1; n > 0; n--)
        {
            powers[n] += factor * basis[n];
            basis[n] = basis[n - 1] - (place * basis[n]);
        }
    }

    // The share of the shape that keeps the power at the faces and the centre within what the samples allow.
    private double Limit(ReadOnlySpan<MaterialSample> line, int low, int high)
    {
        (double power, double mean) = (own.Power, MeanPower());
        (double below, double above) = (low > 0 ? line[1].Power : power, high > 0 ? line[3].Power : power);
        double mostRise = (Math.Max(power, Math.Max(below, above)) / power) - 1;
        double mostFall = 1 - (Math.Min(power, Math.Min(below, above)) / power);
        bool isSar = slope.Length == 1, isEnd = Math.Min(low, high) == 0;
        if (isEnd && low + high > 0)
        {
            int inward = low > 0 ? -1 : 1;
            double inner = line[2 + inward].Power, growth = low + high == 1
                ? Parabolas.MostUnconfirmedGrowth
                : Math.Min(Parabolas.MostGrowth, Math.Pow(inner / (line[2 + (2 * inward)].Power + 1e-300), 2));
            double trust = Math.Clamp(2 - (2 * MaterialSample.Norm(slope) / power / Parabolas.RoughSlope), 0, 1);
            mostRise = Math.Max(mostRise, trust * (Math.Sqrt(Math.Min(power / inner, growth)) - 1));
        }

        (double lowFace, double highFace) = (At(-0.5).Power, At(0.5).Power);
        double rise = (Math.Max(power, Math.Max(lowFace, highFace)) / mean) - 1;
        double fall = isSar && !isEnd ? 1 - (Math.Min(power, Math.Min(lowFace, highFace)) / mean) : 0;
        double room = isSar ? Parabolas.SarRoom : Parabolas.FieldRoom;
        return Math.Min(rise > mostRise + room ? (mostRise + room) / rise : 1, fall > mostFall + room ? (mostFall + room) / fall : 1);
    }

    // Over the children, among which odd powers of ξ have a mean of 0.
    private double MeanPower()
    {
        double mean = share * share * ((second * MaterialSample.Norm(slope)) + ((fourth - (second * second)) * MaterialSample.Norm(bend)));
        for (int w = 0; w < slope.Length; w++)
        {
            mean += MaterialSample.Norm([own.Components[w] + (second * share * bend[w])]);
        }

        return mean;
    }
}
