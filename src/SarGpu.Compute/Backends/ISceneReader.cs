using SarGpu.Compute.Volumes;

namespace SarGpu.Compute.Backends;

/// <summary>
/// Boxes of a scene on its own grid. One thread uses a reader at a time; open one for each thread.
/// A cell's value does not depend on the box that it is read in. Background is 0 in every array,
/// and a value that cannot be in tissue throws an <see cref="InputException"/> that names the cell.
/// </summary>
internal interface ISceneReader : IDisposable
{
    /// <summary>The time spent so far inside the inputs' <see cref="ICellArray.Read"/>.</summary>
    TimeSpan ReadTime { get; }

    /// <summary>kg/m³.</summary>
    void ReadDensity(Box box, Span<float> density);

    /// <summary>Density in kg/m³, and the sources' combined local SAR in units of <see cref="Scenes.Scene.SarUnitWKg"/>.</summary>
    void ReadLocalSar(Box box, Span<float> density, Span<float> sar);
}
