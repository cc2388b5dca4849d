using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using SarGpu.Kernels.Averaging;

namespace SarGpu.Compute.Backends.Cpu.Averaging;

/// <summary>
/// Gathers the valid cubes of a row of equal cells by the radius of the box that they cover. Neighbours of one radius
/// cover the same rows, so a run of them is painted at once.
/// </summary>
internal sealed unsafe class RadiusPainter<T>
    where T : unmanaged, ICubeLanes<T>
{
    // As bits, it is below every average.
    private const float None = -1;

    private readonly Cover cover;
    private readonly int mostRadius, lineLength;
    private readonly Run* runs;

    // For each radius, the averages of its run, with room on both sides to spread them.
    private readonly float* lines;
    private int i, j;

    // The radii with a run, and those among them that the current vector has added to.
    private int least, most, leastFresh, mostFresh;

    /// <param name="cover">What to paint on.</param>
    /// <param name="mostRadius">The largest box.</param>
    /// <param name="cells">The cells in a row, if averages are painted; otherwise 0.</param>
    /// <param name="arena">Has room for <see cref="BytesFor"/>.</param>
    public RadiusPainter(Cover cover, int mostRadius, int cells, Arena arena)
    {
        this.cover = cover;
        this.mostRadius = mostRadius;
        lineLength = LineLength(mostRadius, cells);
        runs = arena.TakeZeroed<Run>(mostRadius + 1);
        lines = arena.Take<float>((mostRadius + 1L) * lineLength);
        new Span<float>(lines, (mostRadius + 1) * lineLength).Fill(None);
        least = leastFresh = int.MaxValue;
        most = mostFresh = -1;
    }

    public static long BytesFor(int mostRadius, int cells) => (mostRadius + 1L) * (sizeof(Run) + (sizeof(float) * LineLength(mostRadius, cells)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void BeginRow(int i, int j)
    {
        this.i = i;
        this.j = j;
    }

    /// <summary>Adds some of the vector of cells from <paramref name="k"/>. Vectors come in order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int k, int radius, uint lanes)
    {
        Debug.Assert(radius <= mostRadius, "A cube is larger than its bounds allow.");
        if (lanes == 0)
        {
            return;
        }

        least = Math.Min(least, radius);
        most = Math.Max(most, radius);
        if (lineLength == 0)
        {
            AddCells(k, radius, lanes);
            return;
        }

        runs[radius].FreshLanes |= lanes;
        leastFresh = Math.Min(leastFresh, radius);
        mostFresh = Math.Max(mostFresh, radius);
    }

    /// <summary>If averages are painted, gives those of the vector that was added last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddAverages(int k, T averagesWKg)
    {
        for (int radius = leastFresh; radius <= mostFresh; radius++)
        {
            ref Run run = ref runs[radius];
            if (run.FreshLanes != 0)
            {
                Extend(radius, k, k + T.Count);
                T.Select(run.FreshLanes, averagesWKg, T.Of(None)).StoreFloats(Line(radius) + k);
                run.FreshLanes = 0;
            }
        }

        leastFresh = int.MaxValue;
        mostFresh = -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndRow()
    {
        for (int radius = least; radius <= most; radius++)
        {
            Paint(radius);
        }

        least = int.MaxValue;
        most = -1;
    }

    /// <summary>Paints cubes that take nearly all of their outer layers, each by its <paramref name="parts"/> of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public void PaintOneByOne(int k, int radius, uint lanes, T parts, T averagesWKg)
    {
        for (; lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes);
            float part = (float)((double*)&parts)[lane];
            CoveredCells.Paint(
                new Cover.Brush(cover, (float)((double*)&averagesWKg)[lane]),
                new CoveredSpan(i - radius, i + radius, part, part),
                new CoveredSpan(j - radius, j + radius, part, part),
                new CoveredSpan(k + lane - radius, k + lane + radius, part, part));
        }
    }

    private static int LineLength(int mostRadius, int cells) => cells == 0 ? 0 : (cells + (4 * mostRadius) + 96) & -16;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float* Line(int radius) => lines + ((long)radius * lineLength) + (((2 * mostRadius) + 47) & -16);

    // Lanes that do not follow each other may leave a gap between their boxes.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddCells(int k, int radius, uint lanes)
    {
        while (lanes != 0)
        {
            int first = BitOperations.TrailingZeroCount(lanes), end = first + BitOperations.TrailingZeroCount(~(lanes >> first));
            Extend(radius, k + first, k + end);
            lanes &= ~0u << end;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Extend(int radius, int first, int end)
    {
        ref Run run = ref runs[radius];
        if (run.End > 0 && (first - run.End > 2 * radius || run.First - end > 2 * radius))
        {
            Paint(radius);
        }

        run.First = run.End > 0 ? Math.Min(run.First, first) : first;
        run.End = Math.Max(run.End, end);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Paint(int radius)
    {
        int first = runs[radius].First, end = runs[radius].End;
        runs[radius].End = 0;
        if (end == 0)
        {
            return;
        }

        var cells = new Model.Box(i - radius, i + radius + 1, j - radius, j + radius + 1, first - radius, end + radius);
        if (lineLength == 0)
        {
            cover.Mark(cells);
            return;
        }

        // Doubling the reach each time, entry k becomes the largest of the 2 × radius + 1 from k.
        int* line = (int*)Line(radius);
        int start = (first - (2 * radius)) & -Vector<int>.Count;
        for (int width = 1, step; (step = Math.Min(width, (2 * radius) + 1 - width)) > 0; width += step)
        {
            for (int k = (first - width - step + 1) & -Vector<int>.Count; k < end; k += Vector<int>.Count)
            {
                Vector.Max(Vector.Load(line + k), Vector.Load(line + k + step)).Store(line + k);
            }
        }

        cover.Paint(cells, line - radius);
        for (int k = start; k < end; k += Vector<int>.Count)
        {
            new Vector<float>(None).Store((float*)line + k);
        }
    }

    private struct Run
    {
        /// <summary>Its cells; the end is 0 while there are none.</summary>
        public int First, End;

        public uint FreshLanes;
    }
}
