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

    /// <summary>Makes room in a slot that is to be filled a part at a time.</summary>
    void Reserve(Slot slot, int count);

    void Clear(Slot slot, int count);

    void Map<TFormula>(int count, in MapArguments arguments)
        where TFormula : struct, ICellFormula;

    /// <summary>Weighted sums along one axis.</summary>
    void Pass(AxisTable table, PassShape shape, Slot from, Slot to);

    /// <summary>Fills <see cref="Slot.Runs"/> from <see cref="Slot.OldDensity"/> and <see cref="Slot.OldConductivity"/>.</summary>
    void FindRuns(in RefineStep step);

    /// <summary>
    /// Resamples <see cref="Slot.Samples"/> along x and y, and puts or adds its parabolas along z in <see cref="Slot.Parabolas"/>.
    /// </summary>
    void Refine(in RefineStep step, bool adds);

    /// <summary>Fills a slot with the parts of those parabolas at the new cells, or adds the sum of their squares to it.</summary>
    void Evaluate(in RefineStep step, Slot to, bool addsPower);

    /// <summary>Fills <see cref="Slot.Donors"/>; see <see cref="DonorSearch{TFloats}"/>.</summary>
    void FindDonors(in RefineStep step, float conductivityScale);

    /// <summary>Replaces the parts in <see cref="Slot.Refined"/> where a cell's donor is not the old cell at its centre.</summary>
    void Donate(in RefineStep step);

    /// <summary>Copies values to the host.</summary>
    void Copy(Place from, Span<float> to);

    /// <summary>Whether a checked formula has given a value that is not finite since the last call.</summary>
    bool TakeFault();
}

/// <summary>The arrays and constants of <see cref="Operands{T}"/>.</summary>
internal readonly record struct MapArguments(
    Place A, Place X, Place Y = default, Place Z = default, Place B = default, float P = 1, float Q = 0)
{
    /// <summary>Whether X and Y both come from <see cref="X"/>, which holds complex numbers.</summary>
    public bool Paired => Y.Slot == Slot.Paired;
}

/// <summary>Where an array begins within a slot.</summary>
internal readonly record struct Place(Slot Slot, int Offset)
{
    public bool IsArray => Slot > Slot.None;

    public static implicit operator Place(Slot slot) => new(slot, 0);
}

/// <summary>The working arrays of a reader.</summary>
internal enum Slot
{
    /// <summary>In place of Y: the imaginary parts lie between the real ones in X.</summary>
    Paired = -1,
    None,
    Density,
    Sar,
    Conductivity,
    Input,
    Norm,
    Sum,
    SourceSar,

    // An input as it is stored, and what lies between the passes along the three axes.
    Stored,
    AlongX,
    AlongY,

    // Refining: the materials and a source on their own grid, and that source on its way to the new cells.
    OldDensity,
    OldConductivity,
    Runs,
    Samples,
    Parabolas,
    Donors,
    Refined,

    // Remapping SAR that is on another grid.
    OldSar,
    OldSarDensity,
    ReachedDensity,

    /// <summary>The first of two slots, real and imaginary, for each component of each vector sum in hand.</summary>
    Phasors,
}
