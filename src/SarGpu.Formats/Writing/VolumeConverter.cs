using System.Runtime.CompilerServices;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Files;

namespace SarGpu.Formats.Writing;

/// <summary>Writes the sources of a scene, each by itself and scaled to 1 W, as one SarGpu volume on the scene's grid.</summary>
internal sealed class VolumeConverter
{
    private const int BoxCells = 1 << 16;

    /// <summary>Below this unit, or above its inverse, values would leave the range of the floats in the file.</summary>
    private const double LeastUnit = 1e-24;

    private readonly bool fields;
    private readonly float toStored;

    /// <exception cref="InputException">The sources do not fit into one volume.</exception>
    public VolumeConverter(IReadOnlyList<Volume> volumes, IReadOnlyList<double> sourcePowerW, Resampling resampling)
    {
        // Under fcs any sources can meet, and each frequency makes one group.
        Scene = Scene.Create(volumes, new Drive { Rule = Combine.Fcs, SourcePowerW = sourcePowerW }, resampling);
        SceneSource first = Scene.Sources[0];
        fields = first.IsField;
        CheckAlike(first);
        bool peak = Scene.Sources.All(source => source.Stored is FieldSource { Amplitude: Amplitude.Peak });
        double unit = fields ? Scene.FieldUnitVM * (peak ? Math.Sqrt(2) : 1) : Scene.SarUnitWKg;
        toStored = unit is > LeastUnit and < 1 / LeastUnit
            ? (float)unit
            : throw new InputException($"{first.Name}: its values at 1 W would not fit single precision. Give the --source-power of its run.");
        Layout = new VolumeLayout(Scene.Grid)
        {
            Sources = Scene.Sources.Count,
            IsCoarsened = Scene.Pieces is not null,
            FieldAmplitude = !fields ? null : peak ? Amplitude.Peak : Amplitude.Rms,
            FrequencyHz = Scene.Sources.Max(source => source.Stored.FrequencyHz),
            SourcePowerW = sourcePowerW.Count > 0 || Scene.Sources.Any(source => source.Stored.SourcePowerW is not null) ? [1] : [],
        };
    }

    public Scene Scene { get; }

    public VolumeLayout Layout { get; }

    /// <summary>The scene's warnings, and one if some cells join the fields of several.</summary>
    public IEnumerable<Warning> Warnings
    {
        get
        {
            bool joinsCells = Scene.Pieces is not null || Scene.Before?.Pieces is not null
                || Scene.Warnings.Any(warning => warning.Code == WarningCode.RemapNotAligned);
            return !(fields && Scene.Sources.Count > 1 && joinsCells) ? Scene.Warnings : Scene.Warnings.Append(new Warning(
                WarningCode.FieldsCoarsened,
                "Where a new cell joins old ones, its fields keep each source's own absorbed power, but not that of several driven together. " +
                    "For exact sums, give --resolution to the other commands with the original files."));
        }
    }

    /// <summary>Writes every cell. The caller commits the writer.</summary>
    public VolumeWriter Write(OutputFile file, Provenance provenance, ISceneDevice backend, Resources resources)
    {
        var writer = new VolumeWriter(file, Layout with { Provenance = provenance });
        new CarriedSources(backend).Walk(Scene, (0, Scene.Grid.X.Count), BoxCells, resources, (reader, capacity) =>
        {
            float[] values = new float[6 * capacity], stored = new float[2 * capacity];
            return box => Copy(reader, writer, box, values, stored);
        });
        return writer;
    }

    private void CheckAlike(SceneSource first)
    {
        if (Scene.Sources.FirstOrDefault(source => source.IsField != fields) is { } unlike)
        {
            throw new InputException(
                $"{(fields ? first : unlike).Name} holds a field and {(fields ? unlike : first).Name} SAR alone, but a volume holds one kind. " +
                "Convert them separately; the other commands take both files together.");
        }

        if (Scene.Groups is [_, { Sources: [var other, ..] }, ..])
        {
            throw new InputException(
                $"{first.Name} is at {first.Stored.FrequencyHz / 1e6:G10} MHz and {other.Name} at {other.Stored.FrequencyHz / 1e6:G10} MHz, " +
                "but a volume holds one frequency. Convert them separately; the other commands take both files together.");
        }
    }

    private void Copy(ISceneReader reader, VolumeWriter writer, Box box, Span<float> values, Span<float> stored)
    {
        int cells = (int)box.CellCount;
        reader.ReadDensity(box, values);
        writer.WriteDensity(box, values[..cells]);
        if (fields)
        {
            reader.ReadConductivity(0, box, values);
            writer.WriteConductivity(box, values[..cells]);
        }

        for (int source = 0; source < Scene.Sources.Count; source++)
        {
            reader.ReadSource(source, box, values);
            if (!fields)
            {
                writer.WriteSar(source, box, Store(values, cells, 1, stored));
                continue;
            }

            for (int axis = 0; axis < 3; axis++)
            {
                writer.WriteField(source, axis, box, Store(values[(2 * axis * cells)..], cells, 2, stored));
            }
        }
    }

    // Scales to SI units, and puts each imaginary part beside its real one.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<float> Store(ReadOnlySpan<float> values, int cells, int parts, Span<float> stored)
    {
        for (int part = 0; part < parts; part++)
        {
            for (int cell = 0; cell < cells; cell++)
            {
                stored[(cell * parts) + part] = toStored * values[(part * cells) + cell];
            }
        }

        return stored[..(cells * parts)];
    }
}
