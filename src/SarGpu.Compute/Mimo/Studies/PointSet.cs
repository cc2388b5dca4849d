using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Matrices;

namespace SarGpu.Compute.Mimo.Studies;

/// <summary>Observation points V = Q + εI of real cubes, and the proofs that other cubes are below mixtures of them.</summary>
internal sealed class PointSet(int sources, double overestimateWKg)
{
    private const int MostRecent = 192;

    private readonly List<Hermitian> points = [];
    private readonly Dictionary<Hermitian, CubeSite> sites = [];
    private readonly Dominance dominance = new(sources);
    private readonly CoverProblem problem = new(sources, overestimateWKg);

    // Neighbouring cubes are mostly below the same mixture, so the last to succeed is tried first.
    private readonly List<Mixture> recent = [];

    public IReadOnlyList<Hermitian> Points => points;

    public IEnumerable<(Hermitian V, CubeSite Site)> Sited => points.Select(point => (point, sites[point]));

    /// <summary>Makes a cube a point, which is the proof of its own cover.</summary>
    public Mixture Add(Hermitian q, CubeSite site)
    {
        Hermitian point = q.PlusDiagonal(_ => overestimateWKg);
        points.Add(point);
        sites.Add(point, site);
        return Remember(Mixture.Of(point));
    }

    /// <summary>Takes a point out if <paramref name="mayGo"/>, which sees the set without it, allows that.</summary>
    public bool TryRemove(Hermitian point, Func<bool> mayGo)
    {
        int place = points.IndexOf(point);
        points.RemoveAt(place);
        recent.RemoveAll(mixture => mixture.Points.Contains(point));
        if (points.Count > 0 && mayGo())
        {
            return sites.Remove(point);
        }

        points.Insert(place, point);
        return false;
    }

    /// <summary>A recent proof that serves this cube too.</summary>
    public Mixture? Recall(Hermitian q)
    {
        for (int i = recent.Count - 1; i >= 0; i--)
        {
            Mixture mixture = recent[i];
            if (dominance.Holds(mixture.Matrix, q))
            {
                recent.RemoveAt(i);
                return Remember(mixture);
            }
        }

        return null;
    }

    /// <summary>Looks for a new proof, from the recent one or the point that is most like the cube.</summary>
    public Cover Search(Hermitian q, double precision = 1)
    {
        if (points.Count == 0)
        {
            return new Cover(null, double.NegativeInfinity, q);
        }

        Cover cover = problem.Solve(points, q, Nearest(q), precision);
        return cover.Proof is { } proof ? cover with { Proof = Remember(proof) } : cover;
    }

    /// <summary>A level that some mixture exceeds at every drive of 1 W, so that it covers each cube whose trace is below it.</summary>
    public double FloorWKg() => Search(new Hermitian(sources), precision: 0.05) is { Proof: { } proof } ? Math.Max(0, Spectrum.Of(proof.Matrix).Smallest) : 0;

    private Mixture Nearest(Hermitian q)
    {
        double Likeness(Hermitian matrix) => matrix.Dot(q) - (0.5 * matrix.Dot(matrix)) + (overestimateWKg * matrix.Trace);
        return recent.Count > 0 ? recent.MaxBy(mixture => Likeness(mixture.Matrix))! : Mixture.Of(points.MaxBy(Likeness)!);
    }

    private Mixture Remember(Mixture mixture)
    {
        if (recent.Count == MostRecent)
        {
            recent.RemoveAt(0);
        }

        recent.Add(mixture);
        return mixture;
    }
}
