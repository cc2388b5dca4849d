namespace SarGpu.Cli.Worker;

/// <summary>One interpreter's open models, and an engine for each choice of back end and budget.</summary>
internal sealed class Session : IDisposable
{
    private readonly Dictionary<EngineOptions, Engine> engines = [];
    private readonly Dictionary<long, (Model Model, Block? Arrays)> models = [];

    /// <returns>False if the shared memory cannot be mapped, so that the arrays must come through the pipe.</returns>
    public bool TryOpen(Call call, Frame frame)
    {
        Job job = call.Kind.Parse(call.Files, call.Settings);
        Engine engine = EngineFor(job.Machine);
        if (!call.HasArrays)
        {
            models[call.Model!.Value] = (engine.Open(job.Files, job.Reading), null);
            return true;
        }

        if (call.SharedPath is { } path)
        {
            if (Block.TryMap(path) is not { } shared)
            {
                return false;
            }

            frame.Parts.Add(shared);
        }

        // The frame owns the block until the model is open.
        models[call.Model!.Value] = (engine.OpenArrays(call.VolumeIn(frame.Parts[1]), job.Reading), frame.Parts[1]);
        frame.Parts.RemoveAt(1);
        return true;
    }

    public Result Run(Call call, Setting[] settings, IProgress<double> progress, CancellationToken cancellation)
    {
        Job job = call.Kind.Parse(call.Files, settings);
        return call.Model is { } number
            ? models[number].Model.Run(job.Request, progress, cancellation)
            : EngineFor(new EngineOptions()).Run(job, progress, cancellation);
    }

    public void Close(Call call)
    {
        if (models.Remove(call.Model!.Value, out (Model Model, Block? Arrays) open))
        {
            open.Model.Dispose();
            open.Arrays?.Dispose();
        }
    }

    /// <summary>The process ends next, which frees the models. A device's driver may have files of its own to remove.</summary>
    public void Dispose()
    {
        foreach (Engine engine in engines.Values)
        {
            engine.Dispose();
        }
    }

    private Engine EngineFor(EngineOptions options) =>
        engines.GetValueOrDefault(options) ?? (engines[options] = new Engine(options) { Reporter = new HtmlReporter() });
}
