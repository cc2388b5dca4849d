using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace SarGpu.Compute.Mimo.Algebra;

/// <summary>The two ends of a Hermitian matrix's spectrum.</summary>
/// <param name="Smallest">The smallest eigenvalue.</param>
/// <param name="Largest">The largest eigenvalue.</param>
/// <param name="Vector">A unit eigenvector of the largest.</param>
internal sealed record Spectrum(double Smallest, double Largest, Complex[] Vector)
{
    /// <summary>A + jB has the eigenvalues of the real symmetric [A −B; B A], and the eigenvector x + jy for each (x, y).</summary>
    public static Spectrum Of(Hermitian matrix)
    {
        int n = matrix.Order;
        double norm = matrix.Norm, unit = norm > 0 ? norm : 1;
        Matrix<double> real = Matrix<double>.Build.Dense(2 * n, 2 * n, (row, column) =>
        {
            Complex entry = matrix[row % n, column % n] / unit;
            return (row < n) == (column < n) ? entry.Real : row < n ? -entry.Imaginary : entry.Imaginary;
        });
        var ascending = real.Evd(Symmetricity.Symmetric);
        int last = (2 * n) - 1;
        Complex[] vector = [.. Enumerable.Range(0, n).Select(k => new Complex(ascending.EigenVectors[k, last], ascending.EigenVectors[n + k, last]))];
        return new Spectrum(ascending.EigenValues[0].Real * unit, ascending.EigenValues[last].Real * unit, vector);
    }
}
