using BenchmarkDotNet.Attributes;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Benchmarking;
using SarGpu.Compute.Model;

namespace SarGpu.Benchmarks;

/// <summary>Each stage on each back end that works here, on the benchmark head held in memory. SARGPU_STEP_MM sets its step; the default is 2.</summary>
[MemoryDiagnoser]
public class StageBenchmarks
{
    private IBackend? backend;
    private StageWorkload? workload;

    public static IEnumerable<string> Backends => DeviceSurvey.Run().Where(device => device is { Index: 0, Fault: null }).Select(device => device.Backend);

    public static IEnumerable<string> Stages => Enum.GetNames<Stage>();

    [ParamsSource(nameof(Stages), Priority = 0)]
    public string Stage { get; set; } = "";

    [ParamsSource(nameof(Backends), Priority = 1)]
    public string Backend { get; set; } = "";

    [GlobalSetup]
    public void Open()
    {
        double stepMm = double.TryParse(Environment.GetEnvironmentVariable("SARGPU_STEP_MM"), out double given) ? given : 2;
        backend = BackendFactory.Open(Backend);
        workload = new StageWorkload(Enum.Parse<Stage>(Stage), stepMm / 1000, new Resources());
    }

    [Benchmark]
    public float[] Run() => workload!.Run(backend!).SarWKg;

    [GlobalCleanup]
    public void Close() => backend?.Dispose();
}
