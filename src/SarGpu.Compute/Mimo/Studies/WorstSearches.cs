using System.Numerics;
using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Matrices;

namespace SarGpu.Compute.Mimo.Studies;

/// <summary>The worst cube so far, with its drive, and the largest bound. Threads share it.</summary>
internal sealed class WorstCube
{
    private readonly Lock gate = new();
    private double reachedWKg;

    public SitePeak Peak { get; private set; }

    public double BoundWKg { get; private set; }

    public Complex[]? Vector { get; private set; }

    /// <summary>A little below the best value, so that a tie is settled by position and not by which thread came first.</summary>
    public double FloorWKg => Volatile.Read(ref reachedWKg) * (1 - 1e-6);

    public void Offer(SitePeak peak, double boundWKg, Complex[] vector)
    {
        lock (gate)
        {
            BoundWKg = Math.Max(BoundWKg, boundWKg);
            if (peak.SarWKg > 0 && peak.Outranks(Peak))
            {
                (Peak, Vector) = (peak, vector);
                Volatile.Write(ref reachedWKg, peak.SarWKg);
            }
        }
    }
}

/// <summary>
/// The largest aᴴQa over aᴴBa = 1. It tries the Frobenius norm and a Cholesky factorisation, so that few cubes need their eigenvalues.
/// </summary>
/// <param name="metric">B, with no eigenvalue below 1, so that a cube's bound for ‖a‖ = 1 still holds.</param>
internal sealed class TotalPowerSearch(Hermitian metric) : ICubeSearch
{
    private readonly Congruence whitening = Congruence.Whitening(metric)!;

    public WorstCube Worst { get; } = new();

    public double FloorWKg => Worst.FloorWKg;

    public void Examine(MatrixBatch batch)
    {
        var dominance = new Dominance(metric.Order);
        var level = new Hermitian(metric.Order);
        batch.ForEach(this, metric.Order, (q, i) =>
        {
            if (q.Norm > FloorWKg && !dominance.Holds(level.SetTo(metric, FloorWKg), q))
            {
                Spectrum spectrum = Spectrum.Of(whitening.Of(q));
                Worst.Offer(new SitePeak(spectrum.Largest, batch.Site(i)), spectrum.Largest, whitening.Back(spectrum.Vector));
            }
        });
    }
}

/// <summary>
/// The worst phases for each of some real matrices C of correlations. With R = C ∘ a aᴴ a cube's average is aᴴ(Q ∘ C)a,
/// which no phases raise above Σ |Q_kl| C_kl.
/// </summary>
internal sealed class PhaseSearch(Hermitian[] correlations) : IScreenedSearch
{
    private readonly int sources = correlations[0].Order;

    public WorstCube[] Worst { get; } = Array.ConvertAll(correlations, _ => new WorstCube());

    public double FloorWKg
    {
        get
        {
            double floorWKg = double.PositiveInfinity;
            foreach (WorstCube worst in Worst)
            {
                floorWKg = Math.Min(floorWKg, worst.FloorWKg);
            }

            return floorWKg;
        }
    }

    public double FloorOf(int target) => Worst[target].FloorWKg;

    public void Examine(MatrixBatch batch)
    {
        var problem = new PhaseProblem(sources);
        Hermitian moduli = new(sources), product = new(sources);
        batch.ForEach(this, sources, (q, i) =>
        {
            moduli.SetToModuli(q);
            for (int target = 0; target < Worst.Length; target++)
            {
                if (moduli.Dot(correlations[target]) > FloorOf(target)
                    && problem.Solve(product.SetToProduct(q, correlations[target]), FloorOf(target)) is { } optimum)
                {
                    Worst[target].Offer(new SitePeak(optimum.Value, batch.Site(i)), optimum.UpperBound, optimum.Phasors);
                }
            }
        });
    }

    public IEnumerable<Claim[]> Screen(MatrixBatch envelopes)
    {
        var problem = new PhaseProblem(sources);
        Hermitian moduli = new(sources), product = new(sources);
        Claim[][] claims = [.. Enumerable.Repeat<Claim[]>([], envelopes.Count)];
        envelopes.ForEach(this, sources, (q, i) =>
        {
            moduli.SetToModuli(q);
            claims[i] = [.. correlations.Select((correlation, target) => new Claim(target, (float)(moduli.Dot(correlation) / envelopes.UnitWKg)))
                .Where(claim => claim.Reaches(FloorOf(claim.Target), envelopes.UnitWKg)
                    && !problem.RulesOut(product.SetToProduct(q, correlations[claim.Target]), FloorOf(claim.Target) * MatrixFormer.Slack))];
        });
        return claims;
    }
}
