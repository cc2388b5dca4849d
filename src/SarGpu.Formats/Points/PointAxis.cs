using System.Runtime.InteropServices;

namespace SarGpu.Formats.Points;

/// <summary>The distinct coordinates of a list of points along one axis, numbered as they first appear.</summary>
internal sealed class PointAxis
{
    /// <summary>Coordinates closer than this part of the extent differ by rounding alone.</summary>
    private const double SameWithin = 1e-6;

    private readonly Dictionary<double, int> numbers = [];
    private readonly List<double> seen = [];
    private int last;

    public int Count => seen.Count;

    /// <summary>The row in which the coordinate first changed. The axis that changes first runs fastest in the file.</summary>
    public long FirstChange { get; private set; } = long.MaxValue;

    /// <summary>In a listing of a grid a coordinate is mostly the last one again, or the one that followed it before.</summary>
    public int NumberOf(double coordinate, long row)
    {
        Span<double> known = CollectionsMarshal.AsSpan(seen);
        if (last < known.Length && known[last] == coordinate)
        {
            return last;
        }

        if (last + 1 < known.Length && known[last + 1] == coordinate)
        {
            return ++last;
        }

        if (!numbers.TryGetValue(coordinate, out last))
        {
            FirstChange = Count == 1 ? row : FirstChange;
            numbers[coordinate] = last = Count;
            seen.Add(coordinate);
        }

        return last;
    }

    /// <summary>The grid's lines in increasing order, and the line of each number.</summary>
    public (double[] Lines, int[] LineOfNumber) Sorted()
    {
        double[] sorted = [.. seen];
        int[] order = [.. Enumerable.Range(0, Count)], lineOfNumber = new int[Count];
        Array.Sort(sorted, order);
        List<double> lines = [];
        for (int i = 0; i < Count; i++)
        {
            if (i == 0 || sorted[i] - lines[^1] > SameWithin * (sorted[^1] - sorted[0]))
            {
                lines.Add(sorted[i]);
            }

            lineOfNumber[order[i]] = lines.Count - 1;
        }

        return ([.. lines], lineOfNumber);
    }
}
