using SarGpu.Compute.Volumes;

namespace SarGpu.Compute.Scenes;

/// <summary>A body on one grid with its driven sources, checked. It describes the work; a back end does it.</summary>
internal sealed class Scene
{
    private Scene(IReadOnlyList<Volume> volumes, Drive drive, Resampling resampling)
    {
        (Volumes, Drive, Resampling) = (volumes, drive, resampling);
        Grid = volumes[0].Grid;
    }

    public IReadOnlyList<Volume> Volumes { get; }

    public Drive Drive { get; }

    public Resampling Resampling { get; }

    /// <summary>The grid of the results.</summary>
    public Grid Grid { get; }

    /// <summary>What messages about the body call it.</summary>
    public string Name => Volumes[0].Name;

    /// <summary>W/kg for a local SAR of 1 as back ends hold it: a power of two that keeps unnormalised fields within a float's range.</summary>
    public double SarUnitWKg { get; } = 1;

    /// <summary>Choices made for the user, to be shown with the result.</summary>
    public IReadOnlyList<string> Warnings { get; } = [];

    public static Scene Create(IReadOnlyList<Volume> volumes, Drive? drive = null, Resampling? resampling = null) =>
        new(volumes, drive ?? new Drive(), resampling ?? new Resampling());
}
