using System.Runtime.CompilerServices;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.Model;
using SarGpu.Kernels.Averaging;

namespace SarGpu.Compute.Averaging.Distant;

/// <summary>
/// Sums the 27 boxes of many cubes in one pass along x, with a single plane of a summed-volume table in memory.
/// A wide plane is taken in strips, whose sums add.
/// </summary>
internal sealed class PlanePass(SweepJob job, Box body, int mostCubes)
{
    private const int StripCells = 1 << 17;

    private readonly WindowAxis x = new(job.Scene.Grid.X, body.X0, body.X1, job.Scale);
    private readonly WindowAxis y = new(job.Scene.Grid.Y, body.Y0, body.Y1, job.Scale);
    private readonly WindowAxis z = new(job.Scene.Grid.Z, body.Z0, body.Z1, job.Scale);
    private readonly long[]?[] tables = new long[job.Readers.Loop.Workers][];

    // The cubes that stop at a plane of the table form a chain. A stop is 4 × cube + which of its four planes, and -1 ends a chain.
    private readonly int[] firstStop = new int[body.Nx + 1], nextStop = GC.AllocateUninitializedArray<int>(4 * mostCubes);
    private readonly Lock[] gates = [.. Enumerable.Range(0, 64).Select(_ => new Lock())];

    /// <summary>A face cube of this side holds all that it ever will.</summary>
    public long LongestSide => 2 * Math.Max(x.Edge(x.Count) - x.Edge(0), Math.Max(y.Edge(y.Count) - y.Edge(0), z.Edge(z.Count) - z.Edge(0)));

    public CubePiece Locate(int i, int j, int k, int anchor, long probe) =>
        CubePiece.Locate(x, y, z, i - body.X0, j - body.Y0, k - body.Z0, anchor, probe);

    public void SumMass(Memory<FaceCube> cubes) => Sum(cubes, job.Scale.PerKg, power: false);

    /// <returns>The scale of the power: the job's, unless the cubes reach where the job has not looked and find too much there.</returns>
    public double SumPower(Memory<FaceCube> cubes)
    {
        double perPower = job.Scale.PerPower, total = Sum(cubes, perPower, power: true);
        if (total >= FixedPoint.Capacity)
        {
            perPower = FixedPoint.ScaleFor(total / perPower);
            Sum(cubes, perPower, power: true);
        }

        return perPower;
    }

    private double Sum(Memory<FaceCube> cubes, double scale, bool power)
    {
        Box region = Prepare(cubes.Span);
        int stripRows = Math.Clamp(StripCells / (region.Nz + 1), 1, Math.Max(1 + (region.Ny / job.Readers.Loop.Workers), 1));
        var totals = new double[region.IsEmpty ? 0 : (region.Ny + stripRows - 1) / stripRows];
        job.Readers.Loop.For(totals.Length, (worker, part) =>
        {
            int first = region.Y0 + (part * stripRows);
            var strip = new Strip(region with { Y0 = first, Y1 = Math.Min(first + stripRows, region.Y1) }, tables[worker] ??= new long[StripCells + (2 * (z.Count + 1))]);
            strip.Clear();
            for (int i = region.X0; i < region.X1; i++)
            {
                totals[part] += AddPlane(job.Readers[worker], strip, i, scale, power);
                Visit(cubes.Span, firstStop[i + 1], strip);
            }
        });
        return totals.Sum();
    }

    // Chains the stops of the wanted cubes, and returns the box around them.
    private Box Prepare(Span<FaceCube> cubes)
    {
        Box region = default, window = new(0, x.Count, 0, y.Count, 0, z.Count);
        Array.Fill(firstStop, -1);
        for (int at = 0; at < cubes.Length; at++)
        {
            ref FaceCube cube = ref cubes[at];
            if (cube.Wanted)
            {
                ref CubePiece piece = ref cube.Piece;
                cube.Boxes = default;
                region = region.Union(window.Intersect(
                    new Box(piece.X.LowCell, piece.X.HighCell + 1, piece.Y.LowCell, piece.Y.HighCell + 1, piece.Z.LowCell, piece.Z.HighCell + 1)));
                for (int which = 0; which < 4; which++)
                {
                    int plane = Math.Clamp((which < 2 ? piece.X.LowCell : piece.X.HighCell) + (which & 1), 0, x.Count), stop = (4 * at) + which;
                    (nextStop[stop], firstStop[plane]) = (firstStop[plane], stop);
                }
            }
        }

        return region;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double AddPlane(SceneChunk chunk, Strip strip, int i, double scale, bool power)
    {
        Box cells = strip.Cells;
        var inGrid = new Box(0, 0, body.Y0 + cells.Y0, body.Y0 + cells.Y1, body.Z0 + cells.Z0, body.Z0 + cells.Z1);
        Span<long> plane = strip.Row(cells.Ny);
        ReadOnlySpan<double> widthsM = z.WidthsM.AsSpan(cells.Z0, cells.Nz);
        plane.Clear();
        double total = 0;
        foreach (Box rows in job.Readers.Chunks(inGrid, body.X0 + i))
        {
            if (power)
            {
                chunk.ReadLocalSar(rows);
            }
            else
            {
                chunk.ReadDensity(rows);
            }

            for (int j = rows.Y0 - body.Y0, at = 0; j < rows.Y1 - body.Y0; j++, at += cells.Nz)
            {
                Span<long> row = strip.Row(j - cells.Y0);
                double areaM2 = x.WidthsM[i] * y.WidthsM[j];
                long run = 0;
                for (int k = 0; k < widthsM.Length; k++)
                {
                    double massKg = chunk.Density[at + k] * (areaM2 * widthsM[k]), value = (power ? massKg * chunk.Sar[at + k] : massKg) * scale;
                    total += value;
                    run += double.ConvertToIntegerNative<long>(value + 0.5);
                    row[k] += plane[k] += run;
                }
            }
        }

        return total;
    }

    // Low = S₁ - S₀, Inner = S₂ - S₁ and High = S₃ - S₂, gathered plane by plane.
    private void Visit(Span<FaceCube> cubes, int first, Strip strip)
    {
        for (int stop = first; stop >= 0; stop = nextStop[stop])
        {
            ref FaceCube cube = ref cubes[stop >> 2];
            if (cube.Piece.Y.HighCell < strip.Cells.Y0 || cube.Piece.Y.LowCell >= strip.Cells.Y1)
            {
                continue;
            }

            BoxSheet below = cube.Piece.SheetBelow(strip), negative = default(BoxSheet) - below;
            int which = stop & 3;
            lock (gates[(stop >> 8) % gates.Length])
            {
                ref BoxStack boxes = ref cube.Boxes;
                boxes.Low -= which == 0 ? below : which == 1 ? negative : default;
                boxes.Inner -= which == 1 ? below : which == 2 ? negative : default;
                boxes.High -= which == 2 ? below : which == 3 ? negative : default;
            }
        }
    }

    /// <summary>The table's plane over some rows, and one row more for the sums within the current plane.</summary>
    private readonly record struct Strip(Box Cells, long[] Table) : ITablePlane
    {
        public Span<long> Row(int row) => Table.AsSpan(row * Cells.Nz, Cells.Nz);

        public void Clear() => Table.AsSpan(0, Cells.Ny * Cells.Nz).Clear();

        public long At(int j, int k) =>
            j <= Cells.Y0 || k <= Cells.Z0 ? 0 : Table[((Math.Min(j, Cells.Y1) - Cells.Y0 - 1) * Cells.Nz) + Math.Min(k, Cells.Z1) - Cells.Z0 - 1];
    }
}
