using System.Runtime.CompilerServices;

namespace SarGpu.Kernels.Averaging;

internal interface IBoxPainter
{
    /// <summary>Marks a box of cells, half-open and never empty, as lying in a valid cube.</summary>
    void Paint(int x0, int x1, int y0, int y1, int z0, int z1);
}

/// <summary>The cells that a cube holds along one axis: whole ones in [First, End), and parts of the one on either side.</summary>
internal struct CoveredSpan
{
    public int First, End;

    public float LowPart, HighPart;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public CoveredSpan(int lowCell, int highCell, float lowPart, float highPart)
    {
        // Where both faces are in one cell, that cell counts as the low layer.
        bool within = lowCell == highCell;
        First = lowCell + 1;
        End = within ? First : highCell;
        LowPart = within ? lowPart + highPart - 1 : lowPart;
        HighPart = within ? 0 : highPart;
    }

    /// <summary>The least part of any cell, with the low layer added if bit 0 of <paramref name="layers"/> is set, and the high one if bit 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly float LeastPart(int layers) => MathF.Min((layers & 1) != 0 ? LowPart : 1, (layers & 2) != 0 ? HighPart : 1);

    /// <summary>The outer layers that are all but whole, as bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly int NearlyWholeLayers() =>
        (LowPart > (float)CubeRules.CoveredFraction ? 1 : 0) | (HighPart > (float)CubeRules.CoveredFraction ? 2 : 0);
}

internal static class CoveredCells
{
    /// <summary>
    /// Paints the cells with more than 99.9 % of their volume in a cube. They nearly always form one box; but two layers
    /// may each qualify while the edge where they meet does not, and then they form several.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Paint<TPainter>(TPainter painter, CoveredSpan x, CoveredSpan y, CoveredSpan z)
        where TPainter : struct, IBoxPainter
    {
        int candidates = x.NearlyWholeLayers() | (y.NearlyWholeLayers() << 2) | (z.NearlyWholeLayers() << 4);
        int layers = candidates;
        bool done = false;
        while (!done)
        {
            bool covered = x.LeastPart(layers) * y.LeastPart(layers >> 2) * z.LeastPart(layers >> 4) > (float)CubeRules.CoveredFraction;
            int x0 = x.First - (layers & 1), x1 = x.End + ((layers >> 1) & 1);
            int y0 = y.First - ((layers >> 2) & 1), y1 = y.End + ((layers >> 3) & 1);
            int z0 = z.First - ((layers >> 4) & 1), z1 = z.End + ((layers >> 5) & 1);
            if (covered && x0 < x1 && y0 < y1 && z0 < z1)
            {
                painter.Paint(x0, x1, y0, y1, z0, z1);
            }

            done = layers == 0 || (covered && layers == candidates);
            layers = (layers - 1) & candidates;
        }
    }
}

/// <summary>An average as an integer that sorts as it does, and leaves 0 for a cell that no cube covers.</summary>
internal static class Paints
{
    public static int Of(int averageBits) => averageBits + 1;

    public static int AverageBits(int paint) => paint - 1;
}

/// <summary>The runs of cells on which cubes are painted, along one axis. A cube's cells are the union of a few of them.</summary>
internal interface ISegments
{
    int Start(int segment);

    int End(int segment);

    /// <summary>A segment that starts at the cell, and lies within every cube that does.</summary>
    int StartingAt(int cell);

    /// <summary>A segment that ends before the cell, and lies within every cube that does.</summary>
    int EndingAt(int cell);
}

internal static class SegmentWalk
{
    /// <summary>The segment to paint after <paramref name="segment"/> on the way to cell <paramref name="end"/>, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Next<TSegments>(TSegments segments, int segment, int end)
        where TSegments : struct, ISegments
    {
        int reached = segments.End(segment), last = segments.EndingAt(end);
        return reached >= end ? -1 : segments.Start(last) <= reached ? last : segments.StartingAt(reached);
    }
}
