using System.Diagnostics;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Files;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Shards;
using SarGpu.Formats.Volumes;
using SarGpu.Formats.Writing;

namespace SarGpu.Formats.Jobs;

/// <summary>The main job from files to a file. Its clock starts when it is opened, so opening a back end after that counts as computing.</summary>
internal sealed class FileAverage : IDisposable
{
    private readonly long start = Stopwatch.GetTimestamp();
    private readonly TimeSpan openTime;

    public FileAverage(IReadOnlyList<string> paths, ReaderOptions options, Drive drive, Resampling resampling)
    {
        Files = VolumeFiles.Open(paths, options);
        openTime = Stopwatch.GetElapsedTime(start);
        try
        {
            Scene = Scene.Create(Files.Volumes, drive, resampling);
        }
        catch
        {
            Files.Dispose();
            throw;
        }
    }

    public VolumeFiles Files { get; }

    public Scene Scene { get; }

    /// <summary>The budget, less what the readers' caches take.</summary>
    public Resources BesideReaders(Resources resources) => resources with { ReservedBytes = resources.ReservedBytes + Files.CacheBytes };

    /// <param name="backend">Where to compute.</param>
    /// <param name="request">The masses, the resources, and any sinks of the caller's own.</param>
    /// <param name="output">Where to write the volumes, if at all.</param>
    /// <param name="shard">Which part to compute; null is all.</param>
    public AverageSummary Run(IBackend backend, AveragingPass request, VolumeOutput? output = null, ShardOrder? shard = null)
    {
        ShardExtent? extent = shard?.Shard.Locate(Scene, backend);
        var writing = Stopwatch.StartNew();
        using OutputFile? file = output is null ? null : OutputFile.Create(output.Path, Files.Paths);
        VolumeLayout? layout = output is null ? null : Layout(request, extent, new Provenance(output.Command, Files.Paths, backend.Name));
        VolumeWriter? writer = file is null ? null : new VolumeWriter(file, layout!);
        writing.Stop();

        TissueTally? tissues = Files.Tissues is { } map ? new TissueTally(map, Scene.Grid, request.MassesKg.Count) : null;
        request = request with { Resources = BesideReaders(request.Resources), Volumes = BothSinks.Of(BothSinks.Of(writer, tissues), request.Volumes) };
        AverageSummary summary = AverageJob.Run(Scene, backend, request, extent);
        summary = summary with { Assumptions = [.. Files.Warnings, .. summary.Assumptions], Tissues = tissues?.Figures ?? [] };
        Timing TimeSoFar() => Timing.Split(
            Stopwatch.GetElapsedTime(start), openTime + summary.Result.ReadTime, writer is null ? TimeSpan.Zero : writing.Elapsed + summary.Result.WriteTime);

        writing.Start();
        if (writer is not null && shard is not null)
        {
            PartHeader.Of(summary with { Timing = TimeSoFar() }, layout!, shard).AppendTo(writer);
        }

        writer?.Commit();
        return summary with { Timing = TimeSoFar() };
    }

    public void Dispose() => Files.Dispose();

    private VolumeLayout Layout(AveragingPass request, ShardExtent? extent, Provenance provenance)
    {
        double? frequencyHz = Scene.Sources[0].Stored.FrequencyHz;
        return new VolumeLayout(Scene.Grid)
        {
            Planes = extent is null ? null : (extent.FirstPlane, extent.EndPlane),
            MassesKg = request.MassesKg,
            FrequencyHz = Scene.Sources.All(source => source.Stored.FrequencyHz == frequencyHz) ? frequencyHz : null,
            Provenance = provenance,
        };
    }
}
