namespace SarGpu.Formats.Arrays;

/// <summary>A cache whose size is set once all inputs are open.</summary>
internal interface ISizedCache
{
    /// <summary>The size past which more is of no use.</summary>
    long WantedBytes { get; }

    /// <summary>Fits the cache to its share.</summary>
    /// <returns>The most that it will hold, which exceeds the share only where a single block does.</returns>
    long Resize(long shareBytes);
}

/// <summary>Shares one budget among the caches of all inputs.</summary>
internal sealed class CacheBudget(long budgetBytes, int threads)
{
    private readonly List<ISizedCache> caches = [];
    private long heldBytes;

    /// <summary>How many places of an array may be in use at once: one for each thread, and one that is being left.</summary>
    public int Fronts => threads + 1;

    /// <summary>Until <see cref="Share"/>, a cache has a small size, which serves to read coordinates.</summary>
    public void Add(ISizedCache cache) => caches.Add(cache);

    /// <summary>Counts memory that a reader holds outright.</summary>
    public void Hold(long bytes) => heldBytes += bytes;

    /// <summary>Counts the memory as held if it fits in half of the budget.</summary>
    public bool TryHold(long bytes)
    {
        bool fits = heldBytes + bytes <= budgetBytes / 2;
        heldBytes += fits ? bytes : 0;
        return fits;
    }

    /// <summary>Sizes every cache, in proportion to what it wants. No thread may be reading.</summary>
    /// <returns>The most that the readers will hold.</returns>
    public long Share()
    {
        double wantedBytes = 0;
        caches.ForEach(cache => wantedBytes += cache.WantedBytes);
        double fraction = Math.Min(1, Math.Max(budgetBytes - heldBytes, budgetBytes / 2) / Math.Max(wantedBytes, 1));
        long totalBytes = heldBytes;
        caches.ForEach(cache => totalBytes += cache.Resize((long)(cache.WantedBytes * fraction)));
        return totalBytes;
    }
}
