using ILGPU;
using SarGpu.Kernels.Lanes;

namespace SarGpu.Kernels.Averaging.Device;

/// <summary>A cube as a kernel reports it. Its average is in the units in which back ends hold local SAR.</summary>
internal struct FoundCube
{
    /// <summary>The thread of its cell.</summary>
    public int Cell;

    /// <summary>In integer lengths; 0 if there is no cube.</summary>
    public float Side;

    public float Average;
}

/// <summary>Fits cubes of one mass, one to a thread, in integers and single precision.</summary>
internal struct CubeFitter
{
    public DeviceAxis X, Y, Z;
    public DeviceTable Mass, Power;
    public float Target, Enough, SarPerRatio;

    /// <returns>The mass of the cube; 0 if none up to <paramref name="limit"/> holds enough.</returns>
    public readonly float Fit(int i, int j, int k, int anchor, long estimate, long limit, out CubePiece piece, out OneLane excess)
    {
        SideSearch search = SideSearch.From(estimate);
        Cubic<OneLane> mass;
        bool found;
        do
        {
            piece = CubePiece.Locate(X, Y, Z, i, j, k, anchor, search.Probe(limit));
            mass = piece.Sum<OneLane>(Mass.BoxesOf(piece));
            found = search.Narrow(piece.Start, piece.End, mass, new OneLane(Target), new OneLane(Enough));
        }
        while (!found && search.Light < limit);

        OneLane width = OneLane.From(piece.End - piece.Start);
        excess = mass.Solve(new OneLane(Target), width, mass.At(width), found ? 1u : 0u);
        return found ? mass.At(excess).Value : 0;
    }

    public readonly float Average(in CubePiece piece, OneLane excess, float mass) => piece.Sum<OneLane>(Power.BoxesOf(piece)).At(excess).Value / mass * SarPerRatio;
}

/// <summary>Paints boxes on the segments of all three axes: usually eight of them, whatever the size of the box.</summary>
internal struct SegmentPainter : IBoxPainter
{
    public DeviceSegments X, Y, Z;
    public DeviceRing<int> Segments;

    /// <summary>Planes of segments before this one lie over no owned cell.</summary>
    public int FirstPlane;

    public int Value;

    public readonly void Paint(int x0, int x1, int y0, int y1, int z0, int z1)
    {
        for (int plane = X.StartingAt(x0); plane >= 0; plane = SegmentWalk.Next(X, plane, x1))
        {
            for (int row = Y.StartingAt(y0); row >= 0 && plane >= FirstPlane; row = SegmentWalk.Next(Y, row, y1))
            {
                long origin = Segments.At(plane, row, 0);
                for (int column = Z.StartingAt(z0); column >= 0; column = SegmentWalk.Next(Z, column, z1))
                {
                    if (Segments.Values[origin + column] < Value)
                    {
                        Atomic.Max(ref Segments.Values[origin + column], Value);
                    }
                }
            }
        }
    }
}

internal struct CentredArguments
{
    public CubeFitter Fitter;
    public SegmentPainter Painter;
    public DeviceTable Tissue;
    public DeviceRing<byte> IsTissue;

    /// <summary>The paint of each owned cell's valid cube, or 0.</summary>
    public DeviceRing<int> Valid;

    public ArrayView<FoundCube> Found;

    /// <summary>How many cubes are in <see cref="Found"/>, and the bits of the floor that their averages must reach.</summary>
    public ArrayView<int> Counters;

    public CellRange Cells, Owned;
    public long MaxSide, DeepReach;
    public float VolumeSidePerLength, SolidFraction;

    /// <summary>The floor rises to this times each average found: 0 while a sink wants all cubes above the floor.</summary>
    public float FloorPerAverage;

    /// <summary>As 0 or 1: whether every average is wanted, and whether the statuses are still to be found.</summary>
    public int Volumes, Paints;
}

internal struct FaceArguments
{
    public CubeFitter Fitter;
    public CellRange Cells;
    public ArrayView<int> Unused;

    /// <summary>Six for each unused cell.</summary>
    public ArrayView<FoundCube> Found;

    public long Estimate, LongestProbe;
}

internal static class CubeKernels
{
    /// <summary>Step 1, and the painting for step 2: a thread for each cell.</summary>
    public static void FitCentred(Index1D thread, CentredArguments a)
    {
        a.Cells.CellOf(thread, out int i, out int j, out int k);
        bool owned = a.Owned.Contains(i, j, k);
        int paint = a.IsTissue.Values[a.IsTissue.At(i, j, k)] != 0 ? PaintOf(a, thread, i, j, k, owned) : 0;
        if (owned)
        {
            a.Valid.Values[a.Valid.At(i, j, k)] = paint;
        }
    }

    /// <summary>Step 3: a thread for each unused cell. A cube that cannot be eligible is given up.</summary>
    public static void FitFaces(Index1D thread, FaceArguments a)
    {
        int cell = a.Unused[thread];
        a.Cells.CellOf(cell, out int i, out int j, out int k);
        long limit = a.LongestProbe;
        Eligibility<OneLane> eligibility = Eligibility<OneLane>.Open;
        for (int face = 0; face < CubeRules.FaceAnchors; face++)
        {
            FoundCube cube = default;
            cube.Cell = cell;
            float mass = a.Fitter.Fit(i, j, k, face + 1, a.Estimate, limit, out CubePiece piece, out OneLane excess);
            if (mass > 0)
            {
                cube.Side = piece.Start + excess.Value;
                cube.Average = a.Fitter.Average(piece, excess, mass);

                // The host decides in double precision, so this leaves it a margin.
                eligibility.See(new OneLane(cube.Side * 1.000001f));
                limit = Math.Min(limit, AxisPiece.ProbeAt(OneLane.Truncate(eligibility.Longest)));
            }

            a.Found[(CubeRules.FaceAnchors * thread) + face] = cube;
        }
    }

    // Returns the paint of the cell's cube if it is valid, or 0. Eight reads of a table settle most cells: see CubeBounds.
    private static int PaintOf(in CentredArguments a, int thread, int i, int j, int k, bool owned)
    {
        long reach = (a.MaxSide >> 1) + 1;
        CellSpan x = a.Fitter.X.Around(i, reach), y = a.Fitter.Y.Around(j, reach), z = a.Fitter.Z.Around(k, reach);
        float massAround = a.Fitter.Mass.Sum(x, y, z), floor = Interop.IntAsFloat((uint)a.Counters[1]);
        bool hot = a.Volumes != 0 || (owned && a.Fitter.Power.Sum(x, y, z) * a.Fitter.SarPerRatio >= floor * a.Fitter.Enough);
        bool deep = a.DeepReach > 0 && IsSolid(a, a.Fitter.X.Around(i, a.DeepReach), a.Fitter.Y.Around(j, a.DeepReach), a.Fitter.Z.Around(k, a.DeepReach));
        if (massAround < a.Fitter.Enough || (!hot && (deep || a.Paints == 0)))
        {
            return deep ? Paints.Of(0) : 0;
        }

        float mass = a.Fitter.Fit(i, j, k, CubeRules.Centred, Estimate(a, x, y, z, massAround), a.MaxSide, out CubePiece piece, out OneLane excess);
        float side = piece.Start + excess.Value;
        if (mass == 0 || !(deep || IsSolid(a, x, y, z) || IsValid(a, piece, excess, side)))
        {
            return 0;
        }

        float average = hot ? a.Fitter.Average(piece, excess, mass) : 0;
        if (hot && owned && average >= floor)
        {
            Atomic.Max(ref a.Counters[1], (int)Interop.FloatAsInt(average * a.FloorPerAverage));
            a.Found[Atomic.Add(ref a.Counters[0], 1)] = new FoundCube { Cell = thread, Side = side, Average = average };
        }

        SegmentPainter painter = a.Painter;
        painter.Value = Paints.Of(a.Volumes != 0 ? (int)Interop.FloatAsInt(average) : 0);
        if (!deep && a.Paints != 0)
        {
            CoveredCells.Paint(painter, Covered(piece.X, piece.Start, excess), Covered(piece.Y, piece.Start, excess), Covered(piece.Z, piece.Start, excess));
        }

        return painter.Value;
    }

    private static bool IsSolid(in CentredArguments a, CellSpan x, CellSpan y, CellSpan z) =>
        a.Tissue.Sum(x, y, z) >= x.Length * a.VolumeSidePerLength * (y.Length * a.VolumeSidePerLength) * (z.Length * a.VolumeSidePerLength) * a.SolidFraction;

    private static bool IsValid(in CentredArguments a, in CubePiece piece, OneLane excess, float side)
    {
        BoxStack tissue = a.Tissue.BoxesOf(piece);
        float scaled = side * a.VolumeSidePerLength;
        return tissue.FillsEveryFace() && piece.Sum<OneLane>(tissue).At(excess).Value >= (float)CubeRules.MinTissueFraction * scaled * scaled * scaled;
    }

    // The side at the mean density of the box around, by two Newton steps on a cube root.
    private static long Estimate(in CentredArguments a, CellSpan x, CellSpan y, CellSpan z, float massAround)
    {
        float most = a.MaxSide;
        float volume = MathF.Min(x.Length / most, 2) * MathF.Min(y.Length / most, 2) * MathF.Min(z.Length / most, 2) * (a.Fitter.Target / massAround);
        float side = (2 + volume) / 3;
        return (long)(most * (((2 * side) + (volume / (side * side))) / 3));
    }

    private static CoveredSpan Covered(AxisPiece axis, long start, OneLane excess)
    {
        Faces<OneLane> faces = axis.FacesFrom<OneLane>(start);
        return new CoveredSpan(axis.LowCell, axis.HighCell, faces.LowAt(excess).Value, faces.HighAt(excess).Value);
    }
}
