using System.Globalization;
using System.Runtime.ExceptionServices;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Files;
using SarGpu.Formats.Jobs;
using SarGpu.Formats.Writing;

namespace SarGpu;

/// <summary>
/// The job of <c>sargpu average</c>: resample, combine the sources, average over cubes, and report the peaks.
/// A call blocks until it is done. Calls share no state, so several may run at once.
/// </summary>
public static class PeakSar
{
    /// <summary>The peaks of a body and its sources in memory.</summary>
    /// <param name="volume">The body, with at least one source.</param>
    /// <param name="options">Null takes every default.</param>
    /// <param name="progress">Told the fraction done, from any thread.</param>
    /// <param name="cancellation">Stops the job, which then leaves no output.</param>
    /// <returns>The peak at each mass, and the totals of the body.</returns>
    /// <exception cref="InputException">The data or the options cannot give a result.</exception>
    /// <exception cref="MachineException">The back end is absent, or memory or disk space is short.</exception>
    /// <exception cref="OperationCanceledException">The job was cancelled.</exception>
    public static SarResult FromArrays(
        SarVolume volume, SarOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(volume);
        return Run(options, new Resources { Progress = progress, Cancellation = cancellation }, (chosen, backend, request) =>
        {
            var scene = Scene.Create([volume.ToVolume()], chosen.ToDrive(), chosen.ToResampling());
            using OutputFile? file = chosen.OutputPath is null ? null : OutputFile.Create(chosen.OutputPath, []);
            var layout = new VolumeLayout(scene.Grid) { MassesKg = request.MassesKg, Provenance = new Provenance(NameOf(nameof(FromArrays)), [], backend.Name) };
            VolumeWriter? writer = file is null ? null : new VolumeWriter(file, layout);
            AverageSummary summary = AverageJob.Run(scene, backend, request with { Volumes = writer });
            writer?.Commit();
            return summary;
        });
    }

    /// <summary>The peaks of the sources in some files, which are streamed and may be larger than memory.</summary>
    /// <param name="paths">Volumes in any format that <c>sargpu</c> reads. Sources are numbered in the order of the files, then within a file.</param>
    /// <param name="options">Null takes every default.</param>
    /// <param name="progress">Told the fraction done, from any thread.</param>
    /// <param name="cancellation">Stops the job, which then leaves no output.</param>
    /// <returns>The peak at each mass, and the totals of the body.</returns>
    /// <exception cref="InputException">A file or the options cannot give a result.</exception>
    /// <exception cref="MachineException">The back end is absent, or memory or disk space is short.</exception>
    /// <exception cref="OperationCanceledException">The job was cancelled.</exception>
    public static SarResult FromFiles(
        IEnumerable<string> paths, SarOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(paths);
        string[] files = [.. paths];
        ArgumentOutOfRangeException.ThrowIfZero(files.Length, nameof(paths));
        return Run(options, new Resources { Progress = progress, Cancellation = cancellation }, (chosen, backend, request) =>
        {
            using var job = new FileAverage(files, chosen.ToReadOptions(request.Resources), chosen.ToDrive(), chosen.ToResampling());
            return job.Run(backend, request, chosen.OutputPath is null ? null : new VolumeOutput(chosen.OutputPath, NameOf(nameof(FromFiles))));
        });
    }

    private static string NameOf(string method) => $"{typeof(PeakSar).FullName}.{method}";

    private static SarResult Run(SarOptions? options, Resources resources, Func<SarOptions, IBackend, AveragingPass, AverageSummary> job)
    {
        (options ??= new SarOptions()).Check();
        resources.Cancellation.ThrowIfCancellationRequested();

        // The engine's messages and files have a decimal point, whatever the culture of the program around it.
        CultureInfo callers = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            List<Warning> warnings = [];
            using IBackend backend = BackendFactory.Open(options.Backend, warnings.Add);
            return new SarResult(job(options, backend, options.ToRequest(resources)), options.MassesG, warnings);
        }
        catch (AggregateException workers) when (workers.Flatten().InnerException is { } first)
        {
            ExceptionDispatchInfo.Throw(first);
            throw;
        }
        finally
        {
            CultureInfo.CurrentCulture = callers;
        }
    }
}
