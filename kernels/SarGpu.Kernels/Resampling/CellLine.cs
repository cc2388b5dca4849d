using System.Runtime.CompilerServices;
using SarGpu.Kernels.Lanes;

namespace SarGpu.Kernels.Resampling;

/// <summary>The cells on either side of one cell, along one axis of an array.</summary>
/// <param name="at">Where the cell lies in the array's first part.</param>
/// <param name="step">The distance to the next cell along the axis.</param>
/// <param name="cell">Its place among the old cells of the region.</param>
/// <param name="count">How many those are.</param>
internal readonly struct CellLine(int at, int step, int cell, int count)
{
    public int CellsBelow => cell;

    public int CellsAbove => count - 1 - cell;

    /// <summary>Where a neighbour lies. The region's last cell stands in for any beyond it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int At(int cells) => at + (Math.Min(Math.Max(cells, -CellsBelow), CellsAbove) * step);

    /// <summary>The line through a cell of an array over the region.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CellLine InRegion(in RefineShape shape, int axis, int i, int j, int k) => new(
        shape.OldRowAt(i, j) + k,
        axis == 0 ? shape.OldRowAt(1, 0) : axis == 1 ? shape.Z.OldCount : 1,
        axis == 0 ? i : axis == 1 ? j : k,
        shape.Along(axis).OldCount);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Five<OneLane> Read<TFloats>(TFloats values)
        where TFloats : struct, IFloats => new()
        {
            FarLow = new(values.Read(At(-2))),
            Low = new(values.Read(At(-1))),
            Own = new(values.Read(at)),
            High = new(values.Read(At(1))),
            FarHigh = new(values.Read(At(2))),
        };
}

/// <summary>A source's parabolas in one cell. They are formed again when asked for, since a thread has no room for them.</summary>
internal readonly struct CellParabolas<TFloats>
    where TFloats : struct, IFloats
{
    private readonly Samples samples;
    private readonly SideWeights<OneLane> low, high;
    private readonly ParabolaScales<OneLane> scales;

    /// <param name="of">The refinement.</param>
    /// <param name="axis">The axis of the line.</param>
    /// <param name="values">The source's parts.</param>
    /// <param name="partLength">The distance between them.</param>
    /// <param name="line">The cell and its neighbours.</param>
    /// <param name="runCode">From <see cref="MaterialRuns.Code"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public CellParabolas(in Refinement<TFloats> of, in RefineAxis axis, TFloats values, int partLength, CellLine line, float runCode)
    {
        var read = new Samples(values, partLength, of.Parts, line, of.Table, axis.Entry(0, axis.OldFirst + line.CellsBelow), axis.TableRow);
        Parabolas.Weights(ref read, new OneLane(runCode), out SideWeights<OneLane> below, out SideWeights<OneLane> above);
        scales = Parabolas.Fit(ref read, below, above);
        samples = read;
        low = below;
        high = above;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Parabola<OneLane> Of(int part)
    {
        Samples read = samples;
        return Parabolas.Through(Parabolas.OfRun(ref read, part, low.Run, high.Run), low, high).Scaled(scales);
    }

    private readonly struct Samples(TFloats values, int partLength, int parts, CellLine line, TFloats table, int column, int tableRow)
        : ISamples<OneLane>
    {
        public int Parts => parts;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public OneLane Sample(int part, int cells) => new(values.Read((part * partLength) + line.At(cells)));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public OneLane Table(int row) => new(table.Read(column + (row * tableRow)));

        public void Keep(int part, in Parabola<OneLane> parabola)
        {
        }
    }
}
