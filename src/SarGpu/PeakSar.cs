namespace SarGpu;

/// <summary>
/// The job of <c>sargpu average</c>: resample, combine the sources, average over cubes, and report the peaks.
/// A call blocks until it is done. Calls share no state, so several may run at once. For more, use an <see cref="Engine"/>.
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
        static ReadOptions AllTissue(SarOptions chosen) => new() { SourcePowerW = chosen.SourcePowerW, DensityThresholdKgM3 = 0 };
        return Run(options, (engine, chosen) => engine.OpenArrays(volume, AllTissue(chosen)), progress, cancellation);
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
        return Run(options, (engine, chosen) => engine.Open(files, chosen.ToReadOptions()), progress, cancellation);
    }

    private static SarResult Run(
        SarOptions? options, Func<Engine, SarOptions, Model> open, IProgress<double>? progress, CancellationToken cancellation)
    {
        (options ??= new SarOptions()).Check();
        cancellation.ThrowIfCancellationRequested();
        using var engine = new Engine(options.ToEngineOptions());
        using Model model = open(engine, options);
        model.Plans = null;
        return new SarResult(model.Average(options.ToRequest(), progress, cancellation), options.MassesG);
    }
}
