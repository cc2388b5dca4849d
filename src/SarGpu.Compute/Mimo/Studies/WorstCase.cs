using System.Numerics;
using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Matrices;

namespace SarGpu.Compute.Mimo.Studies;

/// <summary>The largest psSAR of one mass over a set of excitations.</summary>
/// <param name="MassKg">The averaging mass.</param>
/// <param name="Peak">The value that <paramref name="Drive"/> reaches, and its cube.</param>
/// <param name="UpperBoundWKg">No excitation of the set gives more.</param>
/// <param name="Drive">The worst excitation found.</param>
internal sealed record WorstCase(double MassKg, SitePeak Peak, double UpperBoundWKg, Excitation Drive)
{
    /// <summary>Fields are held in single precision, so a bound is raised by this share to cover their rounding.</summary>
    public const double RoundingAllowance = 5e-6;

    /// <summary>Any sharing of the power and any phases: P times the largest eigenvalue of any cube.</summary>
    public static WorstCase[] AtTotalPower(CubeMatrices matrices, double totalPowerW)
    {
        if (matrices.FixedPowerW is not null)
        {
            throw new InputException(
                $"{matrices.Name}: the matrices were fitted from settings that change only phases, so they cannot share out a total power. "
                + "Use --power, or measure settings that change the powers too.");
        }

        return Find(matrices, [.. Enumerable.Repeat(totalPowerW, matrices.Sources)], 0.25, () => new TotalPowerSearch(matrices.Sources), vector =>
            [.. vector.Select(x => x.Magnitude * x.Magnitude).Select(share => share > 1e-14 ? share * totalPowerW : 0)]);
    }

    /// <summary>A fixed power for each source and any phases.</summary>
    public static WorstCase[] OverPhases(CubeMatrices matrices, double[] powerW)
    {
        // The mean over all phases is the power sum, so the worst case reaches at least the largest trace.
        int on = powerW.Count(power => power > 0);
        return Find(matrices, powerW, 1.0 / on, () => new PhaseSearch(matrices.Sources, on), _ => powerW);
    }

    private static WorstCase[] Find(CubeMatrices matrices, double[] powerW, double floorShare, Func<Search> create, Func<Complex[], double[]> powers)
    {
        Search[] searches = [.. matrices.MassesKg.Select(_ => create())];
        matrices.Scan(new MatrixQuery(powerW, searches, floorShare));
        return [.. matrices.MassesKg.Zip(searches, (massKg, search) => search.Vector is { } vector
            ? new WorstCase(massKg, search.Peak, search.BoundWKg * (1 + RoundingAllowance), Excitation.Of("worst case", powers(vector), vector))
            : throw new InputException($"{matrices.Name}: the sources that are on give no SAR in tissue. Check the fields and the conductivity."))];
    }

    private abstract class Search : ICubeSearch
    {
        private readonly Lock gate = new();
        private double reachedWKg;

        public SitePeak Peak { get; private set; }

        public double BoundWKg { get; private set; }

        public Complex[]? Vector { get; private set; }

        public abstract double FloorWKg { get; }

        /// <summary>A little below the best value, so that a tie is settled by position and not by which thread came first.</summary>
        protected double ToBeatWKg => Volatile.Read(ref reachedWKg) * (1 - 1e-6);

        public abstract void Examine(MatrixBatch batch);

        protected void Offer(SitePeak peak, double boundWKg, Complex[] vector)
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

    /// <summary>Tries the trace, the Frobenius norm and a Cholesky factorisation, so that few cubes need their eigenvalues.</summary>
    private sealed class TotalPowerSearch(int sources) : Search
    {
        public override double FloorWKg => ToBeatWKg;

        public override void Examine(MatrixBatch batch)
        {
            var dominance = new Dominance(sources);
            var level = new double[sources];
            batch.ForEach(this, sources, (q, i) =>
            {
                Array.Fill(level, ToBeatWKg);
                if (q.Norm > level[0] && !dominance.Holds(level, q))
                {
                    Spectrum spectrum = Spectrum.Of(q);
                    Offer(new SitePeak(spectrum.Largest, batch.Site(i)), spectrum.Largest, spectrum.Vector);
                }
            });
        }
    }

    private sealed class PhaseSearch(int sources, int sourcesOn) : Search
    {
        public override double FloorWKg => ToBeatWKg / sourcesOn;

        public override void Examine(MatrixBatch batch)
        {
            var problem = new PhaseProblem(sources);
            batch.ForEach(this, sources, (q, i) =>
            {
                if (problem.Solve(q, ToBeatWKg) is { } optimum)
                {
                    Offer(new SitePeak(optimum.Value, batch.Site(i)), optimum.UpperBound, optimum.Phasors);
                }
            });
        }
    }
}
