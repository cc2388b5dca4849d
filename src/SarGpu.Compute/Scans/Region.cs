namespace SarGpu.Compute.Scans;

/// <summary>A rectangle on the phantom's surface.</summary>
internal readonly record struct Region(double X0Mm, double X1Mm, double Y0Mm, double Y1Mm)
{
    /// <summary>Positions that differ by less than this are the same to a probe.</summary>
    public const double ToleranceMm = 0.1;

    public double WidthMm => X1Mm - X0Mm;

    public double HeightMm => Y1Mm - Y0Mm;

    public bool IsEmpty => WidthMm <= 0 || HeightMm <= 0;

    public double AreaMm2 => IsEmpty ? 0 : WidthMm * HeightMm;

    public static Region Common(IEnumerable<Region> regions) => regions.Aggregate((a, b) => a.Intersect(b));

    public static Region Around(IEnumerable<Region> regions) => regions.Aggregate(
        (a, b) => new Region(Math.Min(a.X0Mm, b.X0Mm), Math.Max(a.X1Mm, b.X1Mm), Math.Min(a.Y0Mm, b.Y0Mm), Math.Max(a.Y1Mm, b.Y1Mm)));

    public Region Intersect(Region other) =>
        new(Math.Max(X0Mm, other.X0Mm), Math.Min(X1Mm, other.X1Mm), Math.Max(Y0Mm, other.Y0Mm), Math.Min(Y1Mm, other.Y1Mm));

    public bool Contains(double xMm, double yMm) => DistanceMm(xMm, yMm) <= ToleranceMm;

    public bool Contains(Region other) => Contains(other.X0Mm, other.Y0Mm) && Contains(other.X1Mm, other.Y1Mm);

    /// <summary>Zero inside.</summary>
    public double DistanceMm(double xMm, double yMm)
    {
        double dx = xMm - Math.Clamp(xMm, X0Mm, X1Mm), dy = yMm - Math.Clamp(yMm, Y0Mm, Y1Mm);
        return Math.Sqrt((dx * dx) + (dy * dy));
    }

    public override string ToString() => FormattableString.Invariant($"x {X0Mm:0.##} to {X1Mm:0.##} mm, y {Y0Mm:0.##} to {Y1Mm:0.##} mm");
}
