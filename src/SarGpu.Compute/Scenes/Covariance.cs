using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Scenes;

/// <summary>Checks a covariance R and writes it as Σ_t g_t g_tᴴ. Each term is then a vector sum, and no SAR can come out negative.</summary>
internal static class Covariance
{
    /// <summary>How far a correlation coefficient may be off by rounding, as in a file written with four or five digits.</summary>
    private const double Rounding = 1e-4;

    public static void Check(Complex[,] covarianceW, string name, int sources, List<SceneSource[]> bands, List<Warning> warnings)
    {
        if (covarianceW.GetLength(0) != sources || covarianceW.GetLength(1) != sources)
        {
            throw new InputException(
                $"{name}: the covariance is {covarianceW.GetLength(0)} x {covarianceW.GetLength(1)}, but the inputs hold {sources} sources. " +
                "Give one row and one column for each.");
        }

        for (int k = 0; k < sources; k++)
        {
            CheckRow(covarianceW, name, k);
        }

        if (bands.Any(a => bands.Any(b => a != b && a.Any(k => b.Any(l => covarianceW[k.Index, l.Index] != Complex.Zero)))))
        {
            warnings.Add(new Warning(
                WarningCode.CovarianceAcrossFrequencies,
                "The covariance correlates sources on different frequencies. They cannot interfere, so those entries are taken as zero."));
        }
    }

    /// <summary>The terms of the block of R that belongs to the sources of one frequency.</summary>
    public static Complex[][] Factor(Complex[,] covarianceW, string name, SceneSource[] band)
    {
        // The correlation coefficients are factored, not R itself, so that a weak source is as exact as a strong one.
        double[] amplitudes = Array.ConvertAll(band, source => Math.Sqrt(covarianceW[source.Index, source.Index].Real));
        Complex Coefficient(int k, int l) => amplitudes[k] * amplitudes[l] == 0
            ? Complex.Zero
            : (covarianceW[band[k].Index, band[l].Index] + Complex.Conjugate(covarianceW[band[l].Index, band[k].Index]))
                / (2 * amplitudes[k] * amplitudes[l]);
        Evd<Complex> evd = Matrix<Complex>.Build.Dense(band.Length, band.Length, Coefficient).Evd(Symmetricity.Hermitian);
        List<Complex[]> terms = [];
        for (int t = 0; t < band.Length; t++)
        {
            double eigenvalue = evd.EigenValues[t].Real;
            if (eigenvalue < -Rounding * band.Length)
            {
                throw new InputException(
                    $"{name}: the covariance is not positive semidefinite (its correlations have the eigenvalue {eigenvalue:G3}, mostly from row " +
                    $"{band[evd.EigenVectors.Column(t).AbsoluteMaximumIndex()].Index + 1}). No signals have it: check its entries.");
            }

            if (eigenvalue > 1e-12)
            {
                terms.Add([.. amplitudes.Select((amplitude, k) => amplitude * Math.Sqrt(eigenvalue) * evd.EigenVectors[k, t])]);
            }
        }

        return terms.Count > 0 ? [.. terms] : [new Complex[band.Length]];
    }

    private static void CheckRow(Complex[,] covarianceW, string name, int k)
    {
        if (!(covarianceW[k, k].Real >= 0 && Complex.IsFinite(covarianceW[k, k])))
        {
            throw new InputException(
                $"{name}: row {k + 1} of the covariance has {covarianceW[k, k].Real:G6} on the diagonal. Give the source's power in watts there.");
        }

        for (int l = 0; l <= k; l++)
        {
            double most = Math.Sqrt(covarianceW[k, k].Real) * Math.Sqrt(covarianceW[l, l].Real);
            if (!((covarianceW[k, l] - Complex.Conjugate(covarianceW[l, k])).Magnitude <= Rounding * most))
            {
                throw new InputException(
                    $"{name}: the covariance is not Hermitian: row {k + 1}, column {l + 1} must be the conjugate of row {l + 1}, column {k + 1}.");
            }

            if (covarianceW[k, l].Magnitude > (1 + (2 * Rounding)) * most)
            {
                throw new InputException(
                    $"{name}: the covariance is not positive semidefinite: row {k + 1}, column {l + 1} is a correlation above 1. " +
                    "Check that entry and the powers.");
            }
        }
    }
}
