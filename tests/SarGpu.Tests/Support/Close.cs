namespace SarGpu.Tests.Support;

internal static class Close
{
    /// <summary>Asserts |actual − expected| ≤ tolerance × |expected|.</summary>
    public static void Relative(double expected, double actual, double tolerance, string what = "value") =>
        Assert.True(
            Math.Abs(actual - expected) <= tolerance * Math.Abs(expected),
            $"{what}: expected {expected:R}, got {actual:R} (off by {(actual / expected) - 1:E2}, allowed {tolerance:E1})");
}
