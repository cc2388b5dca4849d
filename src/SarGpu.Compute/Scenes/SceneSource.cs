using System.Numerics;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Scenes;

/// <summary>Density or conductivity, on the grid of the input that it comes from.</summary>
/// <param name="Name">That input's name.</param>
/// <param name="Grid">Its grid.</param>
/// <param name="Values">The quantity.</param>
/// <param name="Tissue">For a conductivity, the density beside it.</param>
internal sealed record Material(string Name, Grid Grid, ICellArray Values, Material? Tissue = null)
{
    /// <summary>The same on the grid of <see cref="Volume.Finer"/>, from which new cells take it directly.</summary>
    public Material? Finer { get; init; }
}

/// <summary>A source with all that is needed to place it in a scene.</summary>
/// <param name="Index">Its place among the scene's sources, from 0.</param>
/// <param name="Name">What messages call it.</param>
/// <param name="Stored">The source as it was read.</param>
/// <param name="Tissue">The density on the source's own grid, which tells its tissue samples from air.</param>
/// <param name="Conductivity">Its own, or that of another input on its frequency. Null for SAR alone.</param>
/// <param name="SourcePowerW">The power at which it was computed.</param>
internal sealed record SceneSource(int Index, string Name, Source Stored, Material Tissue, Material? Conductivity, double SourcePowerW)
{
    /// <summary>Its own grid. It is the very object <see cref="Scene.Grid"/> when it needs no resampling.</summary>
    public Grid Grid => Tissue.Grid;

    /// <summary>Where its materials are finer than it, <see cref="Tissue"/> without the samples that lie on an interface.</summary>
    public Material? ClearTissue { get; init; }

    public bool IsField => Stored is FieldSource;

    /// <summary>Ex, Ey and Ez, or SAR alone.</summary>
    public IReadOnlyList<ICellArray> Arrays { get; } = Stored.Arrays;

    /// <summary>What turns its field in V/m into the rms field at 1 W. The square does the same for SAR.</summary>
    public double ToOneWatt => Math.Sqrt((Stored is FieldSource { Amplitude: Amplitude.Peak } ? 0.5 : 1) / SourcePowerW);
}

/// <summary>Sources on one frequency that combine by one rule. The SAR of a scene is the sum over its groups.</summary>
/// <param name="Rule">Under <see cref="Combine.Fcs"/> alone may fields and bare SAR share a group.</param>
/// <param name="Sources">The members.</param>
/// <param name="Conductivity">That of its fields; null when it has none.</param>
/// <param name="Gains">
/// Drives in √W, by term and member. There is one term, except that a covariance R = Σ_t g_t g_tᴴ is a sum of vector sums.
/// </param>
internal sealed record SourceGroup(Combine Rule, SceneSource[] Sources, Material? Conductivity, Complex[][] Gains);
