using System.Numerics;

namespace SarGpu.Formats.Scans;

/// <summary>The rows of a scan in the file's order, one list for each column.</summary>
internal sealed class Readings(int capacity, bool withField)
{
    public int Count => Lines.Count;

    public List<long> Lines { get; } = new(capacity);

    /// <summary>Along x, y and z.</summary>
    public List<double>[] PositionsMm { get; } = [new(capacity), new(capacity), new(capacity)];

    public List<double> SarWKg { get; } = new(capacity);

    /// <summary>Ex, Ey and Ez, if the scan has them.</summary>
    public List<Complex>[]? Field { get; } = withField ? [new(capacity), new(capacity), new(capacity)] : null;
}
