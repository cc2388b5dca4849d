using SarGpu.Compute.Model;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Materials;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>A file of materials that holds one quantity and does not say which, as solvers export them.</summary>
internal static class LoneMaterial
{
    /// <summary>No tissue is lighter, and none conducts as well.</summary>
    private const float LeastDensityKgM3 = 200;

    /// <summary>
    /// <see cref="Topics.Density"/>, <see cref="Topics.Conductivity"/>, or null where nothing tells. The options tell for a lone file;
    /// among several, the array's or the file's name does, and failing that the size of the values.
    /// </summary>
    /// <param name="input">The file.</param>
    /// <param name="name">What it calls the array.</param>
    /// <param name="cells">Opens the array.</param>
    public static string? TopicOf(VolumeInput input, string name, Func<(ICellArray Values, Grid Grid)> cells)
    {
        ArrayNaming names = input.Options.Arrays;
        bool isOnlyFile = input.Options.MaterialsPaths.Count == 1;
        string? topic = isOnlyFile && (names.Density is null) != (names.Conductivity is null)
            ? names.Density is null ? Topics.Conductivity : Topics.Density
            : TopicIn(name) ?? TopicIn(Path.GetFileNameWithoutExtension(input.Path));
        if (topic is null && (!isOnlyFile || names.Density is not null))
        {
            (ICellArray values, Grid grid) = cells();
            bool isDensity = values.Any(grid.Bounds, value => value is >= LeastDensityKgM3 and <= DensityRules.DensestKgM3);
            topic = isDensity ? Topics.Density : Topics.Conductivity;
        }

        input.Applied.UnionWith(topic is null ? [] : [$"--{topic}-array"]);
        return topic;
    }

    /// <summary>The volume that has these values as its one material.</summary>
    public static Volume ToVolume(VolumeInput input, string topic, string name, Grid grid, ICellArray values)
    {
        input.Assume(topic, $"'{name}'", Origin.Option);
        input.Conductivity = topic == Topics.Conductivity ? values : null;
        return new Volume(input.Path, grid, topic == Topics.Density ? values : null, []);
    }

    private static string? TopicIn(string name)
    {
        string key = Spelling.Key(name);
        bool Has(string part) => key.Contains(part, StringComparison.Ordinal);
        return (Has("dens") || Has("rho"), Has("conduc") || Has("sigma")) switch
        {
            (true, false) when !Quantities.NamesPowerDensity(name) && !Has("current") => Topics.Density,
            (false, true) when !Has("current") => Topics.Conductivity,
            _ => null,
        };
    }
}
