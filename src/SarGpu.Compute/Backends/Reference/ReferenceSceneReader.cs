using System.Numerics;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Backends.Reference;

/// <summary>Local SAR from the definitions of the sums, a cell at a time.</summary>
internal sealed class ReferenceSceneReader(Scene scene) : ISceneReader
{
    private readonly ReferenceSampler sampler = new(scene);
    private readonly ReferenceSceneReader? before = scene.Before is null ? null : new(scene.Before);

    public TimeSpan ReadTime => sampler.ReadTime + (before?.ReadTime ?? TimeSpan.Zero);

    public void ReadDensity(Box box, Span<float> density) => Narrow(Density(box), 1, density);

    public void ReadLocalSar(Box box, Span<float> density, Span<float> sar)
    {
        double[] densityKgM3 = Density(box);
        Narrow(densityKgM3, 1, density);
        Narrow(LocalSar(box, densityKgM3), 1 / scene.SarUnitWKg, sar);
    }

    public void ReadSource(int source, Box box, Span<float> values)
    {
        double[] density = Density(box);
        double scale = scene.Sources[source].ToOneWatt / scene.FieldUnitVM;
        Complex[][] stored = sampler.Source(scene.Sources[source], box);
        if (!scene.Sources[source].IsField)
        {
            Narrow(InTissue(box, density, cell => stored[0][cell].Real >= 0 ? stored[0][cell].Real : double.NaN), scale * scale, values);
            return;
        }

        for (int axis = 0; axis < 3; axis++)
        {
            Narrow(InTissue(box, density, cell => stored[axis][cell].Real), scale, values[(2 * axis * density.Length)..]);
            Narrow(InTissue(box, density, cell => stored[axis][cell].Imaginary), scale, values[(((2 * axis) + 1) * density.Length)..]);
        }
    }

    public void ReadConductivity(int source, Box box, Span<float> conductivity)
    {
        double[] stored = sampler.Conductivity(scene.Sources[source], box);
        Narrow(InTissue(box, Density(box), cell => stored[cell] >= 0 ? stored[cell] : double.NaN), 1, conductivity);
    }

    public double[] Density(Box box)
    {
        double[] density = scene.Pieces is { } pieces
            ? ReferenceRemap.Means(pieces.Grid, scene.Grid, box, before!.Density)
            : sampler.Density(box);
        return density.All(double.IsFinite) ? density : throw CellFaults.Explain(scene, box);
    }

    /// <summary>W/kg.</summary>
    public double[] LocalSar(Box box, double[] densityKgM3)
    {
        if (before is null)
        {
            return Summed(box, densityKgM3);
        }

        if (scene.Pieces is { } pieces)
        {
            double[] powerWM3 = ReferenceRemap.Means(pieces.Grid, scene.Grid, box, region =>
            {
                double[] density = before.Density(region);
                return [.. before.LocalSar(region, density).Zip(density, (sar, rho) => sar * rho)];
            });
            return InTissue(box, densityKgM3, cell => powerWM3[cell] / densityKgM3[cell]);
        }

        double[] sar = sampler.Remap(scene.Before!.Grid, box, region =>
        {
            double[] density = before.Density(region);
            return (density, before.LocalSar(region, density));
        });
        return InTissue(box, densityKgM3, cell => sar[cell]);
    }

    public void Dispose()
    {
    }

    private double[] Summed(Box box, double[] densityKgM3)
    {
        var sar = new double[densityKgM3.Length];
        foreach (SourceGroup group in scene.Groups)
        {
            double[]? conductivity = Array.Find(group.Sources, source => source.IsField) is { } field
                ? sampler.Conductivity(field, box)
                : null;
            Complex[][][] stored = Array.ConvertAll(group.Sources, source => sampler.Source(source, box));
            var amplitudes = new Complex[stored.Length, 3];
            for (int cell = 0; cell < sar.Length; cell++)
            {
                if (densityKgM3[cell] > 0)
                {
                    // Each source as a vector whose squared length is its SAR at 1 W. SAR alone has no direction and takes x.
                    for (int k = 0; k < stored.Length; k++)
                    {
                        for (int axis = 0; axis < stored[k].Length; axis++)
                        {
                            amplitudes[k, axis] = group.Sources[k].ToOneWatt * (group.Sources[k].IsField
                                ? stored[k][axis][cell] * Math.Sqrt(conductivity![cell] / densityKgM3[cell])
                                : Math.Sqrt(stored[k][axis][cell].Real));
                        }
                    }

                    sar[cell] += scene.Drive.CovarianceW is { } covarianceW ? Correlated(group, covarianceW, amplitudes) : Combined(group, amplitudes);
                }
            }
        }

        return sar.All(double.IsFinite) ? sar : throw CellFaults.Explain(scene, box);
    }

    private double[] InTissue(Box box, double[] density, Func<int, double> valueAt)
    {
        double[] values = [.. density.Select((value, cell) => value > 0 ? valueAt(cell) : 0)];
        return values.All(double.IsFinite) ? values : throw CellFaults.Explain(scene, box);
    }

    private static double Combined(SourceGroup group, Complex[,] amplitudes)
    {
        Span<Complex> phasors = stackalloc Complex[3];
        Span<double> magnitudes = stackalloc double[3];
        double lengths = 0, power = 0;
        for (int k = 0; k < group.Sources.Length; k++)
        {
            double own = 0;
            for (int axis = 0; axis < 3; axis++)
            {
                Complex driven = group.Gains[0][k] * amplitudes[k, axis];
                phasors[axis] += driven;
                magnitudes[axis] += Math.Sqrt(Norm(driven));
                own += Norm(driven);
            }

            lengths += Math.Sqrt(own);
            power += own;
        }

        return group.Rule switch
        {
            Combine.Tvs => Norm(phasors[0]) + Norm(phasors[1]) + Norm(phasors[2]),
            Combine.Scs => Norm(magnitudes[0]) + Norm(magnitudes[1]) + Norm(magnitudes[2]),
            Combine.Fcs => lengths * lengths,
            _ => power,
        };
    }

    // Σ_w Σ_k Σ_l R_kl E_k conj(E_l), from R itself and not from its factors.
    private static double Correlated(SourceGroup group, Complex[,] covarianceW, Complex[,] amplitudes)
    {
        double sum = 0;
        for (int k = 0; k < group.Sources.Length; k++)
        {
            for (int l = 0; l < group.Sources.Length; l++)
            {
                Complex entryW = covarianceW[group.Sources[k].Index, group.Sources[l].Index];
                for (int axis = 0; axis < 3; axis++)
                {
                    sum += (entryW * amplitudes[k, axis] * Complex.Conjugate(amplitudes[l, axis])).Real;
                }
            }
        }

        return Math.Max(sum, 0);
    }

    private static double Norm(Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);

    private static void Narrow(double[] values, double scale, Span<float> to)
    {
        for (int at = 0; at < values.Length; at++)
        {
            to[at] = (float)(values[at] * scale);
        }
    }
}
