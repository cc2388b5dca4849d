namespace SarGpu.Compute.Averaging;

/// <summary>Remembers the cubes of the bodies seen last. A back end recognises a body by its grid and density.</summary>
internal sealed class CubePlanCache
{
    /// <summary>How many jobs found their body here.</summary>
    public int Hits { get; set; }
}
