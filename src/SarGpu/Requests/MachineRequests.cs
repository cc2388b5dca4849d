using SarGpu.Options;

namespace SarGpu;

/// <summary>Try each back end on a tiny case, and say which work here and why the others do not.</summary>
public sealed record DevicesRequest : Request;

/// <summary>Time each stage on a built-in head, and compare with the reference.</summary>
public sealed record BenchmarkRequest : Request
{
    /// <summary>The head's cell size in millimetres. The default is 2.</summary>
    [Option("--step", "MM", "Cell size of the head. Default: 2. On a GPU, try 0.5.")]
    public double? StepMm { get; init; }
}
