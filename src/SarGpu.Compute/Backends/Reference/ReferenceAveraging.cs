using SarGpu.Compute.Model;

namespace SarGpu.Compute.Backends.Reference;

/// <summary>The cube averaging of one mass, which follows the two-step procedure of IEC/IEEE 62704-1.</summary>
internal sealed class ReferenceAveraging(ReferenceBody body, double massKg)
{
    private const double LeastShareInside = 0.999, VolumeWindow = 1.05;
    private readonly Grid grid = body.Grid;

    // The valid cube of each cell, with an average of -1 where it has none, and the largest of each row of cells.
    private readonly double[] validWKg = new double[body.Grid.CellCount], sideM = new double[body.Grid.CellCount];
    private readonly double[,] rowLargestWKg = new double[body.Grid.X.Count, body.Grid.Y.Count];
    private readonly double[] planeLongestM = new double[body.Grid.X.Count];

    /// <summary>Step 1 for one x plane: keeps the valid cubes centred on its cells. All planes come before any <see cref="Finish"/>.</summary>
    public void CentreCubes(int i)
    {
        for (int j = 0; j < grid.Y.Count; j++)
        {
            rowLargestWKg[i, j] = -1;
            for (int k = 0; k < grid.Z.Count; k++)
            {
                long cell = grid.IndexOf(i, j, k);
                validWKg[cell] = -1;
                if (body.IsTissue(cell) && body.Fit(cell, CubeAnchor.Centre, massKg) is { } cube && body.IsValid(cube))
                {
                    (validWKg[cell], sideM[cell]) = (cube.AverageWKg, cube.SideM);
                    rowLargestWKg[i, j] = Math.Max(rowLargestWKg[i, j], cube.AverageWKg);
                    planeLongestM[i] = Math.Max(planeLongestM[i], cube.SideM);
                }
            }
        }
    }

    /// <summary>Gives each cell of an x plane its status and average.</summary>
    /// <returns>The plane's valid cubes, and the eligible cubes of its unused cells.</returns>
    public List<Cube> Finish(int i, float[] averageWKg, byte[] status)
    {
        List<Cube> cubes = [];
        double reachM = planeLongestM.Max() / 2;
        for (int at = 0; at < status.Length; at++)
        {
            long cell = grid.IndexOf(i, 0, 0) + at;
            (CellStatus kind, double valueWKg) = (CellStatus.Background, 0);
            if (validWKg[cell] >= 0)
            {
                (kind, valueWKg) = (CellStatus.Valid, validWKg[cell]);
                cubes.Add(new Cube(cell, CubeAnchor.Centre, sideM[cell], valueWKg));
            }
            else if (body.IsTissue(cell))
            {
                valueWKg = LargestCovering(cell, reachM);
                (kind, valueWKg) = valueWKg >= 0 ? (CellStatus.Used, valueWKg) : (CellStatus.Unused, LargestOnFaces(cell, cubes));
            }

            (status[at], averageWKg[at]) = ((byte)kind, (float)valueWKg);
        }

        return cubes;
    }

    // Step 2: the largest average among the valid cubes that hold more than 99.9 % of the cell, or -1.
    private double LargestCovering(long cell, double reachM)
    {
        (int i, int j, int k) = grid.CellOf(cell);
        Stretch Near(Axis axis, int n) => Stretch.Of(axis, axis.CentreM(n) - reachM, axis.CentreM(n) + reachM);
        static double Share(Axis axis, int n, int centre, double halfM) =>
            Stretch.ShareOf(axis, n, axis.CentreM(centre) - halfM, axis.CentreM(centre) + halfM);
        Stretch x = Near(grid.X, i), y = Near(grid.Y, j), z = Near(grid.Z, k);
        double largestWKg = -1;
        for (int a = x.First; a < x.End; a++)
        {
            for (int b = y.First; b < y.End; b++)
            {
                long row = grid.IndexOf(a, b, 0);
                for (int c = z.First; c < z.End && rowLargestWKg[a, b] > largestWKg; c++)
                {
                    double halfM = sideM[row + c] / 2;
                    if (validWKg[row + c] > largestWKg
                        && Share(grid.X, i, a, halfM) * Share(grid.Y, j, b, halfM) * Share(grid.Z, k, c, halfM) > LeastShareInside)
                    {
                        largestWKg = validWKg[row + c];
                    }
                }
            }
        }

        return largestWKg;
    }

    // Step 3: of the six cubes that stand on the cell's faces, those with at most 1.05 times the smallest volume are eligible.
    private double LargestOnFaces(long cell, List<Cube> cubes)
    {
        Cube[] six = [.. Enumerable.Range(1, 6).Select(anchor => body.Fit(cell, (CubeAnchor)anchor, massKg)).OfType<Cube>()];
        double smallestM3 = six.Select(cube => Math.Pow(cube.SideM, 3)).DefaultIfEmpty().Min();
        Cube[] eligible = Array.FindAll(six, cube => Math.Pow(cube.SideM, 3) <= VolumeWindow * smallestM3);
        cubes.AddRange(eligible);
        return eligible.Select(cube => cube.AverageWKg).DefaultIfEmpty().Max();
    }
}
