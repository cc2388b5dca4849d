using ILGPU;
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
    /// <summary>All lie in one buffer, so a kernel needs only the first view.</summary>
    public DeviceAxis AxisX, AxisY, AxisZ;

    public DeviceTable Mass;

    /// <summary>The table of power, which is laid out as that of mass.</summary>
    public ArrayView<long> Powers;

    public float Target, Enough, SarPerRatio;

    public readonly DeviceAxis X => AxisX;

    public readonly DeviceAxis Y => AxisY with { Values = AxisX.Values };

    public readonly DeviceAxis Z => AxisZ with { Values = AxisX.Values };

    public readonly DeviceTable Power => Mass with { Values = Powers };

    /// <summary>0, since no side is negative. Added to a cell, it keeps a compiler from holding in registers what each step of a loop can work out.</summary>
    public static int HiddenZero(long side) => (int)(side >> 63);

    /// <summary>The cube of a cell, if one with a side up to <paramref name="limit"/> holds enough.</summary>
    public readonly PlacedCube Fit(int i, int j, int k, int anchor, long estimate, long limit)
    {
        SideSearch search = SideSearch.From(estimate);
        Cubic<OneLane> mass;
        long start;
        bool found;
        do
        {
            int zero = HiddenZero(search.Light);
            PlacedCube tried = Place(i + zero, j + zero, k + zero, anchor, search.Probe(limit));
            start = tried.Piece.Start;
            mass = Mass.Over(tried, out _);
            found = search.Narrow(start, tried.Piece.End, mass, new OneLane(Target), new OneLane(Enough));
        }
        while (!found && search.Light < limit);

        // Placing it again is cheaper than the registers that would keep it while the warp's other threads search on.
        PlacedCube cube = Place(i, j, k, anchor, AxisPiece.ProbeAt(start));
        OneLane width = OneLane.From(cube.Piece.End - start);
        cube.Excess = mass.Solve(new OneLane(Target), width, mass.At(width), found ? 1u : 0u);
        cube.Mass = found ? mass.At(cube.Excess).Value : 0;
        return cube;
    }

    public readonly float Average(in PlacedCube cube) => Power.Over(cube, out _).At(cube.Excess).Value / cube.Mass * SarPerRatio;

    private readonly PlacedCube Place(int i, int j, int k, int anchor, long probe)
    {
        CubePiece piece = CubePiece.Locate(X, Y, Z, i, j, k, anchor, probe);
        long start = piece.Start;
        return new PlacedCube
        {
            Piece = piece,
            X = piece.X.FacesFrom<OneLane>(start),
            Y = piece.Y.FacesFrom<OneLane>(start),
            Z = piece.Z.FacesFrom<OneLane>(start),
        };
    }
}
