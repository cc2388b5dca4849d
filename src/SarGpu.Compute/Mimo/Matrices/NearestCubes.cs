using SarGpu.Compute.Averaging;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Mimo.Matrices;

/// <summary>Keeps, for each mass and position, the cubes of the nearest cell that has any. Of equally near cells the first counts.</summary>
internal sealed class NearestCubes(Grid grid, int masses, IReadOnlyList<(double X, double Y, double Z)> positionsM) : ICubeSink
{
    private readonly Nearest[][] found = [.. Enumerable.Range(0, masses).Select(_ => positionsM.Select(position => new Nearest(position)).ToArray())];

    public double FloorWKg(int massIndex) => 0;

    public void Accept(int massIndex, ReadOnlySpan<Cube> cubes)
    {
        lock (found)
        {
            foreach (Cube cube in cubes)
            {
                (int i, int j, int k) = grid.CellOf(cube.Cell);
                foreach (Nearest nearest in found[massIndex])
                {
                    nearest.Offer(cube, (grid.X.CentreM(i), grid.Y.CentreM(j), grid.Z.CentreM(k)));
                }
            }
        }
    }

    /// <summary>A tile for each position, in their order.</summary>
    public List<Cube>[][] Tiles() => [.. positionsM.Select((_, position) => found.Select(mass => mass[position].Cubes).ToArray())];

    private sealed class Nearest((double X, double Y, double Z) positionM)
    {
        private (double SquaredM2, long Cell) best = (double.PositiveInfinity, 0);

        public List<Cube> Cubes { get; } = [];

        public void Offer(Cube cube, (double, double, double) centreM)
        {
            (double, long) rank = (CubeSite.SquaredM2(centreM, positionM), cube.Cell);
            if (rank.CompareTo(best) < 0)
            {
                best = rank;
                Cubes.Clear();
            }

            if (rank == best && !Cubes.Exists(kept => kept.Anchor == cube.Anchor))
            {
                Cubes.Add(cube);
            }
        }
    }
}
