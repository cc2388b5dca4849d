using System.Runtime.CompilerServices;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.Model;
using SarGpu.Kernels.Averaging;
using SarGpu.Kernels.Lanes;

namespace SarGpu.Compute.Averaging.Distant;

/// <summary>One of the six face cubes of a cell, while its side is sought.</summary>
internal struct FaceCube
{
    public SideSearch Search;

    /// <summary>Whether the next pass sums it.</summary>
    public bool Wanted;

    public CubePiece Piece;

    public BoxStack Boxes;

    /// <summary>Its side's excess over the piece's start, and the mass there, once <see cref="Mass"/> is above 0.</summary>
    public double Excess, Mass;

    public readonly double Side => Mass > 0 ? Piece.Start + Excess : double.PositiveInfinity;
}

/// <summary>
/// Fits face cubes of any size without a window. Each step of the search is one pass over the planes that the cubes span,
/// with the same integers and formulas as inside the window, so the results are the same too.
/// </summary>
internal sealed class DistantSearch(SweepJob job, Box body, int groupCells)
{
    private const int Six = CubeRules.FaceAnchors, StepsInDoubling = 16;

    private readonly Grid grid = job.Scene.Grid;
    private readonly PlanePass pass = new(job, body, Six * groupCells);

    // Only the part that is used takes memory.
    private readonly FaceCube[] cubes = GC.AllocateUninitializedArray<FaceCube>(Six * groupCells);

    // The cells so far, by the logarithm of their longest eligible side.
    private readonly long[] cellsBySide = new long[64 * StepsInDoubling];
    private CubeBounds bounds;

    /// <summary>How many of the cells so far a window of this reach might not hold.</summary>
    public long CellsBeyond(long reach) => cellsBySide[StepOf(reach)..].Sum();

    public void Solve(int massIndex, ReadOnlySpan<long> cells)
    {
        bounds = job.Bounds[massIndex];
        Memory<FaceCube> group = cubes.AsMemory(0, Six * cells.Length);
        group.Span.Fill(new FaceCube { Search = SideSearch.From(bounds.MaxSide) });
        while (Probe(cells))
        {
            pass.SumMass(group);
            Narrow(group.Span);
        }

        for (int cell = 0; cell < cells.Length; cell++)
        {
            Span<FaceCube> six = cubes.AsSpan(Six * cell, Six);
            Eligibility<Real64> eligibility = EligibilityOf(six);
            cellsBySide[StepOf(eligibility.Longest.Value)]++;
            foreach (ref FaceCube cube in six)
            {
                cube.Wanted = cube.Mass > 0 && (eligibility.Admits(new Real64(cube.Side)) & 1) != 0;
            }
        }

        Report(massIndex, cells, job.WKgPerRatio * job.Scale.PerPower / pass.SumPower(group));
    }

    private static int StepOf(double side) => (int)(StepsInDoubling * Math.Log2(Math.Max(side, 1)));

    // It admits too much, until the searches end.
    private static Eligibility<Real64> EligibilityOf(ReadOnlySpan<FaceCube> six)
    {
        Eligibility<Real64> eligibility = Eligibility<Real64>.Open;
        foreach (ref readonly FaceCube cube in six)
        {
            eligibility.See(new Real64(Math.Min(cube.Side, cube.Search.Heavy)));
        }

        return eligibility;
    }

    // Places each cube that may still be eligible at its next side, and says whether there is one.
    private bool Probe(ReadOnlySpan<long> cells)
    {
        bool any = false;
        for (int cell = 0; cell < cells.Length; cell++)
        {
            (int i, int j, int k) = grid.CellOf(cells[cell]);
            Span<FaceCube> six = cubes.AsSpan(Six * cell, Six);
            long limit = AxisPiece.ProbeAt((long)Math.Min(EligibilityOf(six).Longest.Value, pass.LongestSide));
            for (int face = 0; face < Six; face++)
            {
                ref FaceCube cube = ref six[face];
                cube.Wanted = cube.Mass == 0 && cube.Search.Light < limit;
                if (cube.Wanted)
                {
                    // Growing by at most half at a time keeps the passes near the cells.
                    long furthest = AxisPiece.ProbeAt(Math.Max(bounds.MaxSide, cube.Search.Light + (cube.Search.Light / 2)));
                    cube.Piece = pass.Locate(i, j, k, face + 1, cube.Search.Probe(Math.Min(limit, furthest)));
                    any = true;
                }
            }
        }

        return any;
    }

    private void Narrow(Span<FaceCube> group)
    {
        Real64 target = new(bounds.Target), enough = new(bounds.Enough);
        foreach (ref FaceCube cube in group)
        {
            if (cube.Wanted && Sum(cube) is var sum && cube.Search.Narrow(cube.Piece.Start, cube.Piece.End, sum, target, enough))
            {
                Real64 width = Real64.From(cube.Piece.End - cube.Piece.Start), excess = sum.Solve(target, width, sum.At(width), 1);
                (cube.Excess, cube.Mass) = (excess.Value, sum.At(excess).Value);
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Cubic<Real64> Sum(in FaceCube cube) => cube.Piece.Sum<Real64>(cube.Boxes);

    private void Report(int massIndex, ReadOnlySpan<long> cells, double wKgPerRatio)
    {
        Span<Cube> eligible = stackalloc Cube[Six];
        for (int cell = 0; cell < cells.Length; cell++)
        {
            (int count, double largestWKg) = (0, 0);
            for (int face = 0; face < Six; face++)
            {
                ref FaceCube cube = ref cubes[(Six * cell) + face];
                if (cube.Wanted)
                {
                    double averageWKg = Sum(cube).At(new Real64(cube.Excess)).Value / cube.Mass * wKgPerRatio;
                    eligible[count++] = new Cube(cells[cell], (CubeAnchor)(face + 1), cube.Side / job.Scale.PerM, averageWKg);
                    largestWKg = Math.Max(largestWKg, averageWKg);
                }
            }

            (int i, int j, int k) = grid.CellOf(cells[cell]);
            job.Results.Offer(massIndex, eligible[..count]);
            job.Results.AddCellsWithoutCube(massIndex, count == 0 ? 1 : 0);
            job.Results.WriteAverage(massIndex, new Box(i, i + 1, j, j + 1, k, k + 1), [(float)largestWKg], [(byte)CellStatus.Unused]);
        }
    }
}
