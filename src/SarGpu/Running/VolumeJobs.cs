using System.Diagnostics;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Benchmarking;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Files;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Shards;
using SarGpu.Formats.Volumes;
using SarGpu.Formats.Writing;
using SarGpu.Views;

namespace SarGpu.Running;

/// <summary>The jobs on a body at one drive. The clock starts with the job, so opening a back end counts as computing.</summary>
internal sealed class VolumeJobs(Job job, JobContext context, OpenInputs inputs)
{
    private readonly long start = Stopwatch.GetTimestamp();

    public Result Average(AverageRequest request)
    {
        Limit? limit = request.Limit.ToLimit(bodyMass: request.BodyMass);
        ShardOrder? shard = request.Shard is var (index, count) ? new ShardOrder(new Shard(index, count), ShardIdentity.Of(job), limit) : null;
        Scene scene = inputs.SceneAt(request.ToDrive(), request.ToResampling());
        var pass = new AveragingPass(request.MassesKg(limit))
        {
            Resources = inputs.BesideReaders(context.ResourcesBesideReport(job)),
            Plans = context.Plans,
            PeaksOnly = request.PeaksOnly,
        };
        var fed = PortInputs.For(request.SParametersPath, scene);
        return context.OnBackend(() => JobSize.Of(scene) / (shard?.Shard.Count ?? 1), backend =>
        {
            AveragingPass whole = request.KeepVolumes ? KeepingVolumes(pass, scene.Grid) : pass;
            AverageResult result = Judging.Of(Summarise(scene, backend, whole, request.OutputPath, shard, limit), limit);
            result.Volumes = whole.Volumes is MemorySink kept ? new AveragedVolumes(scene.Grid, kept) : null;
            if (fed is var ((ports, warnings), covariance))
            {
                result.AcceptedPowerW = ports.Accepted.Dot(covariance);
                result.Add([.. warnings, .. ports.Check(covariance, result.Summary.Result.AbsorbedPowerW)]);
            }

            return context.Reported(job, result, options => Content(scene, result.Summary, backend, options, whole.Resources, limit));
        });
    }

    public Result Verify(VerifyRequest request)
    {
        Scene scene = inputs.SceneAt(request.ToDrive(), request.ToResampling());

        // It is the device that a user wants verified, however small the job.
        return context.OnBackend(() => double.PositiveInfinity, backend =>
        {
            var check = Verification.Run(scene, backend, request.MassesKg(limit: null), inputs.BesideReaders(context.Resources));
            return new VerifyResult(check, backend.Name, scene.Grid, inputs.DriveOf(scene), [.. inputs.Warnings, .. scene.Warnings]);
        });
    }

    // A device would send every value back, and the disk sets the pace.
    public Result Convert(ConvertRequest request) => context.OnBackend(() => 0, backend =>
    {
        Resources resources = context.Resources;
        var converter = new VolumeConverter(inputs.Volumes, inputs.SourcePowerW, request.ToResampling());
        using var file = OutputFile.Create(request.OutputPath!, inputs.FilesRead);
        VolumeWriter writer = converter.Write(file, new Provenance(job.CommandText(), inputs.Paths, backend.Name), backend, resources);

        var usual = new AveragingPass(Masses.InKg([], limit: null)) { Resources = inputs.BesideReaders(resources) };
        (BodyTotals? before, BodyTotals totals, IReadOnlyList<Warning> ofResampling) = UncorrelatedResampling.Of(converter.Scene, backend, usual);
        Warning[] warnings = [.. inputs.Warnings, .. converter.Warnings, .. ofResampling];
        if (totals.TissueMassKg == 0)
        {
            throw new InputException($"{converter.Scene.Name}: no cell of the new grid is tissue. Give a finer --resolution, in millimetres.");
        }

        writer.Commit();
        return new ConvertResult(backend.Name, converter.Layout, totals, before, warnings);
    });

    /// <summary>The pass with room in memory for its volumes, which comes out of its budget.</summary>
    private static AveragingPass KeepingVolumes(AveragingPass pass, Grid grid)
    {
        long bytes = MemorySink.Bytes(grid, pass.MassesKg.Count);
        Resources rest = pass.Resources with { ReservedBytes = pass.Resources.ReservedBytes + bytes };
        return grid.CellCount <= Array.MaxLength && rest.ReservedBytes < rest.MemoryBytes
            ? pass with { Volumes = new MemorySink(grid, pass.MassesKg.Count), Resources = rest }
            : throw new MachineException(
                $"The volumes take {bytes / 1e6:N0} MB, too much to keep in memory. Write them with --output, or raise --memory.");
    }

    /// <summary>Averages the scene, or one shard of it, and writes its volumes if there is a path for them.</summary>
    private AverageSummary Summarise(Scene scene, IBackend backend, AveragingPass pass, string? outputPath, ShardOrder? shard, Limit? limit)
    {
        ShardExtent? extent = shard?.Shard.Locate(scene, backend);
        AppliedDrive drive = inputs.DriveOf(scene);
        var writing = Stopwatch.StartNew();
        using OutputFile? file = outputPath is null ? null : OutputFile.Create(outputPath, inputs.FilesRead);
        VolumeLayout? layout = file is null ? null : Layout(scene, drive, pass, extent, backend.Name);
        VolumeWriter? writer = file is null ? null : new VolumeWriter(file, layout!);
        writing.Stop();

        TissueTally? tissues = !pass.PeaksOnly && inputs.Tissues is { } map
            ? new TissueTally(map.For(scene.Density.Grid), scene.Grid, pass.MassesKg.Count)
            : null;
        AverageSummary summary = AverageJob.Run(scene, backend, pass with { Volumes = BothSinks.Of(BothSinks.Of(writer, tissues), pass.Volumes) }, extent);
        summary = summary with
        {
            Assumptions = [.. inputs.Warnings, .. summary.Assumptions, .. SceneDrive.Warnings(scene)],
            Tissues = tissues?.Figures ?? [],
            Drive = drive,
            PeaksOnly = pass.PeaksOnly,
        };
        summary = summary.Weigh(limit, scene, backend, pass.Resources);

        TimeSpan reading = inputs.TakeOpenTime() + summary.Result.ReadTime;
        Timing TimeSoFar() => Timing.Split(
            Stopwatch.GetElapsedTime(start), reading, writer is null ? TimeSpan.Zero : writing.Elapsed + summary.Result.WriteTime);
        writing.Start();
        if (writer is not null && shard is not null)
        {
            PartHeader.Of(summary with { Timing = TimeSoFar() }, layout!, shard).AppendTo(writer);
        }

        writer?.Commit();
        return summary with { Timing = TimeSoFar() };
    }

    private VolumeLayout Layout(Scene scene, AppliedDrive drive, AveragingPass pass, ShardExtent? extent, string backend)
    {
        double? frequencyHz = scene.Sources[0].Stored.FrequencyHz;
        return new VolumeLayout(scene.Grid)
        {
            Planes = extent is null ? null : (extent.FirstPlane, extent.EndPlane),
            MassesKg = pass.MassesKg,
            IsCoarsened = scene.Pieces is not null,
            FrequencyHz = scene.Sources.All(source => source.Stored.FrequencyHz == frequencyHz) ? frequencyHz : null,
            Provenance = new Provenance(job.CommandText(), inputs.FilesRead, backend),
            Attributes = DriveAttributes.Of(drive),
        };
    }

    private ReportContent Content(
        Scene scene, AverageSummary summary, IBackend backend, ReportOptions options, Resources resources, Limit? limit)
    {
        HotSpot SpotOf(MassAverage average) =>
            HotSpot.Of(average.MassKg, new SitePeak(average.Peak!.Value.AverageWKg, CubeSite.Of(average.Peak.Value, summary.Grid)));
        HotSpot[] spots = [.. summary.Result.Averages.Select(SpotOf)];
        HotSpot chief = Array.Find(spots, spot => spot.MassKg == limit?.MassKg) ?? spots[0];
        var views = new VolumeViews(backend, options, context.ReportThreads(), context.Cancellation);
        IReadOnlyList<MapView> local = views.Of([.. spots.Select(spot => (scene, spot))], last: () => views.Surface(scene, spots[^1]));
        return new ReportContent($"{backend.Name} ({backend.Device})")
        {
            Scene = scene,
            Files = inputs.Files,
            Maps = [.. local.SkipLast(1), views.Averages(scene, chief, resources), local[^1]],
        };
    }
}
