using System.Numerics;
using SarGpu.Compute.Mimo.Algebra;

namespace SarGpu.Compute.Mimo;

/// <summary>Estimates R = mean of a aᴴ from simultaneous samples of each antenna's complex amplitude.</summary>
internal sealed class CovarianceEstimate(int sources)
{
    private readonly Complex[,] sums = new Complex[sources, sources];
    private long samples;

    /// <summary>The samples' own mean is not taken out: a carrier heats as much as its modulation does.</summary>
    public Hermitian Mean => Hermitian.Of(sources, (k, l) => (l <= k ? sums[k, l] : Complex.Conjugate(sums[l, k])) / samples);

    public void Add(ReadOnlySpan<Complex> amplitudes)
    {
        for (int k = 0; k < sources; k++)
        {
            for (int l = 0; l <= k; l++)
            {
                sums[k, l] += amplitudes[k] * Complex.Conjugate(amplitudes[l]);
            }
        }

        samples++;
    }
}
