using System.Numerics;
using System.Runtime.CompilerServices;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Kernels.Averaging;

namespace SarGpu.Compute.Backends.Cpu.Averaging;

/// <summary>
/// Centred cubes among equal cubic cells. There a piece is a radius R: the cube holds the box of radius R − 1 and
/// the same part of each layer around it. Those two boxes settle most cells, in integers. Only a cube near a threshold,
/// or one whose average is wanted, is solved.
/// </summary>
internal sealed unsafe class UniformFitter<T> : CentredFitter
    where T : unmanaged, ICubeLanes<T>
{
    // Keeps the decisions from two boxes clear of the thresholds, which the solved cube judges.
    private const double Margin = 1e-3;

    // A cube that takes more than this part of its outer layers covers them, corners and all.
    private const double WholePart = 0.9997;

    // With a part f of its outer layers, a cube has at least f³ of their mass.
    private const double NearlyWholeMass = 0.996;

    private readonly WindowMemory memory;
    private readonly RadiusPainter<T> painter;
    private readonly PlaneRing<float> validWKg;
    private readonly Thresholds* thresholds;
    private readonly bool volumes;
    private readonly int leastRadius, mostRadius, guessStride;
    private readonly long tooLight;
    private readonly double target, enough, wKgPerRatio, cellSide, cellVolume;

    // The radii found in the row before, for each plane of a slab. Only the time depends on them.
    private readonly int* guesses;
    private int* rowGuesses;
    private int i, j, rowRadius;

    // The vector's sides and averages.
    private readonly T* found;
    private RadiusSums<T> mass, tissue, power;

    public UniformFitter(Tile tile, SweepJob job, WindowMemory memory, BlockSieve sieve, int massIndex, Arena arena)
        : base(tile, job, memory, sieve, massIndex, arena)
    {
        CubeBounds bounds = job.Bounds[massIndex];
        Lanes = T.Count;
        this.memory = memory;
        validWKg = memory.ValidWKg[massIndex];
        volumes = job.Results.WantsVolumes;
        target = bounds.Target;
        enough = bounds.Enough;
        tooLight = (long)Math.Ceiling(enough) - 1;
        wKgPerRatio = job.WKgPerRatio;
        cellSide = tile.Z.Cells.WidthsM[0] * job.Scale.PerM;
        cellVolume = Math.Pow(tile.Z.Cells.WidthsM[0], 3) * job.Scale.PerM3;
        leastRadius = Math.Max((int)((bounds.MinSide / cellSide) - 1) / 2, 1);
        mostRadius = MostRadius(tile, bounds);
        guessStride = (memory.Z.Count / T.Count) + 1;
        guesses = arena.TakeZeroed<int>((long)guessStride * tile.Schedule.SlabPlanes);
        found = arena.TakeZeroed<T>(2);
        (mass, tissue) = (new RadiusSums<T>(memory.Mass, arena), new RadiusSums<T>(memory.Tissue, arena));
        power = tile.Goal.Averages ? new RadiusSums<T>(memory.Power, arena) : default;
        painter = new RadiusPainter<T>(memory.Covers[massIndex], mostRadius, volumes ? memory.Z.Count : 0, arena);
        thresholds = arena.Take<Thresholds>(mostRadius + 1);
        for (int radius = 1; radius <= mostRadius; radius++)
        {
            thresholds[radius] = new Thresholds(radius, cellVolume);
        }
    }

    /// <summary>No valid cube has a larger one.</summary>
    public static int MostRadius(Tile tile, CubeBounds bounds) => (int)Math.Min(
        ((bounds.MaxSide / bounds.CellSide) + 1) / 2,
        Math.Min(tile.X.Cells.Count, Math.Min(tile.Y.Cells.Count, tile.Z.Cells.Count)) / 2);

    // An outer layer beyond the window holds no tissue, so a cube that needs one is not valid.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void BeginRow(int i, int j, int planeInSlab)
    {
        this.i = i;
        this.j = j;
        rowGuesses = guesses + (planeInSlab * guessStride);
        rowRadius = Math.Min(Math.Min(mostRadius, Math.Min(i, j)), Math.Min(memory.X.Count - i, memory.Y.Count - j) - 1);
        painter.BeginRow(i, j);
        mass.BeginRow(i, j);
        tissue.BeginRow(i, j);
        power.BeginRow(i, j);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void EndRow() => painter.EndRow();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override uint FitLanes(int k, uint lanes, uint reported, BlockKind kind)
    {
        int cells = memory.Z.Count, most = rowRadius;
        bool nearEnd = k < most || k + T.Count + most > cells;
        uint open = nearEnd ? lanes & (uint)Bits.Within(k, leastRadius, cells - leastRadius) : lanes;
        if (open == 0 || most < leastRadius)
        {
            return 0;
        }

        ref int guess = ref rowGuesses[(uint)k / (uint)T.Count];
        int radius = Math.Min(Math.Max(guess, leastRadius), most);
        if (nearEnd)
        {
            radius = Math.Min(radius, Math.Min(k + BitOperations.TrailingZeroCount(open), cells - 1 - k - BitOperations.Log2(open)));
        }

        // Down to a radius below which every lane is too light, then up through those of the lanes.
        T light = T.OfInteger(tooLight), outer = mass.Box(k, radius), inner = outer;
        while ((T.IntegerGreater(inner, light) & open) != 0)
        {
            inner = mass.Box(k, radius - 1);
            if ((T.IntegerGreater(inner, light) & open) == 0 || radius == 1)
            {
                break;
            }

            outer = inner;
            radius--;
        }

        uint valid = 0;
        guess = most;
        while (true)
        {
            uint here = open & T.IntegerGreater(outer, light);
            if (here != 0)
            {
                guess = Math.Min(guess, radius);
                uint validHere = (kind & BlockKind.Deep) != 0 ? here : ValidAmong(k, radius, here);
                valid |= validHere;
                if (validHere != 0)
                {
                    Use(k, radius, validHere, reported, kind, inner, outer);
                }
            }

            radius++;
            open &= nearEnd ? ~here & (uint)Bits.Within(k, radius, cells - radius) : ~here;
            if (open == 0 || radius > most)
            {
                break;
            }

            inner = outer;
            outer = mass.Box(k, radius);
        }

        if (volumes && valid != 0)
        {
            painter.AddAverages(k, found[1]);
            if ((valid & reported) != 0)
            {
                found[1].StoreFloats(validWKg.Row(i, j) + k);
            }
        }

        return valid;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint ValidAmong(int k, int radius, uint lanes)
    {
        T outer = tissue.Box(k, radius);
        uint unsure = lanes & ~T.IntegerGreater(outer, T.OfInteger(thresholds[radius].Solid));
        return unsure == 0 ? lanes : (lanes & ~unsure) | Examine(k, radius, unsure, outer);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private uint Examine(int k, int radius, uint lanes, T outer)
    {
        T inner = tissue.Box(k, radius - 1);
        lanes &= T.IntegerGreater(inner, T.OfInteger(thresholds[radius].Hollow));
        lanes &= lanes == 0 ? 0 : FillEveryFace(k, radius);
        uint unsure = lanes & ~T.IntegerGreater(outer, T.OfInteger(thresholds[radius].FullEnough));
        if (unsure == 0)
        {
            return lanes;
        }

        T part = Solve(k, radius, unsure, out _), side = T.Of((2 * radius) - 1) + part + part;
        return lanes & ~(unsure & T.Greater(side * side * side * T.Of(cellVolume * CubeRules.MinTissueFraction), SumOver(tissue, k, radius, part)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private uint FillEveryFace(int k, int radius)
    {
        ref readonly TableRing table = ref memory.Tissue;
        int x0 = i - radius, x1 = i + radius + 1, y0 = j - radius, y1 = j + radius + 1, z0 = k - radius, z1 = k + radius + 1;
        TableColumn all = table.Column(x0, x1, y0, y1);
        return T.IntegerGreater(all.Sum<T>(z0, z0 + 1), T.Zero)
            & T.IntegerGreater(all.Sum<T>(z1 - 1, z1), T.Zero)
            & T.IntegerGreater(table.Column(x0, x0 + 1, y0, y1).Sum<T>(z0, z1), T.Zero)
            & T.IntegerGreater(table.Column(x1 - 1, x1, y0, y1).Sum<T>(z0, z1), T.Zero)
            & T.IntegerGreater(table.Column(x0, x1, y0, y0 + 1).Sum<T>(z0, z1), T.Zero)
            & T.IntegerGreater(table.Column(x0, x1, y1 - 1, y1).Sum<T>(z0, z1), T.Zero);
    }

    // Averages and paints valid cubes, as far as either is wanted.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Use(int k, int radius, uint lanes, uint reported, BlockKind kind, T inner, T outer)
    {
        bool paints = (kind & BlockKind.Shallow) != 0, averages = volumes;
        if (!averages && (kind & BlockKind.Hot) != 0)
        {
            averages = (lanes & reported & ~T.Greater(T.Of(Cubes.FloorWKg / wKgPerRatio * enough), T.IntegerToReal(power.Box(k, radius)))) != 0;
        }

        if (!averages && (!paints || (lanes & MayBeNearlyWhole(inner, outer)) == 0))
        {
            painter.Add(k, radius - 1, paints ? lanes : 0);
            return;
        }

        T part = Solve(k, radius, lanes, out T massThen);
        if (averages)
        {
            T averagesWKg = SumOver(power, k, radius, part) / massThen * T.Of(wKgPerRatio);
            found[1] = T.Select(lanes, averagesWKg, found[1]);
            uint wanted = lanes & reported & ~T.Greater(T.Of(Cubes.FloorWKg), averagesWKg);
            if (wanted != 0)
            {
                found[0] = (T.Of((2 * radius) - 1) + part + part) * T.Of(cellSide);
                Cubes.Add(wanted, i, j, k, CubeRules.Centred, (double*)found, (double*)(found + 1));
            }
        }

        if (paints)
        {
            // The margin leaves the decision on an outer layer to the shared rule.
            uint special = lanes & T.Greater(part, T.Of(CubeRules.CoveredFraction - 1e-6));
            painter.Add(k, radius - 1, lanes & ~special);
            if (special != 0)
            {
                uint whole = special & T.Greater(part, T.Of(WholePart));
                painter.Add(k, radius, whole);
                painter.PaintOneByOne(k, radius, special & ~whole, part, volumes ? found[1] : T.Zero);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint MayBeNearlyWhole(T inner, T outer) => T.Greater(
        T.Of(target),
        T.MultiplyAdd(T.IntegerToReal(T.IntegerSubtract(outer, inner)), T.Of(NearlyWholeMass), T.IntegerToReal(inner)));

    // The part of its outer layers that each cube takes, and its mass then.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private T Solve(int k, int radius, uint lanes, out T massThen)
    {
        Cubic<T> cubic = mass.Cubic(k, radius);
        T one = T.Of(1), part = cubic.Solve(T.Of(target), one, cubic.At(one), lanes);
        massThen = cubic.At(part);
        return part;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static T SumOver(in RadiusSums<T> sums, int k, int radius, T part) => sums.Cubic(k, radius).At(part);

    /// <summary>What the tissue in the boxes of one radius says, as integer volumes.</summary>
    private readonly struct Thresholds
    {
        /// <summary>With more in the outer box, the cube has little enough background.</summary>
        public readonly long FullEnough;

        /// <summary>With more there, it also lacks less than a layer, so that it is valid.</summary>
        public readonly long Solid;

        /// <summary>With no more than this in the inner box, it has too much background.</summary>
        public readonly long Hollow;

        public Thresholds(int radius, double cellVolume)
        {
            const double Background = 1 - CubeRules.MinTissueFraction;
            double side = (2 * radius) + 1, outer = side * side * side, inner = Math.Pow(side - 2, 3);
            FullEnough = (long)((outer - (Background * (1 - Margin) * inner)) * cellVolume);
            Solid = Math.Max(FullEnough, (long)((outer - ((1 - Margin) * side * side)) * cellVolume));
            Hollow = (long)((inner - (Background * (1 + Margin) * outer)) * cellVolume);
        }
    }
}
