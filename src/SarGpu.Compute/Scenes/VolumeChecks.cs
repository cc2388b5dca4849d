using SarGpu.Compute.Model;

namespace SarGpu.Compute.Scenes;

/// <summary>What inputs show to be wrong with them before anything is computed. A large one is only sampled.</summary>
internal static class VolumeChecks
{
    private const int Patches = 40;

    /// <param name="volumes">The inputs of one job.</param>
    /// <param name="everyCell">Whether to read all the materials, however large.</param>
    public static List<Warning> Of(IReadOnlyList<Volume> volumes, bool everyCell = false)
    {
        List<Warning> warnings = [];
        List<double?> frequenciesHz = [];
        foreach (Volume volume in volumes)
        {
            // The inputs on one frequency must have one body, which is checked elsewhere.
            double? frequencyHz = volume.Sources.Count > 0 ? volume.Sources[0].FrequencyHz : double.NaN;
            if (volume.Density is not null && (everyCell || !frequenciesHz.Contains(frequencyHz)))
            {
                frequenciesHz.Add(frequencyHz);
                CheckBody(volume, everyCell, warnings);
            }
        }

        warnings.AddRange(OneSidedField(volumes));
        return warnings;
    }

    private static void CheckBody(Volume volume, bool everyCell, List<Warning> warnings)
    {
        Box bounds = volume.Grid.Bounds;
        var materials = new MaterialChecks(volume, everyCell ? CellSample.Whole(bounds) : CellSample.Of(bounds, Patches));
        warnings.AddRange(materials.ForeignCells());
        if (materials.Weight() is { } weight)
        {
            warnings.Add(weight);
        }

        if (volume is { Density: ConstantArray, Sources: [FieldSource { Conductivity: ConstantArray } field, ..] }
            && FieldChecks.Jump(volume.Name, volume.Grid, field) is { } jump)
        {
            warnings.Add(jump);
        }
    }

    /// <summary>
    /// One warning serves for all the sources: the one that bears most on the result. Among complex fields, one that keeps its
    /// sign may simply have the phase 0.
    /// </summary>
    private static List<Warning> OneSidedField(IReadOnlyList<Volume> volumes)
    {
        List<Warning> all = [], oscillating = [];
        bool hasComplex = false;
        foreach (Volume volume in volumes)
        {
            for (int n = 0; n < volume.Sources.Count; n++)
            {
                if (volume.Sources[n] is not FieldSource field)
                {
                    continue;
                }

                if (FieldChecks.OneSided(volume.SourceName(n), volume.Grid, volume.Density, field) is not var (warning, oscillates))
                {
                    hasComplex = true;
                    continue;
                }

                all.Add(warning);
                oscillating.AddRange(oscillates ? [warning] : []);
            }
        }

        return (hasComplex ? oscillating : all) is [_, ..] found ? [found.MaxBy(warning => warning.DoubtFactor)!] : [];
    }
}
