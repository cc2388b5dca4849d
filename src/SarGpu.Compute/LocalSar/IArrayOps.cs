using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Kernels.Resampling;
using SarGpu.Kernels.Summing;

namespace SarGpu.Compute.LocalSar;

/// <summary>
/// The few operations on whole arrays from which resampling and summing are made. SIMD loops and kernels each supply them,
/// and the stages above are written once. An array is named by its slot, and grows to hold what is written to it.
/// </summary>
internal interface IArrayOps : IDisposable
{
    /// <summary>The time spent so far inside <see cref="ICellArray.Read"/>.</summary>
    TimeSpan ReadTime { get; }

    /// <summary>Fills a slot with a box of an input, as it is stored.</summary>
    void Load(Slot to, ICellArray array, Box box);

    void Clear(Slot slot, int count);

    void Map<TFormula>(int count, in MapArguments arguments)
        where TFormula : struct, ICellFormula;

    /// <summary>Resamples along one axis.</summary>
    void Pass<TFormula>(AxisTable table, PassShape shape, PassSlots slots)
        where TFormula : struct, IAxisFormula;

    /// <summary>Copies the start of a slot to the host.</summary>
    void Copy(Slot from, Span<float> to);

    /// <summary>Whether a checked formula has given a value that is not finite since the last call.</summary>
    bool TakeFault();
}

/// <summary>The arrays and constants of <see cref="Operands{T}"/>.</summary>
internal readonly record struct MapArguments(Slot A, Slot X, Slot Y = Slot.None, Slot Z = Slot.None, Slot B = Slot.None, float P = 1, float Q = 0)
{
    /// <summary>Whether X and Y both come from <see cref="X"/>, which holds complex numbers.</summary>
    public bool Paired => Y == Slot.Paired;
}

/// <summary>The arrays of a pass. Those of tissue are touched only by a formula that tracks it.</summary>
internal readonly record struct PassSlots(Slot From, Slot FromTissue, Slot To, Slot ToTissue);

/// <summary>The working arrays of a reader.</summary>
internal enum Slot
{
    /// <summary>In place of Y: the imaginary parts lie between the real ones in X.</summary>
    Paired = -2,
    None = -1,
    Density,
    Sar,
    Conductivity,
    Input,
    InputIm,
    Norm,
    Sum,
    SourceSar,

    // Resampling: an input on its own grid, which of its cells are tissue, and the results of the first two passes.
    StoredPairs,
    Stored,
    StoredIm,
    Mask,
    Weight,
    AlongX,
    TissueAlongX,
    AlongZ,
    TissueAlongZ,

    /// <summary>The first of two slots, real and imaginary, for each vector sum.</summary>
    Phasors,
}
