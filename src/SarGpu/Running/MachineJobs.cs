using SarGpu.Compute.Backends;
using SarGpu.Compute.Benchmarking;
using SarGpu.Compute.Model;

namespace SarGpu.Running;

/// <summary>The jobs that try the machine itself.</summary>
internal static class MachineJobs
{
    public static Result Devices()
    {
        List<DeviceStatus> devices = DeviceSurvey.Run();
        using IBackend auto = BackendFactory.Open();
        return new DevicesResult(devices, auto.Name);
    }

    public static Result Benchmark(BenchmarkRequest request, JobContext context)
    {
        double stepMm = request.StepMm ?? 2;
        Resources resources = context.Resources;
        var benchmark = new BackendBenchmark(stepMm / 1000, resources);
        List<Warning> warnings = [];
        List<IBackend> backends = Backends(context, warnings);
        double comparedMm = stepMm * Math.Round(benchmark.ComparedStepM * 1000 / stepMm);
        var result = new BenchmarkResult(stepMm, comparedMm, resources.Threads, benchmark.Run(backends), warnings);
        if (backends.Select(backend => backend.TakeWork()).FirstOrDefault(work => work is not null) is { } counts)
        {
            result.DeviceWork = new DeviceWork(counts);
        }

        return result;
    }

    // The reference always runs, so it is never in this list.
    private static List<IBackend> Backends(JobContext context, List<Warning> warnings)
    {
        bool isAll = context.BackendName == BackendFactory.Auto;
        List<IBackend> backends = [];
        foreach (string name in BackendFactory.Names.Where(name => name != "reference" && (isAll || name == context.BackendName)))
        {
            try
            {
                IBackend backend = context.Backends.Get(name, context.Machine.Device);
                backends.Add(SelfTest.Run(backend) is { } wrong ? throw new MachineException(wrong) : backend);
            }
            catch (MachineException fault) when (isAll)
            {
                warnings.Add(new Warning(WarningCode.DeviceAbsent, fault.Message));
            }
        }

        return backends;
    }
}
