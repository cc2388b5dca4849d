using System.Numerics;
using System.Runtime.InteropServices;
using SarGpu.Compute.Model;
using SarGpu.Formats.Volumes.Readers;

namespace SarGpu;

/// <summary>
/// A body on a rectilinear grid, and its sources. Every array has one value a cell with z fastest, so cell (i, j, k) is at
/// <c>(i * ny + j) * nz + k</c>; a density or a conductivity may be one value for all cells. The arrays of cells are not
/// copied: leave them unchanged while a job runs.
/// </summary>
public sealed class SarVolume
{
    // The others say how a file is laid out or what it lacks, and here the caller has settled that.
    private static readonly string[] ReadingOptions =
        ["--source-power", "--frequency", "--density-threshold", "--density-unit", "--background", "--tissues", "--exclude"];

    private readonly Grid grid;
    private readonly ICellArray density;
    private readonly List<Source> sources = [];
    private readonly Dictionary<ReadOnlyMemory<float>, ICellArray> materials = [];

    /// <summary>A body with no source yet.</summary>
    /// <param name="xEdgesMm">The nx + 1 edges of the cells along x, increasing, in millimetres.</param>
    /// <param name="yEdgesMm">The same along y.</param>
    /// <param name="zEdgesMm">The same along z.</param>
    /// <param name="densityKgM3">
    /// The density in kg/m³. Give air 0 or NaN: <c>PeakSar</c> takes any other value for tissue, and an engine takes
    /// what reaches <see cref="ReadOptions.DensityThresholdKgM3"/>.
    /// </param>
    /// <exception cref="InputException">The edges do not increase, or the array does not fit them.</exception>
    public SarVolume(ReadOnlySpan<double> xEdgesMm, ReadOnlySpan<double> yEdgesMm, ReadOnlySpan<double> zEdgesMm, ReadOnlyMemory<float> densityKgM3)
    {
        grid = new Grid(AxisOf(xEdgesMm, nameof(xEdgesMm)), AxisOf(yEdgesMm, nameof(yEdgesMm)), AxisOf(zEdgesMm, nameof(zEdgesMm)));
        density = Material(densityKgM3, nameof(densityKgM3));
    }

    /// <summary>What results and messages call it, in place of a file's path.</summary>
    public string Name { get; init; } = nameof(SarVolume);

    /// <summary>The tissue label of each cell, for <see cref="ReadOptions.TissueTablePath"/>. It may be empty.</summary>
    public ReadOnlyMemory<float> Labels { get; init; }

    /// <summary>Adds a source whose local SAR is known, but not its field.</summary>
    /// <param name="sarWKg">The local SAR in W/kg.</param>
    /// <param name="frequencyHz">Its frequency. Sources on different frequencies are never treated as correlated.</param>
    /// <returns>This volume.</returns>
    /// <exception cref="InputException">The array does not fit the grid.</exception>
    public SarVolume AddSar(ReadOnlyMemory<float> sarWKg, double? frequencyHz = null) =>
        Add(new SarSource(Values(sarWKg, nameof(sarWKg))), frequencyHz);

    /// <summary>Adds local SAR that is beyond the range of a float in W/kg, as from a solver that does not normalise.</summary>
    /// <param name="sar">The local SAR, in the unit below.</param>
    /// <param name="unitWKg">What a value of 1 stands for.</param>
    /// <param name="frequencyHz">Its frequency.</param>
    /// <returns>This volume.</returns>
    /// <exception cref="InputException">The array does not fit the grid.</exception>
    public SarVolume AddScaledSar(ReadOnlyMemory<float> sar, double unitWKg, double? frequencyHz = null) =>
        Add(new SarSource(Values(sar, nameof(sar), 1, Positive(unitWKg, nameof(unitWKg)))), frequencyHz);

    /// <summary>Adds a source by its complex electric field at the cells' centres, with the time factor exp(+jωt).</summary>
    /// <param name="exVM">The x component in V/m.</param>
    /// <param name="eyVM">The y component.</param>
    /// <param name="ezVM">The z component.</param>
    /// <param name="amplitude">Whether they are peak or rms values. A mistake here is a factor of two in SAR.</param>
    /// <param name="conductivitySM">The conductivity at this source's frequency, in S/m.</param>
    /// <param name="frequencyHz">Its frequency. Sources on different frequencies are never treated as correlated.</param>
    /// <returns>This volume.</returns>
    /// <exception cref="InputException">An array does not fit the grid.</exception>
    public SarVolume AddField(
        ReadOnlyMemory<Complex> exVM,
        ReadOnlyMemory<Complex> eyVM,
        ReadOnlyMemory<Complex> ezVM,
        PhasorAmplitude amplitude,
        ReadOnlyMemory<float> conductivitySM,
        double? frequencyHz = null)
    {
        Phasors Component(ReadOnlyMemory<Complex> values, string name) => new(grid, Cells(values, name));
        Phasors[] components = [Component(exVM, nameof(exVM)), Component(eyVM, nameof(eyVM)), Component(ezVM, nameof(ezVM))];
        return Add(Field(components, amplitude, conductivitySM), frequencyHz);
    }

    /// <summary>
    /// As <see cref="AddField"/>, in half the memory: each cell has two floats, its real and then its imaginary part.
    /// </summary>
    /// <param name="ex">The x component, in the unit below.</param>
    /// <param name="ey">The y component.</param>
    /// <param name="ez">The z component.</param>
    /// <param name="amplitude">Whether they are peak or rms values.</param>
    /// <param name="conductivitySM">The conductivity at this source's frequency, in S/m.</param>
    /// <param name="frequencyHz">Its frequency.</param>
    /// <param name="unitVM">What a value of 1 stands for, in V/m.</param>
    /// <returns>This volume.</returns>
    /// <exception cref="InputException">An array does not fit the grid.</exception>
    public SarVolume AddPackedField(
        ReadOnlyMemory<float> ex,
        ReadOnlyMemory<float> ey,
        ReadOnlyMemory<float> ez,
        PhasorAmplitude amplitude,
        ReadOnlyMemory<float> conductivitySM,
        double? frequencyHz = null,
        double unitVM = 1)
    {
        MemoryArray Component(ReadOnlyMemory<float> values, string name) => Values(values, name, 2, Positive(unitVM, nameof(unitVM)));
        MemoryArray[] components = [Component(ex, nameof(ex)), Component(ey, nameof(ey)), Component(ez, nameof(ez))];
        return Add(Field(components, amplitude, conductivitySM), frequencyHz);
    }

    /// <summary>Refuses an option that would be passed over, such as another order of axes.</summary>
    internal static void CheckReading(Setting[] settings)
    {
        if (settings.Select(setting => setting.Option).Except(ReadingOptions).FirstOrDefault() is { } name)
        {
            throw new InputException($"{name} is for files. Give arrays as (x, y, z), between edges in millimetres, and leave it out.");
        }
    }

    internal MemoryReader ToReader() => sources.Count > 0
        ? new MemoryReader(new Volume(Name, grid, density, [.. sources]), Labels.IsEmpty ? null : Values(Labels, nameof(Labels)))
        : throw new InputException($"{Name}: it has no source. Call {nameof(AddSar)} or {nameof(AddField)}.");

    private Axis AxisOf(ReadOnlySpan<double> edgesMm, string name)
    {
        try
        {
            return new Axis(Array.ConvertAll(edgesMm.ToArray(), edgeMm => edgeMm / 1000));
        }
        catch (ArgumentException error)
        {
            throw new InputException($"{Name}: {name} must be two or more finite edges that increase.", error);
        }
    }

    private FieldSource Field(ICellArray[] components, PhasorAmplitude amplitude, ReadOnlyMemory<float> conductivitySM) =>
        Enum.IsDefined(amplitude)
            ? new FieldSource(components, Twins.Inner<Amplitude>(amplitude)!.Value, Material(conductivitySM, nameof(conductivitySM)))
            : throw new InputException($"{Name}: {nameof(amplitude)} must be Peak or Rms.");

    private SarVolume Add(Source source, double? frequencyHz)
    {
        sources.Add(frequencyHz is { } stated ? source with { FrequencyHz = Positive(stated, nameof(frequencyHz)) } : source);
        return this;
    }

    private double Positive(double value, string name) =>
        value is > 0 and < double.PositiveInfinity ? value : throw new InputException($"{Name}: {name} must be finite and above 0.");

    /// <summary>The same memory gives the same array, by which sources are known to share a conductivity.</summary>
    private ICellArray Material(ReadOnlyMemory<float> values, string name) => materials.GetValueOrDefault(values)
        ?? (materials[values] = values.Length == 1 ? new ConstantArray(values.Span[0]) : Values(values, name));

    private MemoryArray Values(ReadOnlyMemory<float> values, string name, int floatsPerCell = 1, double unit = 1) =>
        new(grid, Cells(values, name, floatsPerCell), floatsPerCell) { Unit = unit };

    private ReadOnlyMemory<T> Cells<T>(ReadOnlyMemory<T> values, string name, int perCell = 1) => values.Length == perCell * grid.CellCount
        ? values
        : throw new InputException(
            $"{Name}: {name} has {values.Length} values, and the edges make {grid.X.Count} x {grid.Y.Count} x {grid.Z.Count} cells"
            + (perCell == 1 ? "." : $" of {perCell} each."));

    private sealed class Phasors(Grid grid, ReadOnlyMemory<Complex> cells) : ICellArray
    {
        public int FloatsPerCell => 2;

        public void Read(Box box, Span<float> values)
        {
            for (int i = box.X0, at = 0; i < box.X1; i++)
            {
                for (int j = box.Y0; j < box.Y1; j++)
                {
                    foreach (double part in MemoryMarshal.Cast<Complex, double>(cells.Span.Slice((int)grid.IndexOf(i, j, box.Z0), box.Nz)))
                    {
                        values[at++] = (float)part;
                    }
                }
            }
        }
    }
}
