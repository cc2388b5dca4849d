using System.Numerics;
using System.Runtime.InteropServices;
using SarGpu.Compute.Model;

namespace SarGpu;

/// <summary>
/// A body on a rectilinear grid, and its sources. Every array has one value a cell with z fastest, so cell (i, j, k) is at
/// <c>(i * ny + j) * nz + k</c>. The arrays of cells are not copied: leave them unchanged while a job runs.
/// </summary>
public sealed class SarVolume
{
    private const string Name = nameof(SarVolume);

    private readonly Grid grid;
    private readonly MemoryArray density;
    private readonly List<Source> sources = [];

    /// <summary>A body with no source yet.</summary>
    /// <param name="xEdgesMm">The nx + 1 edges of the cells along x, increasing, in millimetres.</param>
    /// <param name="yEdgesMm">The same along y.</param>
    /// <param name="zEdgesMm">The same along z.</param>
    /// <param name="densityKgM3">The density in kg/m³. Give air 0 or NaN: any other value is tissue.</param>
    /// <exception cref="InputException">The edges do not increase, or the array does not fit them.</exception>
    public SarVolume(ReadOnlySpan<double> xEdgesMm, ReadOnlySpan<double> yEdgesMm, ReadOnlySpan<double> zEdgesMm, ReadOnlyMemory<float> densityKgM3)
    {
        grid = new Grid(AxisOf(xEdgesMm, nameof(xEdgesMm)), AxisOf(yEdgesMm, nameof(yEdgesMm)), AxisOf(zEdgesMm, nameof(zEdgesMm)));
        density = new MemoryArray(grid, Cells(densityKgM3, nameof(densityKgM3)));
    }

    /// <summary>Adds a source whose local SAR is known, but not its field.</summary>
    /// <param name="sarWKg">The local SAR in W/kg.</param>
    /// <param name="frequencyHz">Its frequency. Sources on different frequencies are never treated as correlated.</param>
    /// <returns>This volume.</returns>
    /// <exception cref="InputException">The array does not fit the grid.</exception>
    public SarVolume AddSar(ReadOnlyMemory<float> sarWKg, double? frequencyHz = null) =>
        Add(new SarSource(new MemoryArray(grid, Cells(sarWKg, nameof(sarWKg)))), frequencyHz);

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
        Phasors[] components = [new(grid, Cells(exVM, nameof(exVM))), new(grid, Cells(eyVM, nameof(eyVM))), new(grid, Cells(ezVM, nameof(ezVM)))];
        Amplitude kind = amplitude switch
        {
            PhasorAmplitude.Peak => Amplitude.Peak,
            PhasorAmplitude.Rms => Amplitude.Rms,
            _ => throw new InputException($"{Name}: {nameof(amplitude)} must be Peak or Rms."),
        };
        return Add(new FieldSource(components, kind, new MemoryArray(grid, Cells(conductivitySM, nameof(conductivitySM)))), frequencyHz);
    }

    internal Volume ToVolume() => sources.Count > 0
        ? new Volume(Name, grid, density, [.. sources])
        : throw new InputException($"{Name}: it has no source. Call {nameof(AddSar)} or {nameof(AddField)}.");

    private static Axis AxisOf(ReadOnlySpan<double> edgesMm, string name)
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

    private SarVolume Add(Source source, double? frequencyHz)
    {
        sources.Add(frequencyHz is null or (> 0 and < double.PositiveInfinity)
            ? source with { FrequencyHz = frequencyHz }
            : throw new InputException($"{Name}: {nameof(frequencyHz)} must be finite and above 0."));
        return this;
    }

    private ReadOnlyMemory<T> Cells<T>(ReadOnlyMemory<T> values, string name) => values.Length == grid.CellCount
        ? values
        : throw new InputException($"{Name}: {name} has {values.Length} values, and the edges make {grid.X.Count} x {grid.Y.Count} x {grid.Z.Count} cells.");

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
