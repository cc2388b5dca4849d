using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Files;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Materials;
using SarGpu.Formats.Volumes.Readers;

namespace SarGpu.Formats.Volumes;

/// <summary>One input as read.</summary>
/// <param name="Volume">What it holds, with the materials that the options add.</param>
/// <param name="Assumptions">Everything that was taken to be so.</param>
/// <param name="Tissues">Its tissue labels, if the options give it any.</param>
internal sealed record VolumeFile(Volume Volume, IReadOnlyList<Assumption> Assumptions, TissueMap? Tissues)
{
    public string Format => Assumptions.First(assumption => assumption.Topic == Topics.Format).Value;
}

/// <summary>The open inputs of one job. Their cells are read on demand, from any thread, until this is disposed.</summary>
internal sealed class VolumeFiles : IDisposable
{
    private const long MaxCacheBytes = 2L << 30;

    // The first that recognises a file reads it.
    private static readonly IVolumeReader[] Readers =
    [
        new VoxelBodyReader(),
        new SarGpuReader(),
        new OpenEmsReader(),
        new CstHdf5Reader(),
        new GprMaxReader(),
        new Sim4LifeInputReader(),
        new Sim4LifeOutputReader(),
        new Sim4LifeMatReader(),
        new HfssReader(),
        new PointTableReader(),
        new NamedArrayReader(),
    ];

    private readonly List<VolumeInput> inputs = [];
    private readonly List<VolumeFile> files = [];
    private readonly List<VolumeFiles> rereadings = [];
    private readonly HashSet<string> applied = [];
    private readonly ReaderOptions options;
    private readonly CacheBudget caches;

    private VolumeFiles(ReaderOptions options) =>
        (this.options, caches) = (options, new CacheBudget(Math.Min(options.MemoryBytes / 4, MaxCacheBytes), options.Threads));

    /// <summary>In the order of the paths.</summary>
    public IReadOnlyList<VolumeFile> Files => files;

    public IReadOnlyList<Volume> Volumes => files.ConvertAll(file => file.Volume);

    /// <summary>The labels of the input with the most cells, which is the one that gives a scene its body.</summary>
    public TissueMap? Tissues => files.MaxBy(file => file.Volume.Grid.CellCount)?.Tissues is { } map
        ? files.All(file => file.Tissues?.ConductivitiesSM is not null) ? map : map with { ConductivitiesSM = null }
        : null;

    /// <summary>The names of the tissues that are left out.</summary>
    public IReadOnlyList<string> ExcludedTissues { get; private set; } = [];

    /// <summary>Each starts with its file's path. Ask after computing: reading the cells can add one.</summary>
    public IReadOnlyList<Warning> Warnings => [.. inputs.SelectMany(input => input.Warnings).Distinct()];

    /// <summary>Every file that is read, for <see cref="OutputFile.Create"/>.</summary>
    public IReadOnlyList<string> Paths => [.. files.Select(file => file.Volume.Name), .. options.Paths, .. inputs.SelectMany(input => input.SidePaths)];

    /// <summary>The most that the readers' caches will hold, for <c>Resources.ReservedBytes</c>. It is 0 for contiguous data with z fastest.</summary>
    public long CacheBytes { get; private set; }

    /// <param name="paths">The files; none for arrays in memory.</param>
    /// <param name="options">How to read them.</param>
    /// <param name="arrays">What takes the place of files.</param>
    public static VolumeFiles Open(IReadOnlyList<string> paths, ReaderOptions? options = null, MemoryReader? arrays = null)
    {
        var opened = new VolumeFiles(options ?? new ReaderOptions());
        try
        {
            opened.ReadAll(arrays?.Names ?? paths, arrays);
            return opened;
        }
        catch
        {
            opened.Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        inputs.ForEach(input => input.Dispose());
        rereadings.ForEach(other => other.Dispose());
    }

    private static InputException Unrecognised(VolumeInput input)
    {
        ReadOnlySpan<byte> head = input.File.Head;
        return input.Error(
            head.StartsWith("# Created by Octave"u8) || head.StartsWith("Octave-1-"u8) ? "this is one of Octave's own formats. Save it with: save -v7 FILE.mat"
            : head is [(byte)'C', (byte)'D', (byte)'F', <= 5, ..] ? "this is classic netCDF, which is not read. Save it as netCDF-4, or convert it with: nccopy -k nc4"
            : head is [0x1F, 0x8B, ..] or [(byte)'P', (byte)'K', 3, 4, ..] ? "this is a compressed archive or a workbook. Unpack it, or save the sheet as CSV."
            : "its format is not recognised. Volumes are read from openEMS, CST, Sim4Life, HFSS, COMSOL, FEKO and gprMax, from HDF5, " +
                "MATLAB (-v6 or later) and NumPy files, and from tables with columns x, y and z.");
    }

    private void ReadAll(IReadOnlyList<string> paths, MemoryReader? arrays)
    {
        IReadOnlyList<double> frequenciesHz = options.FrequenciesHz;
        if (frequenciesHz.Count > 1 && frequenciesHz.Count != paths.Count)
        {
            throw new InputException($"--frequency has {frequenciesHz.Count} values for {paths.Count} files. Give one for each file, or one for all.");
        }

        var read = new List<(VolumeInput, Volume)>();
        foreach (string path in paths)
        {
            read.Add(Read(path, frequenciesHz.Count == 0 ? null : frequenciesHz[read.Count % frequenciesHz.Count], null, arrays));
        }

        // Settling the materials reads cells, so the caches are sized first.
        CacheBytes = caches.Share();
        var supply = new MaterialSupply(options, read, ReadMaterials);
        ExcludedTissues = supply.ExcludedTissues;
        foreach ((VolumeInput input, Volume stored) in read)
        {
            (Volume volume, TissueMap? tissues) = supply.Complete(input, WithFrequency(input, stored));
            volume = volume with { Rereadings = [.. input.Rereadings.Select(other => new Rereading(other.Code, () => Reread(input, other.Change)))] };
            RecordSourcePower(input, volume.Sources);
            files.Add(new VolumeFile(volume, input.Assumptions, tissues));
        }

        DriveLists.Expand(options.SourcePowersW, files.Sum(file => file.Volume.Sources.Count), "--source-power", 1);
        WarnOfUnusedOptions();
    }

    /// <summary>Of the options that would change the result, those that no file had a use for.</summary>
    private void WarnOfUnusedOptions()
    {
        ArrayNaming names = options.Arrays;
        (string Option, bool IsGiven)[] all =
        [
            ("--field-array", names.Field.Count > 0),
            ("--sar-array", names.Sar is not null),
            ("--density-array", names.Density is not null),
            ("--conductivity-array", names.Conductivity is not null),
            ("--label-array", names.Labels is not null),
            ("--length-unit", options.LengthUnitM is not null && inputs.Exists(input => input.Assumptions.Any(fact => fact.Topic == Topics.LengthUnit))),
            ("--quantity", options.Quantity is not null),
            ("--points", options.PointsAreNodes is true),
            ("--dump-mode", options.DumpMode is not null),
            ("--replace-conductivity", options.ReplaceConductivity),
            ("--materials-axis-order", options.MaterialsAxisOrder is not null),
            ("--materials-cell-size", options.MaterialsCellSizeM.Count > 0),
            ("--materials-origin", options.MaterialsOriginM.Count > 0),
            ("--materials-length-unit", options.MaterialsLengthUnitM is not null),
        ];
        foreach ((string option, _) in all.Where(entry => entry.IsGiven && !applied.Contains(entry.Option) && inputs.Count > 0))
        {
            inputs[0].Warn(
                WarningCode.OptionNotApplied,
                $"{option} is not applied: the files settle that themselves, or have nothing for it. 'sargpu info' shows how they are read.");
        }
    }

    private Volume Reread(VolumeInput input, Func<ReaderOptions, ReaderOptions> change)
    {
        VolumeFiles other = Open([input.Path], change(options) with
        {
            FrequenciesHz = input.WantedFrequencyHz is { } frequencyHz ? [frequencyHz] : [],
            SourcePowersW = [],
            MemoryBytes = options.MemoryBytes / 4,
        });
        rereadings.Add(other);
        return other.Volumes[0];
    }

    private (VolumeInput, Volume) ReadMaterials(string path, Grid hostGrid, double? frequencyHz)
    {
        (VolumeInput, Volume) materials = Read(path, frequencyHz, hostGrid);
        CacheBytes = caches.Share();
        return materials;
    }

    private (VolumeInput, Volume) Read(string path, double? frequencyHz, Grid? hostGrid, MemoryReader? arrays = null)
    {
        InputFile file = arrays is null ? InputFile.Open(path) : InputFile.StandIn(path);
        var input = new VolumeInput(file, options, caches) { WantedFrequencyHz = frequencyHz, HostGrid = hostGrid, Applied = applied };
        inputs.Add(input);
        IVolumeReader? reader = arrays ?? Array.Find(Readers, candidate => candidate.Recognises(input));
        try
        {
            input.Assume(Topics.Format, reader?.Format ?? throw Unrecognised(input), Origin.File);
            return (input, reader.Read(input));
        }
        catch (InputException) when (arrays is null)
        {
            if (OtherFiles.Identify(input, looksLikeVolume: reader is not null) is { } other)
            {
                throw other.Refusal();
            }

            throw;
        }
    }

    /// <summary>Adds to the sources what the options and the file's name say of them.</summary>
    private static Volume WithFrequency(VolumeInput input, Volume volume)
    {
        Source Hinted(Source source) => source with { PowerHint = input.PowerHint, IsFrequencyUnitGuessed = input.IsFrequencyUnitGuessed };
        volume = volume with { Sources = [.. volume.Sources.Select(Hinted)] };
        if (volume.Sources is not [{ FrequencyHz: null }, ..])
        {
            return volume;
        }

        double? givenHz = input.WantedFrequencyHz;
        input.Assume(
            Topics.Frequency,
            givenHz is null ? "not stated: taken as that of every other such file" : Conventions.Megahertz(givenHz.Value),
            givenHz is null ? Origin.Convention : Origin.Option);
        string? name = givenHz is null ? Frequencies.NameIn(input.Path) ?? input.FrequencyName : null;
        return volume with { Sources = [.. volume.Sources.Select(source => source with { FrequencyHz = givenHz, FrequencyName = name })] };
    }

    private void RecordSourcePower(VolumeInput input, IReadOnlyList<Source> sources)
    {
        (IReadOnlyList<double> givenW, int first) = (options.SourcePowersW, files.Sum(file => file.Volume.Sources.Count));
        if (sources.Count == 0)
        {
            return;
        }

        if (givenW.Count == 0 && sources[0].SourcePowerW is null)
        {
            input.Assume(Topics.SourcePower, "not stated: taken as 1 W for each source", Origin.Convention);
            return;
        }

        IEnumerable<string> powers = sources.Select(
            (source, n) => $"{(givenW.Count > 0 ? givenW[(first + n) % givenW.Count] : source.SourcePowerW):G7}");
        input.Assume(Topics.SourcePower, $"{string.Join(", ", powers)} W", givenW.Count > 0 ? Origin.Option : Origin.File);
    }
}
