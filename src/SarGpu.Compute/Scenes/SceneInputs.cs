using SarGpu.Compute.Model;

namespace SarGpu.Compute.Scenes;

/// <summary>The inputs of a scene with their materials settled, and what was learnt by reading them. None of it depends on the drive.</summary>
internal sealed class SceneInputs
{
    private readonly List<SceneSource> sources = [];
    private readonly BodyComparison comparison = new();
    private SourceLevels? levels;

    public SceneInputs(IReadOnlyList<Volume> volumes)
    {
        Volumes = volumes.Count > 0 ? volumes : throw new InputException("There is no input. Name at least one file.");
        Volume body = volumes.Where(volume => volume.Density is not null).MaxBy(volume => volume.Grid.CellCount)
            ?? throw new InputException($"{volumes[0].Name}: it has no density. Give --density, or --materials with a file that has the body.");
        Density = new Material(body.Name, body.Grid, body.Density!)
        {
            Finer = body.Finer is { } finer ? new Material(body.Name, finer.Grid, finer.Density) : null,
        };
        foreach (Volume volume in volumes)
        {
            Add(volume);
        }

        if (sources.Count == 0)
        {
            throw new InputException($"{volumes[0].Name}: it holds neither a field nor SAR. Name a file that does, and give this one as --materials.");
        }

        for (int k = 0; k < sources.Count; k++)
        {
            if (sources[k] is { IsField: true, Conductivity: null })
            {
                sources[k] = sources[k] with { Conductivity = BorrowConductivity(sources[k]) };
            }
        }

        Warnings.AddRange(VolumeChecks.Of(volumes));
    }

    public IReadOnlyList<Volume> Volumes { get; }

    public Material Density { get; }

    public List<Warning> Warnings { get; } = [];

    public SourceLevels Levels => levels ??= new SourceLevels(sources);

    /// <summary>The sources, with the powers at which they were computed overridden by a list that may be empty.</summary>
    public SceneSource[] SourcesAt(IReadOnlyList<double> sourcePowerW)
    {
        SceneSource[] result = [.. sources];
        double[] powersW = DriveLists.Expand(sourcePowerW, result.Length, "--source-power", double.NaN);
        for (int k = 0; k < result.Length; k++)
        {
            double powerW = sourcePowerW.Count > 0 ? powersW[k] : result[k].SourcePowerW;
            result[k] = powerW > 0 && double.IsFinite(1 / powerW) && double.IsFinite(powerW)
                ? result[k] with { SourcePowerW = powerW }
                : throw new InputException($"{result[k].Name}: a source power of {powerW:G6} W cannot be. Give a positive --source-power.");
        }

        return result;
    }

    /// <summary>Refuses inputs of different bodies, and fields that are summed with phase but differ in conductivity.</summary>
    public void CheckBodies(SourceGroup[] groups, List<Warning> warnings)
    {
        foreach (SourceGroup group in groups)
        {
            foreach (SceneSource source in group.Sources)
            {
                if (comparison.Densities(Density, source.Tissue) is { } difference
                    && new Warning(WarningCode.BodiesDiffer, difference) is var warning && !warnings.Contains(warning))
                {
                    warnings.Add(warning);
                }

                if (source.Conductivity is { } own)
                {
                    comparison.Conductivities(group.Conductivity!, own);
                }
            }
        }
    }

    private void Add(Volume volume)
    {
        Grid grid = volume.Grid.Matches(Density.Grid) ? Density.Grid : volume.Grid;
        if (volume.Density is null)
        {
            Warnings.Add(new Warning(
                WarningCode.DensityBorrowed,
                $"{volume.Name} has no density and takes that of {Density.Name}."));
        }

        ICellArray density = volume.Density ?? (grid == Density.Grid ? Density.Values : new NearestArray(Density.Values, Density.Grid, grid));
        var tissue = new Material(volume.Name, grid, density);
        Material? clear = volume.Finer is null ? null : tissue with { Values = new ClearSamples(volume.Finer, grid) };
        Material? finerConductivity = volume.Finer is { Conductivity: { } drawn } finer && Density.Finer?.Grid.Matches(finer.Grid) == true
            ? new Material(volume.Name, Density.Finer.Grid, drawn)
            : null;
        for (int n = 0; n < volume.Sources.Count; n++)
        {
            Source source = volume.Sources[n];
            string name = volume.SourceName(n);
            Material? conductivity = source is FieldSource { Conductivity: { } values }
                ? new Material(volume.Name, grid, values, tissue) { Finer = finerConductivity }
                : null;
            sources.Add(new SceneSource(sources.Count, name, source, tissue, conductivity, source.SourcePowerW ?? 1) { ClearTissue = clear });
        }
    }

    // Conductivity depends on frequency, so only an input that is not known to be on another one can lend it.
    private Material BorrowConductivity(SceneSource source)
    {
        double? frequencyHz = source.Stored.FrequencyHz;
        SceneSource[] lenders = [.. sources.Where(other => other.Stored is FieldSource { Conductivity: not null } && other.Grid == Density.Grid)];
        SceneSource? lender = lenders.FirstOrDefault(other => SourceGrouping.SameFrequency(other.Stored.FrequencyHz, frequencyHz));
        if (lender is null && lenders.Length > 0 && (frequencyHz is null || lenders[0].Stored.FrequencyHz is null)
            && lenders.All(other => SourceGrouping.SameFrequency(other.Stored.FrequencyHz, lenders[0].Stored.FrequencyHz)))
        {
            lender = lenders[0];
        }

        if (lender is null)
        {
            throw new InputException(
                $"{source.Name}: it has a field but no conductivity at its frequency. Give --conductivity, or --materials with a file that has it.");
        }

        Warnings.Add(new Warning(
            WarningCode.ConductivityBorrowed,
            $"{source.Name} has no conductivity and takes that of {lender.Name}."));
        return lender.Conductivity!;
    }
}
