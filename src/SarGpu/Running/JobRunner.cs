using SarGpu.Compute.Backends;
using SarGpu.Compute.Model;
using SarGpu.Formats.Files;

namespace SarGpu.Running;

/// <summary>The one way by which a job is run, whether it comes from the command line, a program or a batch.</summary>
internal static class JobRunner
{
    /// <param name="job">Any job but a batch, whose cases come here one by one.</param>
    /// <param name="context">The engine around it.</param>
    /// <param name="kept">An open model's inputs. Without them the job opens its files and closes them again.</param>
    public static Result Run(Job job, JobContext context, OpenInputs? kept = null)
    {
        context = context with { Machine = job.Machine.Over(context.Machine) };
        context.Cancellation.ThrowIfCancellationRequested();
        TryOutputs(job, context);
        context.WarmUpReport(job);
        using OpenInputs? own = kept is null ? new OpenInputs(job.Files, job.Reading, context.Resources) : null;
        OpenInputs inputs = kept ?? own!;
        Thread? opening = job.Request is AverageRequest or VerifyRequest or ConvertRequest && BackendFactory.IsGpu(context.BackendName)
            ? context.Backends.StartOpening(context.BackendName, context.Machine.Device)
            : null;
        try
        {
            return KeepingOutputs(() =>
            {
                Result result = inputs.Watch.Run(() => Dispatch(job, context, inputs));
                result.Outputs = [.. job.Outputs().Union(result.Outputs)];
                return result;
            });
        }
        finally
        {
            opening?.Join();

            // A request's own files, such as a codebook, are read anew by each job on a model.
            kept?.Watch.Forget(job.Inputs().Except((job with { Request = new InfoRequest() }).Inputs()));
        }
    }

    /// <summary>Runs work to its end though an output cannot take its place. The result then says where that output is.</summary>
    public static T KeepingOutputs<T>(Func<T> work)
        where T : Result
    {
        List<DisplacedOutput> displaced = [];
        T result = DisplacedOutputs.Gather(displaced, work);
        foreach (DisplacedOutput output in displaced)
        {
            result.Add([new Warning(WarningCode.OutputNotReplaced, output.Message)]);
            result.Outputs = [.. result.Outputs.Where(path => path != output.Target), output.KeptAs];
            result.Shortfall = output.Message;
        }

        return result;
    }

    private static Result Dispatch(Job job, JobContext context, OpenInputs inputs) => job.Request switch
    {
        AverageRequest request => new VolumeJobs(job, context, inputs).Average(request),
        VerifyRequest request => new VolumeJobs(job, context, inputs).Verify(request),
        ConvertRequest request => new VolumeJobs(job, context, inputs).Convert(request),
        InfoRequest => InfoJob.Run(inputs, context.Cancellation),
        StudyRequest request => StudyJobs.Run(job, request, context, inputs),
        SettingsRequest request => StudyJobs.Settings(request),
        MergeRequest request => ResultFileJobs.Merge(job, request, context),
        ExportRequest request => ResultFileJobs.Export(job, request, context),
        ScanRequest request => ScanJobs.Scan(job, request, context),
        MultibandRequest request => ScanJobs.Multiband(job, request, context),
        DevicesRequest => MachineJobs.Devices(),
        BenchmarkRequest request => MachineJobs.Benchmark(request, context),
        _ => throw new InputException($"{job.Kind.Name} cannot be run here."),
    };

    /// <summary>Tries every output before the computing starts, against every input that the job has.</summary>
    private static void TryOutputs(Job job, JobContext context)
    {
        if (job.Request is IReportedRequest { Report.IsWanted: true } && context.Reporter is null)
        {
            throw new InputException(
                "This engine cannot draw. Add the package SarGpu.Reports, and give the engine Reporter = new HtmlReporter().");
        }

        List<string> earlier = [];
        foreach (string output in job.Outputs())
        {
            OutputFile.Try(output, job.Inputs());
            earlier.Add(earlier.Exists(other => FileIdentity.Same(other, output))
                ? throw new InputException($"{output}: two outputs have this path. Give each its own.")
                : output);
        }
    }
}
