namespace SarGpu.Compute.Mimo;

/// <summary>The covariances R of some of a search's drives.</summary>
/// <param name="covariances">Every drive's, each packed as N² floats.</param>
/// <param name="numbers">N².</param>
/// <param name="chosen">The drives that are meant.</param>
internal readonly ref struct ChosenDrives(float[] covariances, int numbers, ReadOnlySpan<int> chosen)
{
    private readonly ReadOnlySpan<int> chosen = chosen;

    public float[] All => covariances;

    public int Count => chosen.Length;

    public ReadOnlySpan<float> this[int drive] => covariances.AsSpan(StartOf(drive), numbers);

    /// <summary>Where a drive's numbers begin in <see cref="All"/>.</summary>
    public int StartOf(int drive) => chosen[drive] * numbers;
}
