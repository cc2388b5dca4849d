namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>
/// Overlapping runs of cells ("segments"), each as long as the smallest cube allows. The cells in any cube are the union of a few
/// segments, nearly always two, so a cube is painted in constant time; and the segments over a cell are consecutive, so a sliding
/// maximum hands the paint back to the cells, also in constant time. On a uniform axis these are all the runs of one length.
/// </summary>
internal sealed class SegmentAxis
{
    /// <param name="axis">The cells.</param>
    /// <param name="minSide">No cube is smaller. At most <see cref="CubeBounds.LongestSide"/>.</param>
    /// <param name="firstCell">The cell from which the sliding maximum will start.</param>
    public SegmentAxis(WindowAxis axis, long minSide, int firstCell)
    {
        int cells = axis.Count;
        long side = (minSide - 2) | 1; // Odd, so that no face falls on an edge.
        (StartingAt, EndingAt) = (new int[cells + 1], new int[cells + 1]);
        var (starts, ends) = (new List<int>(), new List<int>());

        // Merge the shortest run from each start with the shortest run to each end. Both lie on one staircase.
        for (int start = 0, end = 1; start < cells || end <= cells;)
        {
            int endFromStart = start < cells ? Math.Clamp(axis.CellAt(axis.Edge(start - 1) + side), start + 1, cells) : cells;
            int startFromEnd = end <= cells ? Math.Clamp(axis.CellAt(axis.Edge(end + 1) - side) + 1, 0, end - 1) : cells;
            int order = start == cells ? 1 : end > cells ? -1 : (start + endFromStart).CompareTo(startFromEnd + end);
            starts.Add(order <= 0 ? start : startFromEnd);
            ends.Add(order <= 0 ? endFromStart : end);
            if (order <= 0)
            {
                StartingAt[start++] = starts.Count - 1;
            }

            if (order >= 0)
            {
                EndingAt[end++] = starts.Count - 1;
            }
        }

        (Starts, Ends) = ([.. starts], [.. ends]);
        (FirstOver, EndOver, Splits) = (new int[cells], new int[cells], new int[cells]);
        for (int cell = 0, first = 0, end = 0; cell < cells; cell++)
        {
            for (; Ends[first] <= cell; first++)
            {
            }

            for (; end < Count && Starts[end] <= cell; end++)
            {
            }

            (FirstOver[cell], EndOver[cell]) = (first, end);
            Splits[cell] = cell < firstCell ? -1 : cell == firstCell || first >= Splits[cell - 1] ? end : Splits[cell - 1];
        }
    }

    public int Count => Starts.Length;

    /// <summary>Each segment's first cell.</summary>
    public int[] Starts { get; }

    /// <summary>The cell after each segment's last.</summary>
    public int[] Ends { get; }

    /// <summary>A segment that starts at the cell, and lies within every cube that does.</summary>
    public int[] StartingAt { get; }

    /// <summary>A segment that ends before the cell, and lies within every cube that does.</summary>
    public int[] EndingAt { get; }

    /// <summary>The first segment over each cell.</summary>
    public int[] FirstOver { get; }

    /// <summary>The segment after the last over each cell.</summary>
    public int[] EndOver { get; }

    /// <summary>
    /// For the sliding maximum (van Herk): below its cell's split, a segment holds the maximum from itself up to the split;
    /// from the split on, one running maximum serves. The maxima are formed again wherever the split changes.
    /// </summary>
    public int[] Splits { get; }
}
