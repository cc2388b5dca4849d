using System.Diagnostics;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Mimo;
using SarGpu.Formats.Volumes;
using SarGpu.Formats.Volumes.Readers;
using SarGpu.Formats.Watching;

namespace SarGpu.Running;

/// <summary>A body and its sources, in files or in memory, and what jobs have learnt of them. The files open when first needed.</summary>
/// <param name="paths">The files; none for a volume in memory.</param>
/// <param name="reading">How to read them.</param>
/// <param name="resources">The budget and threads to which the readers' caches are fitted.</param>
/// <param name="arrays">The volume, if there are no files.</param>
internal sealed class OpenInputs(IReadOnlyList<string> paths, ReadOptions reading, Resources resources, MemoryReader? arrays = null) : IDisposable
{
    private VolumeFiles? files;
    private Scene? scene;
    private TimeSpan openTime;

    public IReadOnlyList<string> Paths => paths;

    /// <summary>Every job on these inputs runs under it.</summary>
    public InputWatch Watch { get; } = new();

    public IReadOnlyList<double> SourcePowerW => reading.SourcePowerW;

    public ReaderOptions ReaderOptions => reading.ToReaderOptions(resources);

    /// <summary>The matrices of the last study, which the next one may use again.</summary>
    public MatrixInputs? Matrices { get; set; }

    public IReadOnlyList<Volume> Volumes => Open().Volumes;

    /// <summary>The volume files that are open.</summary>
    public IReadOnlyList<VolumeFile> Files => files?.Files ?? [];

    /// <summary>Every file that the volumes are read from.</summary>
    public IReadOnlyList<string> FilesRead => files?.Paths ?? [];

    public TissueMap? Tissues => files?.Tissues;

    /// <summary>By name, also where they were given by label.</summary>
    public IReadOnlyList<string> ExcludedTissues => files?.ExcludedTissues ?? reading.ExcludedTissues;

    /// <summary>Ask after computing: reading the cells can add some.</summary>
    public IReadOnlyList<Warning> Warnings => files?.Warnings ?? [];

    public VolumeFiles Open()
    {
        if (files is null)
        {
            long start = Stopwatch.GetTimestamp();
            files = VolumeFiles.Open(paths, ReaderOptions, arrays);
            openTime = Stopwatch.GetElapsedTime(start);
        }

        return files;
    }

    /// <summary>Finds a bad file at once. Matrices and scans are read by the study that asks for them.</summary>
    public void OpenIfVolumes()
    {
        if (arrays is not null || (!MatrixFile.Is(paths[0]) && !MatrixInputs.IsScan(paths[0])))
        {
            Open();

            // No job's clock was running.
            openTime = TimeSpan.Zero;
        }
    }

    /// <summary>The time that opening the files took. Only the first job that asks is told of it.</summary>
    public TimeSpan TakeOpenTime()
    {
        TimeSpan time = openTime;
        openTime = TimeSpan.Zero;
        return time;
    }

    /// <summary>The inputs under a drive, on a grid. They are checked against each other only once.</summary>
    public Scene SceneAt(Drive drive, Resampling resampling)
    {
        drive = drive.SourcePowerW.Count > 0 ? drive : drive with { SourcePowerW = SourcePowerW };
        return scene = scene?.With(drive, resampling) ?? Scene.Create(Volumes, drive, resampling);
    }

    /// <summary>A scene's drive for the record, with the tissues that were left out.</summary>
    public AppliedDrive DriveOf(Scene driven)
    {
        AppliedDrive drive = SceneDrive.Of(driven);
        return drive with { ExcludedTissues = [.. ExcludedTissues.Union(drive.ExcludedTissues ?? [])] };
    }

    /// <summary>A budget, less what the readers' caches take.</summary>
    public Resources BesideReaders(Resources budget) => budget with { ReservedBytes = budget.ReservedBytes + (files?.CacheBytes ?? 0) };

    public void Dispose()
    {
        Matrices?.Dispose();
        files?.Dispose();
        Watch.Dispose();
    }
}
