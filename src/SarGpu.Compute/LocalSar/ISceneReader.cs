using SarGpu.Compute.Model;

namespace SarGpu.Compute.LocalSar;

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

    /// <summary>
    /// One source at 1 W. A field fills six boxes one after another, Re Ex, Im Ex, Re Ey and so on, with rms values in units of
    /// <see cref="Scenes.Scene.FieldUnitVM"/>, so that σ|E|²/ρ is in the scene's unit of SAR. SAR alone fills one box, in that unit.
    /// This and <see cref="ReadConductivity"/> are for a scene that is its own <see cref="Scenes.Scene.Summed"/>.
    /// </summary>
    void ReadSource(int source, Box box, Span<float> values);

    /// <summary>S/m, as the sums use it for that source's field.</summary>
    void ReadConductivity(int source, Box box, Span<float> conductivity);
}
