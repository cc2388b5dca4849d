using SarGpu.Compute.Model;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Volumes.Readers;

/// <summary>Presents a caller's arrays as files, so that they are held to the same options, rules and checks.</summary>
internal sealed class MemoryReader : IVolumeReader
{
    private readonly List<Volume> parts = [];
    private readonly ICellArray? labels;

    /// <summary>A file has one kind of source, one frequency and one conductivity, so each such run of sources is a part.</summary>
    /// <param name="volume">The body and its sources.</param>
    /// <param name="labels">The tissue label of each cell.</param>
    public MemoryReader(Volume volume, ICellArray? labels)
    {
        this.labels = labels;
        Source[] sources = [.. volume.Sources];
        for (int first = 0, end = 1; end <= sources.Length; end++)
        {
            if (end == sources.Length || KindOf(sources[end]) != KindOf(sources[first]))
            {
                string name = end - first == sources.Length ? volume.Name : $"{volume.Name}, part {parts.Count + 1}";
                parts.Add(volume with { Name = name, Sources = sources[first..end] });
                first = end;
            }
        }
    }

    public string Format => "arrays in memory";

    /// <summary>What stands for the paths of files.</summary>
    public IReadOnlyList<string> Names => parts.ConvertAll(part => part.Name);

    public bool Recognises(VolumeInput input) => Names.Contains(input.Path);

    public Volume Read(VolumeInput input)
    {
        Volume volume = parts.Single(part => part.Name == input.Path);
        input.Labels = input.Options.TissueTablePath is null ? null : labels;
        if (volume.Sources[0] is FieldSource field)
        {
            input.Conductivity = field.Conductivity;
            input.Amplitude = field.Amplitude;
        }

        double[]? frequencyHz = volume.Sources[0].FrequencyHz is { } stated ? [stated] : null;
        return volume with { Sources = input.Described([.. volume.Sources], frequencyHz, powersW: null) };
    }

    private static (double?, ICellArray?, Amplitude?) KindOf(Source source) =>
        (source.FrequencyHz, (source as FieldSource)?.Conductivity, (source as FieldSource)?.Amplitude);
}
