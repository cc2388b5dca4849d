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

        // One warning serves for all the sources: the one that bears most on the result.
        if (volumes.SelectMany(OneSidedFields).MaxBy(warning => warning.DoubtFactor) is { } oneSided)
        {
            warnings.Add(oneSided);
        }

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

    private static IEnumerable<Warning> OneSidedFields(Volume volume) => volume.Sources
        .Select((source, n) => source is FieldSource field ? FieldChecks.OneSided(volume.SourceName(n), volume.Grid, volume.Density, field) : null)
        .OfType<Warning>();
}
