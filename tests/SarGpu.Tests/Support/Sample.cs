namespace SarGpu.Tests.Support;

internal static class Sample
{
    /// <summary>Four antennas beside part of a head, as complex fields at 1 W with materials; see <c>data/README.md</c>.</summary>
    public static string Head { get; } = Path.Combine(Needs.RepositoryRoot, "data", "head.h5");
}
