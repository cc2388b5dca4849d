using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SarGpu.Compute.Averaging.Coarse;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>
/// One worker's share of a survey. It adds a few rows of a plane column by column, a vector at a time, and then
/// the columns one by one, so that no sum depends on the vector's length.
/// </summary>
internal sealed class ColumnSums(Grid grid, bool withPower)
{
    private const int Overrun = 32, RowsWithoutBlocks = 8;

    // Over the rows so far: Σ ρ dy, Σ SAR ρ dy, Σ (light − ρ)⁺ dy, and the largest SAR.
    private readonly double[] mass = new double[grid.Z.Count + Overrun], power = new double[grid.Z.Count + Overrun];
    private readonly float[] deficit = new float[grid.Z.Count + Overrun], peak = new float[grid.Z.Count + Overrun];
    private Vector<float> least, most;
    private CoarseBody? coarse;
    private Box tissue;
    private double massKg, planePower, deficitKg;
    private float peakLocalSar;

    /// <summary>A cell at most a few rows from the hottest of the plane.</summary>
    public (int I, int J, int K) Hottest { get; private set; }

    public BodyExtent Extent
    {
        get
        {
            float min = least[0], max = most[0];
            for (int lane = 1; lane < Vector<float>.Count; lane++)
            {
                min = Math.Min(min, least[lane]);
                max = Math.Max(max, most[lane]);
            }

            return new BodyExtent(tissue, massKg, min, max) { DeficitKg = deficitKg, Power = planePower, PeakLocalSar = peakLocalSar };
        }
    }

    /// <summary>Starts a plane, whose blocks go to <paramref name="blocks"/> if that is given.</summary>
    public void Begin(CoarseBody? blocks)
    {
        coarse = blocks;
        tissue = default;
        massKg = planePower = deficitKg = peakLocalSar = 0;
        least = new Vector<float>(float.PositiveInfinity);
        most = Vector<float>.Zero;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(in Box rows, SceneChunk chunk)
    {
        int side = coarse?.Grid.Side ?? RowsWithoutBlocks;
        for (int j = rows.Y0; j < rows.Y1;)
        {
            Box band = default;
            for (int end = Math.Min(((j / side) + 1) * side, rows.Y1); j < end; j++)
            {
                int start = (j - rows.Y0) * rows.Nz;
                ReadOnlySpan<int> bits = MemoryMarshal.Cast<float, int>(chunk.Density.AsSpan(start, rows.Nz));
                int first = bits.IndexOfAnyExcept(0);
                if (first >= 0)
                {
                    int count = bits.LastIndexOfAnyExcept(0) + 1 - first;
                    AddRow(chunk, start + first, rows.Z0 + first, count, grid.Y.WidthM(j));
                    band = band.Union(new Box(rows.X0, rows.X1, j, j + 1, rows.Z0 + first, rows.Z0 + first + count));
                }
            }

            if (!band.IsEmpty)
            {
                AddColumns(band, side);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTo(ref double sums, Vector<double> low, Vector<double> high)
    {
        (Vector.LoadUnsafe(ref sums) + low).StoreUnsafe(ref sums);
        (Vector.LoadUnsafe(ref sums, (nuint)Vector<double>.Count) + high).StoreUnsafe(ref sums, (nuint)Vector<double>.Count);
    }

    // The spans check that the last vector lies within each array.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRow(SceneChunk chunk, int start, int column, int count, double widthM)
    {
        int padded = count + Vector<float>.Count;
        ref float densities = ref chunk.Density.AsSpan(start, padded)[0], sars = ref chunk.Sar.AsSpan(start, padded)[0];
        ref float deficits = ref deficit.AsSpan(column, padded)[0], peaks = ref peak.AsSpan(column, padded)[0];
        ref double masses = ref mass.AsSpan(column, padded)[0], powers = ref power.AsSpan(column, padded)[0];
        Vector<float> none = new(float.PositiveInfinity), light = new(BodyExtent.LightKgM3), min = least, max = most;
        bool readsPower = withPower;
        for (nuint k = 0; k < (nuint)count; k += (nuint)Vector<float>.Count)
        {
            Vector<float> inRow = Vector.LessThan(Vector<int>.Indices, new Vector<int>(count - (int)k)).As<int, float>();
            Vector<float> density = Vector.LoadUnsafe(ref densities, k) & inRow;
            Vector<float> ofTissue = Vector.ConditionalSelect(Vector.GreaterThan(density, Vector<float>.Zero), density, none);
            min = Vector.MinNative(min, ofTissue);
            max = Vector.MaxNative(max, density);
            Vector<float> lack = Vector.MaxNative(light - ofTissue, Vector<float>.Zero) * (float)widthM;
            (Vector.LoadUnsafe(ref deficits, k) + lack).StoreUnsafe(ref deficits, k);
            Vector<double> low = Vector.WidenLower(density) * widthM, high = Vector.WidenUpper(density) * widthM;
            AddTo(ref Unsafe.Add(ref masses, k), low, high);
            if (readsPower)
            {
                Vector<float> sar = Vector.LoadUnsafe(ref sars, k) & inRow;
                Vector.MaxNative(Vector.LoadUnsafe(ref peaks, k), sar).StoreUnsafe(ref peaks, k);
                AddTo(ref Unsafe.Add(ref powers, k), low * Vector.WidenLower(sar), high * Vector.WidenUpper(sar));
            }
        }

        least = min;
        most = max;
    }

    // Empties the columns of a band of rows into the plane's sums and its blocks.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddColumns(in Box band, int side)
    {
        double widthM = grid.X.WidthM(band.X0);
        double[] edgesM = grid.Z.EdgesM;
        BlockRow blocks = coarse is null ? default : coarse.Row(band.X0 / side, band.Y0 / side);
        for (int block = band.Z0 / side, k = band.Z0; k < band.Z1; block++)
        {
            double blockKg = 0, blockPower = 0, blockDeficitKg = 0;
            float blockPeak = 0;
            for (int end = Math.Min((block + 1) * side, band.Z1); k < end; k++)
            {
                double areaM2 = widthM * (edgesM[k + 1] - edgesM[k]);
                blockKg += mass[k] * areaM2;
                blockPower += power[k] * areaM2;
                blockDeficitKg += deficit[k] * areaM2;
                blockPeak = float.MaxNative(blockPeak, peak[k]);
            }

            massKg += blockKg;
            planePower += blockPower;
            deficitKg += blockDeficitKg;
            if (blockPeak > peakLocalSar)
            {
                peakLocalSar = blockPeak;
                Hottest = (band.X0, band.Y0, k - 1);
            }

            if (coarse is not null && blockKg > 0)
            {
                blocks.Add(block, blockKg, blockDeficitKg, blockPower, blockPeak);
            }
        }

        tissue = tissue.Union(band);
        mass.AsSpan(band.Z0, band.Nz).Clear();
        power.AsSpan(band.Z0, band.Nz).Clear();
        deficit.AsSpan(band.Z0, band.Nz).Clear();
        peak.AsSpan(band.Z0, band.Nz).Clear();
    }
}
