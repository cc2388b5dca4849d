using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Matrices;

namespace SarGpu.Compute.Mimo.Studies;

/// <summary>Chooses few observation points that cover some cubes held in memory.</summary>
internal sealed class PointChoice(IReadOnlyList<(Hermitian Q, CubeSite Site)> cubes, double overestimateWKg, CancellationToken cancellation)
{
    private readonly PointSet set = new(cubes[0].Q.Order, overestimateWKg);
    private readonly Mixture[] proofs = new Mixture[cubes.Count];
    private readonly Dictionary<Hermitian, int> cubeOf = [];

    /// <summary>The cubes that are to be points.</summary>
    public IEnumerable<(Hermitian Q, CubeSite Site)> Choose()
    {
        Grow();
        Thin();
        return set.Points.Select(point => cubes[cubeOf[point]]);
    }

    /// <summary>Where a drive shows a cube uncovered, the cube that is highest at that drive becomes a point, since it reaches furthest.</summary>
    private void Grow()
    {
        foreach (int cube in Enumerable.Range(0, cubes.Count).OrderByDescending(cube => cubes[cube].Q.Norm))
        {
            cancellation.ThrowIfCancellationRequested();
            Mixture? proof = set.Recall(cubes[cube].Q);
            while (proof is null)
            {
                Cover cover = set.Search(cubes[cube].Q, precision: 0.3);
                proof = cover.Proof ?? AddHighest(cover.Witness, cube);
            }

            proofs[cube] = proof;
        }
    }

    /// <summary>Returns a proof if the new point is the cube itself.</summary>
    private Mixture? AddHighest(Hermitian witness, int cube)
    {
        int highest = Enumerable.Range(0, cubes.Count).MaxBy(other => cubes[other].Q.Dot(witness));
        highest = cubeOf.ContainsValue(highest) ? cube : highest;
        Mixture own = set.Add(cubes[highest].Q, cubes[highest].Site);
        cubeOf[own.Points[0]] = highest;
        return highest == cube ? own : null;
    }

    /// <summary>Drops each point whose cubes the others can cover, the latest first.</summary>
    private void Thin()
    {
        foreach (Hermitian point in set.Points.Reverse().ToArray())
        {
            IEnumerable<int> leaning = Enumerable.Range(0, cubes.Count).Where(cube => proofs[cube].Points.Contains(point));
            set.TryRemove(point, () => leaning.OrderByDescending(cube => proofs[cube].Weights[Array.IndexOf(proofs[cube].Points, point)])
                .Prepend(cubeOf[point]).All(Reprove));
        }
    }

    private bool Reprove(int cube)
    {
        cancellation.ThrowIfCancellationRequested();
        Mixture? proof = set.Recall(cubes[cube].Q) ?? set.Search(cubes[cube].Q).Proof;
        proofs[cube] = proof ?? proofs[cube];
        return proof is not null;
    }
}
