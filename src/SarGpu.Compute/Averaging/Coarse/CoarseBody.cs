using System.Runtime.CompilerServices;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.Model;
using SarGpu.Kernels.Averaging;

namespace SarGpu.Compute.Averaging.Coarse;

/// <summary>A body block by block, as the survey fills it in. It bounds the sides and the averages of cubes.</summary>
internal sealed class CoarseBody(BlockGrid grid, bool withPower)
{
    /// <summary>Four tables, a peak, and the sets of tissue and of unused cells, with their garbage.</summary>
    public const int BytesPerBlock = 48;

    private readonly float[] peakSar = new float[withPower ? grid.Bounds.CellCount : 0];
    private Box[]? groups;

    public BlockGrid Grid => grid;

    public bool HasPower => withPower;

    public BlockSet Tissue { get; } = new(grid);

    public BlockTable MassKg { get; } = new(grid.Bounds);

    /// <summary>Σ SAR ρ V, with SAR as back ends hold it.</summary>
    public BlockTable Power { get; } = new(withPower ? grid.Bounds : default);

    /// <inheritdoc cref="BodyExtent.DeficitKg"/>
    /// <remarks>Accumulated only if there is any.</remarks>
    public BlockTable DeficitKg { get; } = new(grid.Bounds);

    /// <summary>For each group with tissue, the box of blocks around that tissue.</summary>
    public Box[] Groups => groups ??= FindGroups();

    /// <summary>A row of blocks to add to. One thread fills a layer, and then accumulates it.</summary>
    public BlockRow Row(int i, int j) => new()
    {
        Tissue = Tissue.Row(i, j),
        MassKg = MassKg.Row(i, j),
        DeficitKg = DeficitKg.Row(i, j),
        Power = withPower ? Power.Row(i, j) : [],
        PeakSar = withPower ? PeakSar(i, j) : [],
    };

    public void AccumulateLayer(int i)
    {
        MassKg.AccumulatePlane(i);
        Power.AccumulatePlane(i);
    }

    /// <summary>Completes the tables, once every layer is accumulated.</summary>
    public void AccumulateLayers(bool anyDeficit)
    {
        MassKg.AccumulatePlanes();
        Power.AccumulatePlanes();
        if (anyDeficit)
        {
            for (int i = 0; i < grid.Bounds.X1; i++)
            {
                DeficitKg.AccumulatePlane(i);
            }

            DeficitKg.AccumulatePlanes();
        }
    }

    /// <summary>The largest local SAR in each block of a row.</summary>
    public Span<float> PeakSar(int i, int j) => peakSar.AsSpan(grid.IndexOf(i, j, 0), grid.Bounds.Z1);

    /// <summary>
    /// No valid cube over these cells has a lower mean density of tissue. Only the light tissue near them counts,
    /// and each bound on the cubes narrows what is near.
    /// </summary>
    public double LightestMeanKgM3(BodyExtent body, double massKg, Box cells)
    {
        const double WorthAnotherLook = 1.05;
        double lightest = body.LightestMeanKgM3(massKg);
        for (double before = 0; lightest > WorthAnotherLook * before && lightest * WorthAnotherLook < BodyExtent.LightKgM3;)
        {
            double sideM = Math.Cbrt(massKg / (CubeRules.MinTissueFraction * lightest));
            long reach = (long)Math.Min(0.501 * sideM * grid.PerM, grid.LongestSide);
            double deficitKg = LargestDeficitKg(grid.Around(grid.BlocksOf(cells), reach), reach);
            before = lightest;
            lightest = Math.Max(lightest, (body with { DeficitKg = deficitKg }).LightestMeanKgM3(massKg));
        }

        return lightest;
    }

    /// <summary>
    /// The mass of the blocks that every cube of some side holds is at least <paramref name="massKg"/>, for one of the
    /// anchors in [first, end), from the side that this returns. It is <paramref name="limit"/> if none below that is.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long HeavySide(in Box blocks, (int First, int End) anchors, double massKg, long light, long limit)
    {
        const int Precision = 24;
        double surelyKg = massKg + (BlockTable.Noise * MassKg.Total);
        long heavy = limit;
        while (heavy - light > 1 + (heavy / Precision))
        {
            long side = Math.Min((light + heavy + 1) >> 1, light + (light / 2) + 1);
            bool holds = false;
            for (int anchor = anchors.First; anchor < anchors.End && !holds; anchor++)
            {
                holds = MassKg.Sum(grid.Inner(blocks, anchor, side)) >= surelyKg;
            }

            (light, heavy) = holds ? (light, side) : (side, heavy);
        }

        return heavy;
    }

    /// <summary>The box around the blocks with a local SAR above a level.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Box Above(double level)
    {
        Box above = default;
        for (int i = 0; i < grid.Bounds.X1; i++)
        {
            for (int j = 0; j < grid.Bounds.Y1; j++)
            {
                Span<float> peaks = PeakSar(i, j);
                if (Floats.Max(peaks) > level)
                {
                    int first = 0, end = peaks.Length;
                    while (peaks[first] <= level)
                    {
                        first++;
                    }

                    while (peaks[end - 1] <= level)
                    {
                        end--;
                    }

                    above = above.Union(new Box(i, i + 1, j, j + 1, first, end));
                }
            }
        }

        return above;
    }

    /// <summary>A guess at the peak average over a mass, as back ends hold SAR, from boxes of whole blocks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double EstimatePeak(double massKg, long minSide)
    {
        double best = 0;
        foreach (Box group in Groups)
        {
            Box hottest = HottestBlock(group, out float peak);
            for (long reach = minSide / 4; peak > best && reach < grid.LongestSide; reach += (reach / 4) + 1)
            {
                Box around = grid.Around(hottest, reach);
                if (MassKg.Sum(around) is var aroundKg && aroundKg >= massKg)
                {
                    best = Math.Max(best, Math.Min(Power.Sum(around) / aroundKg, peak));
                    break;
                }
            }
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Box HottestBlock(in Box blocks, out float peak)
    {
        Box hottest = default;
        peak = 0;
        for (int i = blocks.X0; i < blocks.X1; i++)
        {
            for (int j = blocks.Y0; j < blocks.Y1; j++)
            {
                Span<float> peaks = PeakSar(i, j);
                for (int k = blocks.Z0; k < blocks.Z1; k++)
                {
                    if (peaks[k] > peak)
                    {
                        peak = peaks[k];
                        hottest = new Box(i, i + 1, j, j + 1, k, k + 1);
                    }
                }
            }
        }

        return hottest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LargestDeficitKg(Box blocks, long reach)
    {
        double largestKg = 0;
        foreach (Box group in Groups)
        {
            if (group.Intersect(blocks) is { IsEmpty: false } part)
            {
                largestKg = Math.Max(largestKg, DeficitKg.Sum(grid.Around(part, reach)));
            }
        }

        return largestKg + (BlockTable.Noise * DeficitKg.Total);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Box[] FindGroups()
    {
        const int Side = BlockGrid.GroupSide;
        Box all = grid.Bounds;
        var found = new List<Box>();
        for (int i = 0; i < all.X1; i += Side)
        {
            for (int j = 0; j < all.Y1; j += Side)
            {
                for (int k = 0; k < all.Z1; k += Side)
                {
                    Box tissue = Tissue.Within(all.Intersect(new Box(i, i + Side, j, j + Side, k, k + Side)));
                    if (!tissue.IsEmpty)
                    {
                        found.Add(tissue);
                    }
                }
            }
        }

        return [.. found];
    }
}
