using System.Numerics;
using System.Runtime.CompilerServices;
using SarGpu.Compute.Model;
using SarGpu.Kernels.Resampling;

namespace SarGpu.Compute.Scenes;

/// <summary>How far a cube's average on the new grid could be off, as shares of it, by what the inputs show there.</summary>
/// <param name="Coarseness">Because a sample stands poorly for its cell.</param>
/// <param name="MovedFaces">Because interfaces move to the faces of the new cells.</param>
/// <param name="Unsampled">The share of the mass whose material has no sample of the field near it.</param>
internal readonly record struct SamplingErrors(double Coarseness, double MovedFaces, double Unsampled);

/// <summary>Estimates <see cref="SamplingErrors"/> from the stored samples in a cube. The sources count as uncorrelated.</summary>
internal sealed class SamplingCheck
{
    /// <summary>Of a larger cube, only this many cells a side are read, about its centre.</summary>
    private const int MostCells = 64;

    /// <summary>σ/ωε of tissues from 1 to 6 GHz, roughly. It gives k² = ωμσ/0.3, where a layer is too thin to show its own.</summary>
    private const double LossTangent = 0.3;

    /// <summary>σ/ω of a wet tissue there, in F/m, for SAR that comes without a conductivity.</summary>
    private const double WetLossFM = 1.05e-10;

    /// <summary>With |ΔE/E|² over this, a wave of five cells counts as an error of 3 %.</summary>
    private const double TurnPerError = 46;

    /// <summary>In finer materials, a thin layer's sample need not lie at its middle, and errs this many times as much.</summary>
    private const double OffCentre = 2.5;

    private const double Mu0 = 4e-7 * Math.PI;

    private readonly Scene scene;
    private readonly (double LowM, double HighM)[] cube;

    // Sums over the cube, in the unit of the power: all of it, what is in doubt, and what moving the faces adds.
    private double power, inDoubt, movedPower;

    private SamplingCheck(Scene scene, (double LowM, double HighM)[] cube) => (this.scene, this.cube) = (scene, cube);

    /// <param name="scene">The resampled scene.</param>
    /// <param name="peak">A cube on its <see cref="Scene.InputGrid"/>.</param>
    public static SamplingErrors Of(Scene scene, Cube peak)
    {
        var check = new SamplingCheck(scene, [.. Enumerable.Range(0, 3).Select(axis => peak.Extent(scene.InputGrid, axis))]);
        foreach (SourceGroup group in scene.Groups)
        {
            for (int k = 0; k < group.Sources.Length; k++)
            {
                double driveW = group.Gains.Sum(gains => Math.Pow(gains[k].Magnitude, 2));
                check.Add(group.Sources[k], driveW * Math.Pow(group.Sources[k].ToOneWatt, 2));
            }
        }

        bool redrawn = scene.Density.Grid != scene.InputGrid;
        return check.power > 0
            ? new(check.inDoubt / check.power, redrawn ? 0 : Math.Abs(check.movedPower) / check.power, redrawn ? check.Unsampled() : 0)
            : default;
    }

    private static float[] Read(ICellArray array, Box box)
    {
        float[] values = [];
        array.ReadInto(box, ref values);
        return values;
    }

    private Box CellsIn(Grid grid, int margin)
    {
        (int First, int End) Along(int axis)
        {
            int middle = grid[axis].CellAt(0.5 * (cube[axis].LowM + cube[axis].HighM));
            return (
                Math.Max(grid[axis].CellAt(cube[axis].LowM), middle - (MostCells / 2)) - margin,
                Math.Min(grid[axis].CellAt(cube[axis].HighM), middle + (MostCells / 2)) + 1 + margin);
        }

        ((int x0, int x1), (int y0, int y1), (int z0, int z1)) = (Along(0), Along(1), Along(2));
        return grid.Bounds.Intersect(new Box(x0, x1, y0, y1, z0, z1));
    }

    private double Inside(Grid grid, int axis, int cell) =>
        Math.Max(0, Math.Min(cube[axis].HighM, grid[axis].EdgesM[cell + 1]) - Math.Max(cube[axis].LowM, grid[axis].EdgesM[cell]));

    private void Add(SceneSource source, double weight)
    {
        Box cells = CellsIn(source.Grid, 0);
        if (weight == 0 || cells.IsEmpty)
        {
            return;
        }

        var samples = new Samples(source, scene.TissueOf(source), scene.ConductivityBeside(source), CellsIn(source.Grid, 2), weight);
        double sourcePower = 0, massKg = 0, movedMassKg = 0;
        int[] cell = new int[3];
        for (int n = 0; n < cells.CellCount; n++)
        {
            (cell[0], cell[1], cell[2]) = cells.CellOf(n);
            int at = (int)samples.Region.OffsetOf(cell[0], cell[1], cell[2]);
            double volumeM3 = Inside(source.Grid, 0, cell[0]) * Inside(source.Grid, 1, cell[1]) * Inside(source.Grid, 2, cell[2]);
            if (samples.Density[at] > 0 && volumeM3 > 0)
            {
                (double error, double grown) = Judge(samples, cell, at);
                double cellPower = samples.PowerDensity(at) * volumeM3, cellKg = samples.Density[at] * volumeM3;
                sourcePower += cellPower;
                massKg += cellKg;
                inDoubt += error * cellPower;
                movedPower += grown * cellPower;
                movedMassKg += grown * cellKg;
            }
        }

        // The cube keeps its mass, so it gives up as much tissue as it gains.
        power += sourcePower;
        movedPower -= massKg > 0 ? sourcePower * movedMassKg / massKg : 0;
    }

    // The error of a sample as its cell's mean power, at the worst axis; and how much the cell grows as its interfaces move.
    private (double Error, double Grown) Judge(Samples samples, int[] cell, int at)
    {
        Grid grid = samples.Source.Grid;
        double error = 0, grown = 0, thinM = 0, turnPerM2 = 0;
        for (int axis = 0; axis < 3; axis++)
        {
            (int low, int high) = (samples.Run(at, cell, axis, -1), samples.Run(at, cell, axis, 1));
            (Axis old, int own, int step) = (grid[axis], cell[axis], samples.Step(axis));
            int side = high > 0 ? 1 : -1;
            double widthM = old.WidthM(own), turn = low + high == 0 ? 0 : samples.Turn(at, at + (side * step));
            turnPerM2 += turn == 0 ? 0 : turn / Math.Pow(old.CentreM(own + side) - old.CentreM(own), 2);
            if (TargetGrid.Children(old, own, scene.Grid[axis]) < 1)
            {
                continue;
            }

            grown += ((high == 0 ? ShiftM(axis, old.EdgesM[own + 1]) : 0) - (low == 0 ? ShiftM(axis, old.EdgesM[own]) : 0)) / widthM;
            error = Math.Max(error, samples.Source.IsField ? turn / TurnPerError : 0);
            if (low + high >= 2)
            {
                int shift = low == 0 ? 1 : high == 0 ? -1 : 0;
                error = Math.Max(error, samples.Curvature(at + (shift * step), step, old, own + shift) * widthM * widthM / 24 / samples.Norm(at));
            }
            else
            {
                thinM = Math.Max(thinM, low + high == 0 ? widthM : widthM / Math.Sqrt(2));
            }
        }

        // Across a thin layer the power can bend as a standing wave does, or as a near field that decays as fast as it turns.
        double omega = 2 * Math.PI * (samples.Source.Stored.FrequencyHz ?? 0);
        double waveNumber2 = omega * Mu0 * (samples.ConductivitySM(at) ?? omega * WetLossFM) / LossTangent;
        waveNumber2 *= scene.Density.Grid == scene.InputGrid ? 1 : OffCentre;
        return (Math.Min(Math.Max(error, thinM * thinM * Math.Max(waveNumber2 / 12, turnPerM2 / 6)), 1), grown);
    }

    // Where a face lies on the new grid, less where it did. A new cell whose centre it reaches goes to the upper side.
    private double ShiftM(int axis, double faceM)
    {
        Axis made = (scene.Pieces ?? scene).Grid[axis];
        int cell = Math.Clamp(made.CellAt(faceM), 0, made.Count - 1);
        return made.EdgesM[faceM < made.CentreM(cell) + (1e-4 * made.MinWidthM) ? cell : cell + 1] - faceM;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Unsampled()
    {
        Material fine = scene.Density, coarse = scene.TissueOf(scene.Sources.MaxBy(source => source.Grid.CellCount)!);
        Box cells = CellsIn(fine.Grid, 0), around = CellsIn(coarse.Grid, 2);
        float[] density = Read(fine.Values, cells), sampled = Read(coarse.Values, around);
        int[][] parents = [.. Enumerable.Range(0, 3).Select(axis => NearestArray.CellsAtCentres(coarse.Grid[axis], fine.Grid[axis]))];
        double mass = 0, bare = 0;
        for (int at = 0; at < cells.CellCount; at++)
        {
            (int i, int j, int k) = cells.CellOf(at);
            bool found = !(density[at] > 0);
            for (int n = 13; n < 13 + 27 && !found; n++)
            {
                (int x, int y, int z) = (parents[0][i] + (n / 9 % 3) - 1, parents[1][j] + (n / 3 % 3) - 1, parents[2][k] + (n % 3) - 1);
                found = around.Contains(x, y, z) && MaterialRuns.AreSimilar(density[at], sampled[around.OffsetOf(x, y, z)]);
            }

            double cellMass = density[at] > 0 ? density[at] * Inside(fine.Grid, 0, i) * Inside(fine.Grid, 1, j) * Inside(fine.Grid, 2, k) : 0;
            mass += cellMass;
            bare += found ? 0 : cellMass;
        }

        return mass > 0 ? bare / mass : 0;
    }

    /// <summary>A source over a region of its own grid. SAR alone counts as a field of one real part.</summary>
    private sealed class Samples(SceneSource source, Material tissue, Material? conductivity, Box region, double weight)
    {
        private readonly float[][] arrays = [.. source.Arrays.Select(array => Read(array, region))];
        private readonly float[]? sigma = conductivity is null ? null : Read(conductivity.Values, region);

        public SceneSource Source => source;

        public Box Region => region;

        public float[] Density { get; } = Read(tissue.Values, region);

        public int Step(int axis) => axis == 0 ? region.Ny * region.Nz : axis == 1 ? region.Nz : 1;

        public double? ConductivitySM(int at) => sigma?[at] * conductivity?.Values.Unit;

        public double PowerDensity(int at) =>
            weight * Norm(at) * (source.IsField ? ConductivitySM(at) ?? 1 : Density[at] * tissue.Values.Unit);

        /// <summary>|E|² or SAR, and never quite 0.</summary>
        public double Norm(int at) => Distance(at, null) + 1e-250;

        /// <summary>|ΔE/E|² between two cells: (kh)² for a wave.</summary>
        public double Turn(int at, int other) => 2 * Distance(at, other) / (Norm(at) + Norm(other));

        /// <summary>The size of the second derivative of <see cref="Norm"/> along an axis.</summary>
        public double Curvature(int at, int step, Axis axis, int cell)
        {
            double lowM = axis.CentreM(cell) - axis.CentreM(cell - 1), highM = axis.CentreM(cell + 1) - axis.CentreM(cell);
            return 2 * Math.Abs(((Norm(at + step) - Norm(at)) / highM) - ((Norm(at) - Norm(at - step)) / lowM)) / (lowM + highM);
        }

        /// <summary>How many similar cells follow in a direction, up to two.</summary>
        public int Run(int at, int[] cell, int axis, int direction)
        {
            int run = 0, room = direction < 0 ? cell[axis] : source.Grid[axis].Count - 1 - cell[axis];
            for (int next = at + (direction * Step(axis)); run < Math.Min(room, 2); at = next, next += direction * Step(axis), run++)
            {
                if (!MaterialRuns.AreSimilar(Density[at], Density[next], sigma?[at] ?? 0, sigma?[next] ?? 0))
                {
                    break;
                }
            }

            return run;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private double Distance(int at, int? other)
        {
            double sum = 0;
            for (int w = 0; w < arrays.Length; w++)
            {
                Complex difference = Value(w, at) - (other is { } from ? Value(w, from) : 0);
                sum += (difference.Real * difference.Real) + (difference.Imaginary * difference.Imaginary);
            }

            return sum;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private Complex Value(int w, int at) => source.IsField
            ? new Complex(arrays[w][2 * at], arrays[w][(2 * at) + 1]) * source.Arrays[w].Unit
            : Math.Sqrt(arrays[w][at] * source.Arrays[w].Unit);
    }
}
