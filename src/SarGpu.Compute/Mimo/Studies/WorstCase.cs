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

        double[] Shares(Complex[] vector) => [.. vector.Select(x => x.Magnitude * x.Magnitude).Select(share => share > 1e-14 ? share * totalPowerW : 0)];

        return Find(matrices, DriveSet.TotalPower, [.. Enumerable.Repeat(totalPowerW, matrices.Sources)], Shares);
    }

    /// <summary>A fixed power for each source and any phases.</summary>
    public static WorstCase[] OverPhases(CubeMatrices matrices, double[] powerW) => Find(matrices, DriveSet.EachPower, powerW, _ => powerW);

    private static WorstCase[] Find(CubeMatrices matrices, DriveSet drives, double[] powerW, Func<Complex[], double[]> powers)
    {
        Search Create() => drives == DriveSet.TotalPower ? new TotalPowerSearch(matrices.Sources) : new PhaseSearch(matrices.Sources);

        Search[] searches = [.. matrices.MassesKg.Select(_ => Create())];
        matrices.Scan(new MatrixQuery(drives, powerW, searches, FloorShare: 0.25));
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

        /// <summary>A little below the best value, so that a tie is settled by position and not by which thread came first.</summary>
        public double FloorWKg => Volatile.Read(ref reachedWKg) * (1 - 1e-6);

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
        public override void Examine(MatrixBatch batch)
        {
            var dominance = new Dominance(sources);
            var level = new double[sources];
            batch.ForEach(this, sources, (q, i) =>
            {
                Array.Fill(level, FloorWKg);
                if (q.Norm > level[0] && !dominance.Holds(level, q))
                {
                    Spectrum spectrum = Spectrum.Of(q);
                    Offer(new SitePeak(spectrum.Largest, batch.Site(i)), spectrum.Largest, spectrum.Vector);
                }
            });
        }
    }

    private sealed class PhaseSearch(int sources) : Search
    {
        public override void Examine(MatrixBatch batch)
        {
            var problem = new PhaseProblem(sources);
            batch.ForEach(this, sources, (q, i) =>
            {
                if (problem.Solve(q, FloorWKg) is { } optimum)
                {
                    Offer(new SitePeak(optimum.Value, batch.Site(i)), optimum.UpperBound, optimum.Phasors);
                }
            });
        }
    }
}
