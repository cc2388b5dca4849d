using System.Numerics;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Backends.Reference;

/// <summary>A value, and how much of the weight behind it came from tissue.</summary>
internal readonly record struct TissueSample(Complex Value, double Tissue);

/// <summary>Interpolation from tissue samples alone, along x, then z, then y, by Lagrange's polynomials.</summary>
/// <param name="from">The grid of the samples.</param>
/// <param name="to">The grid of the results.</param>
/// <param name="method">Linear or cubic; null takes the sample at the centre, or its neighbours where that is air.</param>
internal sealed class ReferenceInterpolation(Grid from, Grid to, Interpolation? method)
{
    public Complex[] Resample(TissueSample[] samples, Box region, Box box)
    {
        Box alongX = region with { X0 = box.X0, X1 = box.X1 }, alongZ = alongX with { Z0 = box.Z0, Z1 = box.Z1 };
        return Array.ConvertAll(Along(1, Along(2, Along(0, samples, region, alongX), alongX, alongZ), alongZ, box), sample => sample.Value);
    }

    private TissueSample[] Along(int axis, TissueSample[] samples, Box old, Box made)
    {
        Axis line = from[axis];
        int[] nearest = NearestArray.CellsAtCentres(line, to[axis]);
        double[] centresM = [.. Enumerable.Range(0, line.Count).Select(line.CentreM)];
        int[] below = [.. nearest.Select((_, n) => Array.BinarySearch(centresM, to[axis].CentreM(n))).Select(found => found >= 0 ? found : ~found - 1)];
        var result = new TissueSample[made.CellCount];
        Span<TissueSample> four = stackalloc TissueSample[4];
        for (int at = 0; at < result.Length; at++)
        {
            (int i, int j, int k) = made.CellOf(at);
            int cell = axis == 0 ? i : axis == 1 ? j : k;
            for (int tap = 0, n = below[cell] - 1; tap < 4; tap++, n++)
            {
                four[tap] = n >= 0 && n < line.Count ? samples[old.OffsetOf(axis == 0 ? n : i, axis == 1 ? n : j, axis == 2 ? n : k)] : default;
            }

            result[at] = Between(line, below[cell], to[axis].CentreM(cell), nearest[cell], four);
        }

        return result;
    }

    // The position lies between the second and third of four samples, or beyond the outermost centre, whose value then holds.
    private TissueSample Between(Axis line, int b, double x, int nearest, ReadOnlySpan<TissueSample> four)
    {
        double share = b < 0 ? 1 : b + 1 == line.Count ? 0 : (x - line.CentreM(b)) / (line.CentreM(b + 1) - line.CentreM(b));
        (double weightB, double weightC) = method is null
            ? ((nearest == b ? 1 : 0) + (ReferenceRemap.Trace * (1 - share)), (nearest == b + 1 ? 1 : 0) + (ReferenceRemap.Trace * share))
            : (1 - share, share);
        double tissue = (weightB * four[1].Tissue) + (weightC * four[2].Tissue);
        if (tissue == 0)
        {
            return default;
        }

        Complex value = ((weightB * four[1].Tissue * four[1].Value) + (weightC * four[2].Tissue * four[2].Value)) / tissue;
        if (method == Interpolation.Cubic)
        {
            // Each polynomial replaces the line as far as its samples are tissue: the cubic first, then the two parabolas.
            double low = four[0].Tissue * four[1].Tissue * four[2].Tissue, high = four[1].Tissue * four[2].Tissue * four[3].Tissue;
            Complex chord = ((1 - share) * four[1].Value) + (share * four[2].Value);
            value += low * high > 0 ? low * high * (Lagrange(line, b - 1, x, four) - chord) : 0;
            value += low > 0 && high < 1 ? low * (1 - high) * (Lagrange(line, b - 1, x, four[..3]) - chord) : 0;
            value += high > 0 && low < 1 ? high * (1 - low) * (Lagrange(line, b, x, four[1..]) - chord) : 0;
        }

        return new TissueSample(value, tissue);
    }

    private static Complex Lagrange(Axis line, int first, double x, ReadOnlySpan<TissueSample> samples)
    {
        Complex sum = 0;
        for (int n = 0; n < samples.Length; n++)
        {
            double above = 1, below = 1;
            for (int m = 0; m < samples.Length; m++)
            {
                above *= m == n ? 1 : x - line.CentreM(first + m);
                below *= m == n ? 1 : line.CentreM(first + n) - line.CentreM(first + m);
            }

            sum += above / below * samples[n].Value;
        }

        return sum;
    }
}
