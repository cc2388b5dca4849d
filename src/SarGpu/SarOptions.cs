using SarGpu.Compute.Backends;

namespace SarGpu;

/// <summary>
/// What to compute, and where. Each property is the option of <c>sargpu average</c> with that name, which is what messages call it.
/// A list has one value a source, one for all, or none for the default.
/// </summary>
public sealed class SarOptions
{
    /// <summary>The averaging masses in grams. The default is 1 and 10.</summary>
    public IReadOnlyList<double> MassesG { get; init; } = [1, 10];

    /// <summary>The power to drive each source with, in watts. The default is 1.</summary>
    public IReadOnlyList<double> PowerW { get; init; } = [];

    /// <summary>The phase of each source in degrees; a positive phase leads. The default is 0.</summary>
    public IReadOnlyList<double> PhaseDeg { get; init; } = [];

    /// <summary>The power at which each source was computed, in watts. The default is the file's, else 1.</summary>
    public IReadOnlyList<double> SourcePowerW { get; init; } = [];

    /// <summary>How sources on one frequency add. Null takes the true vector sum for fields, and the power sum for SAR alone.</summary>
    public SumRule? Combine { get; init; }

    /// <summary>The size of the cells to resample to, in millimetres. Null keeps the input's grid.</summary>
    public double? ResolutionMm { get; init; }

    /// <summary>How values reach the new cells. Null takes the best that suits the input.</summary>
    public ResamplingMethod? Interpolation { get; init; }

    /// <summary>The density in kg/m³, for files that have none.</summary>
    public double? DensityKgM3 { get; init; }

    /// <summary>The conductivity in S/m, for files of fields that have none.</summary>
    public double? ConductivitySM { get; init; }

    /// <summary>A volume with the materials, for files that have none.</summary>
    public string? MaterialsPath { get; init; }

    /// <summary>An HDF5 file to write with the local SAR, and each mass's averages and cell status.</summary>
    public string? OutputPath { get; init; }

    /// <summary><c>cuda</c>, <c>opencl</c>, <c>cpu</c>, <c>reference</c>, or <c>auto</c>, the default, for a GPU if one works and else <c>cpu</c>.</summary>
    public string Backend { get; init; } = BackendFactory.Auto;

    /// <summary>The most memory that the job takes, beyond the caller's own arrays. Null takes half of what is available.</summary>
    public long? MemoryBytes { get; init; }

    /// <summary>The threads to compute with. Null takes all.</summary>
    public int? Threads { get; init; }

    internal void Check()
    {
        Require(
            MassesG.Count > 0 && MassesG.All(IsPositive) && MassesG.Distinct().Count() == MassesG.Count, nameof(MassesG), "one or more different masses above 0");
        Require(PowerW.All(powerW => powerW == 0 || IsPositive(powerW)), nameof(PowerW), "finite and not negative");
        Require(PhaseDeg.All(double.IsFinite), nameof(PhaseDeg), "finite");
        Require(SourcePowerW.All(IsPositive), nameof(SourcePowerW), "finite and above 0");
        Require(IsPositive(ResolutionMm ?? 1), nameof(ResolutionMm), "finite and above 0");
        Require(IsPositive(DensityKgM3 ?? 1), nameof(DensityKgM3), "finite and above 0");
        Require(IsPositive(ConductivitySM ?? 1), nameof(ConductivitySM), "finite and above 0");
        Require(MemoryBytes is null or > 0, nameof(MemoryBytes), "above 0");
        Require(Threads is null or (> 0 and <= 4096), nameof(Threads), "from 1 to 4096");
        Require(Enum.IsDefined(Combine ?? default), nameof(Combine), $"a {nameof(SumRule)}");
        Require(Enum.IsDefined(Interpolation ?? default), nameof(Interpolation), $"a {nameof(ResamplingMethod)}");
    }

    internal EngineOptions ToEngineOptions() => new() { Backend = Backend, MemoryBytes = MemoryBytes, Threads = Threads };

    internal ReadOptions ToReadOptions() =>
        new()
        {
            SourcePowerW = SourcePowerW,
            DensityKgM3 = DensityKgM3,
            ConductivitySM = ConductivitySM,
            MaterialsPaths = MaterialsPath is null ? [] : [MaterialsPath],
        };

    internal AverageRequest ToRequest() => new()
    {
        MassesG = MassesG,
        PowerW = PowerW,
        PhaseDeg = PhaseDeg,
        Combine = Combine,
        ResolutionMm = ResolutionMm,
        Interpolation = Interpolation,
        OutputPath = OutputPath,
    };

    private static bool IsPositive(double value) => value > 0 && double.IsFinite(value);

    private static void Require(bool holds, string property, string rule)
    {
        if (!holds)
        {
            throw new InputException($"{nameof(SarOptions)}.{property} must be {rule}.");
        }
    }
}
