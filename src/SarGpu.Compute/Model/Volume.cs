namespace SarGpu.Compute.Model;

/// <summary>What one input holds: a grid, its materials if it has them, and its sources.</summary>
/// <param name="Name">What messages call it: the path as the user gave it.</param>
/// <param name="Grid">The grid of every array in it.</param>
/// <param name="Density">kg/m³; 0 or NaN is background. Null when the input has no materials.</param>
/// <param name="Sources">The antennas or runs, in the input's order.</param>
internal sealed record Volume(string Name, Grid Grid, ICellArray? Density, IReadOnlyList<Source> Sources)
{
    /// <summary>Other ways in which its file could be read.</summary>
    public IReadOnlyList<Rereading> Rereadings { get; init; } = [];

    /// <summary>Its materials on their own grid, where they come from another file that is at least as fine.</summary>
    public FinerMaterials? Finer { get; init; }

    /// <summary>What messages call one of its sources.</summary>
    public string SourceName(int index) => Sources.Count > 1 ? $"{Name} (source {index + 1})" : Name;
}

/// <summary>Materials as their own file draws them, within the extent of a field.</summary>
/// <param name="Grid">The grid of the arrays.</param>
/// <param name="Density">kg/m³; 0 or NaN is background.</param>
/// <param name="Conductivity">Null where the field has its own, or a constant.</param>
/// <param name="IfUnused">What to say when the field's cells take the materials at their centres instead.</param>
internal sealed record FinerMaterials(Grid Grid, ICellArray Density, ICellArray? Conductivity, Warning? IfUnused);

/// <summary>What a file holds if the remedy of a warning is followed.</summary>
internal sealed record Rereading(WarningCode Code, Func<Volume> Read);

/// <summary>Why 1 W may not be the power of an export that does not state one.</summary>
/// <param name="Text">The reason, as a clause.</param>
/// <param name="DoubtFactor">See <see cref="Warning.DoubtFactor"/>.</param>
internal sealed record PowerHint(string Text, double DoubtFactor = 1);

/// <summary>One antenna or solver run.</summary>
internal abstract record Source
{
    public double? FrequencyHz { get; init; }

    /// <summary>The power at which the stored values were computed, where the input says.</summary>
    public double? SourcePowerW { get; init; }

    /// <summary>What the input calls a frequency whose value it does not give, such as f0.</summary>
    public string? FrequencyName { get; init; }

    /// <summary>Whether the frequency is a bare number that was taken as MHz, and could be GHz.</summary>
    public bool IsFrequencyUnitGuessed { get; init; }

    public PowerHint? PowerHint { get; init; }

    /// <summary>Ex, Ey and Ez, or SAR alone.</summary>
    public IReadOnlyList<ICellArray> Arrays => this is FieldSource complex ? complex.Components : [((SarSource)this).Sar];

    /// <summary>For the SAR of a saved result, the drive that it is already at.</summary>
    public AppliedDrive? MadeBy { get; init; }
}

/// <summary>Local SAR in W/kg, without the field behind it.</summary>
internal sealed record SarSource(ICellArray Sar) : Source;

/// <summary>Complex E in V/m at cell centres, time factor exp(+jωt).</summary>
/// <param name="Components">Ex, Ey and Ez.</param>
/// <param name="Amplitude">Whether the phasors are peak or rms values.</param>
/// <param name="Conductivity">S/m at this source's frequency. Null when the input has no materials.</param>
internal sealed record FieldSource(IReadOnlyList<ICellArray> Components, Amplitude Amplitude, ICellArray? Conductivity) : Source;

internal enum Amplitude
{
    Peak,
    Rms,
}
