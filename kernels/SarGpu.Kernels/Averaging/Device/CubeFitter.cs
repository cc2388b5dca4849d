using SarGpu.Kernels.Lanes;

namespace SarGpu.Kernels.Averaging.Device;

/// <summary>A cube as a kernel reports it. Its average is in the units in which back ends hold local SAR.</summary>
internal struct FoundCube
{
    /// <summary>The place of its cell in the step's range.</summary>
    public int Cell;

    public int Anchor;

    /// <summary>In integer lengths; 0 if there is no cube.</summary>
    public float Side;

    public float Average;
}

/// <summary>What the kernels of one step count, and the floor that they share.</summary>
internal struct StepCounters
{
    /// <summary>The lengths of the step's lists.</summary>
    public int Blocks, Found, Unused, Distant;

    public int Valid, Used;

    /// <summary>The bits of the average that a cube must reach to be listed. They sort as the averages do.</summary>
    public int FloorBits;

    /// <summary>Makes it as long as <see cref="WindowTotals"/>, so that one download brings both.</summary>
    public int Padding;
}

/// <summary>A cube's piece, with the parts of its outer layers worked out once for all three tables.</summary>
internal struct PlacedCube
{
    public CubePiece Piece;
    public Faces<OneLane> X, Y, Z;

    /// <summary>The side's excess over the piece's start.</summary>
    public OneLane Excess;

    /// <summary>The mass at that side; 0 if there is no cube.</summary>
    public float Mass;

    public readonly float Side => Piece.Start + Excess.Value;
}

/// <summary>Fits cubes of one mass, one to a thread, in integers and single precision.</summary>
internal struct CubeFitter
{
    public DeviceAxis X, Y, Z;
    public DeviceTable Mass, Power;
    public float Target, Enough, SarPerRatio;

    /// <summary>The cube of a cell, if one with a side up to <paramref name="limit"/> holds enough.</summary>
    public readonly PlacedCube Fit(int i, int j, int k, int anchor, long estimate, long limit)
    {
        SideSearch search = SideSearch.From(estimate);
        PlacedCube cube = default;
        Cubic<OneLane> mass;
        bool found;
        do
        {
            cube.Piece = CubePiece.Locate(X, Y, Z, i, j, k, anchor, search.Probe(limit));
            long start = cube.Piece.Start;
            cube.X = cube.Piece.X.FacesFrom<OneLane>(start);
            cube.Y = cube.Piece.Y.FacesFrom<OneLane>(start);
            cube.Z = cube.Piece.Z.FacesFrom<OneLane>(start);
            mass = Mass.Over(cube, out _);
            found = search.Narrow(start, cube.Piece.End, mass, new OneLane(Target), new OneLane(Enough));
        }
        while (!found && search.Light < limit);

        OneLane width = OneLane.From(cube.Piece.End - cube.Piece.Start);
        cube.Excess = mass.Solve(new OneLane(Target), width, mass.At(width), found ? 1u : 0u);
        cube.Mass = found ? mass.At(cube.Excess).Value : 0;
        return cube;
    }

    public readonly float Average(in PlacedCube cube) => Power.Over(cube, out _).At(cube.Excess).Value / cube.Mass * SarPerRatio;
}
