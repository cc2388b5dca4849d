using SarGpu.Compute.Volumes;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Files;
using SarGpu.Formats.Materials;
using SarGpu.Formats.Volumes.Readers;

namespace SarGpu.Formats.Volumes;

/// <summary>One input as read.</summary>
/// <param name="Volume">What it holds, with the materials that the options add.</param>
/// <param name="Format">The name of its format.</param>
/// <param name="Assumptions">Everything that was taken to be so.</param>
internal sealed record VolumeFile(Volume Volume, string Format, IReadOnlyList<Assumption> Assumptions);

/// <summary>The open inputs of one job. Their cells are read on demand, from any thread, until this is disposed.</summary>
internal sealed class VolumeFiles : IDisposable
{
    private const long MaxCacheBytes = 2L << 30;

    // The first that recognises a file reads it.
    private static readonly IVolumeReader[] Readers =
    [
        new SarGpuReader(),
        new OpenEmsReader(),
    ];

    private readonly List<VolumeInput> inputs = [];
    private readonly List<VolumeFile> files = [];
    private readonly ReadOptions options;
    private readonly CacheBudget caches;

    private VolumeFiles(ReadOptions options) =>
        (this.options, caches) = (options, new CacheBudget(Math.Min(options.MemoryBytes / 4, MaxCacheBytes), options.Threads));

    /// <summary>In the order of the paths.</summary>
    public IReadOnlyList<VolumeFile> Files => files;

    public IReadOnlyList<Volume> Volumes => files.ConvertAll(file => file.Volume);

    /// <summary>Each starts with its file's path. Ask after computing: reading the cells can add one.</summary>
    public IReadOnlyList<string> Warnings => [.. inputs.SelectMany(input => input.Warnings).Distinct()];

    /// <summary>Every file that is read, for <see cref="OutputFile.Create"/>.</summary>
    public IReadOnlyList<string> Paths => [.. files.Select(file => file.Volume.Name), .. options.Paths];

    /// <summary>The most that the readers' caches will hold: add it to <c>Resources.ReservedBytes</c>. It is 0 for contiguous data with z fastest.</summary>
    public long CacheBytes { get; private set; }

    public static VolumeFiles Open(IReadOnlyList<string> paths, ReadOptions? options = null)
    {
        var opened = new VolumeFiles(options ?? new ReadOptions());
        try
        {
            opened.ReadAll(paths);
            return opened;
        }
        catch
        {
            opened.Dispose();
            throw;
        }
    }

    public void Dispose() => inputs.ForEach(input => input.Dispose());

    private static (Volume Volume, string Format) Read(VolumeInput input)
    {
        IVolumeReader reader = Array.Find(Readers, candidate => candidate.Recognises(input)) ?? throw input.Error(
            $"its format is not recognised. The formats that can be read are {string.Join(", ", Readers.Select(known => known.Format))}.");
        input.Assume(Topics.Format, reader.Format, Origin.File);
        Volume volume = reader.Read(input);
        return (volume with { Sources = [.. volume.Sources.Select(source => WithFrequency(input, source))] }, reader.Format);
    }

    private static Source WithFrequency(VolumeInput input, Source source)
    {
        if (source.FrequencyHz is null && input.WantedFrequencyHz is { } givenHz)
        {
            input.Assume(Topics.Frequency, Conventions.Megahertz(givenHz), Origin.Option);
            return source with { FrequencyHz = givenHz };
        }

        return source;
    }

    private void ReadAll(IReadOnlyList<string> paths)
    {
        IReadOnlyList<double> frequenciesHz = options.FrequenciesHz;
        if (frequenciesHz.Count > 1 && frequenciesHz.Count != paths.Count)
        {
            throw new InputException($"--frequency has {frequenciesHz.Count} values for {paths.Count} files. Give one for each file, or one for all.");
        }

        for (int n = 0; n < paths.Count; n++)
        {
            var input = new VolumeInput(InputFile.Open(paths[n]), options, caches)
            {
                WantedFrequencyHz = frequenciesHz.Count == 0 ? null : frequenciesHz[Math.Min(n, frequenciesHz.Count - 1)],
            };
            inputs.Add(input);
            (Volume volume, string format) = Read(input);
            files.Add(new VolumeFile(MaterialSupply.Complete(input, volume), format, input.Assumptions));
        }

        CacheBytes = caches.Share();
    }
}
