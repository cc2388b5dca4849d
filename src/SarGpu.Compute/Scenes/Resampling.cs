namespace SarGpu.Compute.Scenes;

internal enum Interpolation
{
    Linear,
    Cubic,
    Conservative,
}

/// <summary>The grid to compute on, and how values reach it.</summary>
/// <param name="ResolutionM">The size of the new cells; null keeps the input's grid.</param>
/// <param name="Method">Null is cubic.</param>
internal sealed record Resampling(double? ResolutionM = null, Interpolation? Method = null);
