using SarGpu.Compute.Averaging;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Backends.Cpu;
using SarGpu.Compute.Backends.Gpu;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Tests.Backends;

public class BackendChoiceTests
{
    private static (string Chosen, List<string> Warnings) Choose(Func<IBackend> open)
    {
        List<string> warnings = [];
        using IBackend backend = BackendFactory.FirstProven([open], warning => warnings.Add(warning.Text));
        return (backend.Name, warnings);
    }

    [Fact]
    public void A_device_that_gives_the_right_answer_is_taken()
    {
        (string chosen, List<string> warnings) = Choose(() => new Tampered(result => result));

        Assert.Equal("cuda", chosen);
        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData(1.001)]
    [InlineData(double.NaN)]
    public void A_device_that_gives_a_wrong_peak_is_passed_over(double factor)
    {
        MassAverage Spoil(MassAverage average) => average with { Peak = average.Peak.Value with { AverageWKg = factor * average.Peak.Value.AverageWKg } };

        (string chosen, List<string> warnings) = Choose(() => new Tampered(result => result with { Averages = [.. result.Averages.Select(Spoil)] }));

        Assert.Equal("cpu", chosen);
        Assert.Matches("cuda device .* failed its self-test.*for a peak average of", Assert.Single(warnings));
    }

    [Fact]
    public void A_device_whose_kernels_throw_or_that_does_not_start_is_passed_over()
    {
        Func<IBackend>[] broken = [() => new Tampered(_ => throw new InvalidOperationException("bad PTX")), () => throw new MachineException("bad PTX")];
        Assert.All(broken.Select(Choose), outcome =>
        {
            Assert.Equal("cpu", outcome.Chosen);
            Assert.Contains("bad PTX", Assert.Single(outcome.Warnings));
        });
    }

    [SkippableFact]
    public void OpenCL_proves_itself_but_auto_takes_it_only_on_a_GPU()
    {
        using IBackend openCl = TestBackends.Open("opencl"), auto = BackendFactory.Open();

        Assert.Null(SelfTest.Run(openCl));
        Assert.True(auto.Name != "opencl" || GpuBackend.Count("opencl", gpusOnly: true) > 0);
    }

    [Theory]
    [InlineData("cuda")]
    [InlineData("opencl")]
    [InlineData("auto")]
    public void An_absent_device_is_the_fault_of_the_machine(string name) =>
        Assert.Contains(name, Assert.Throws<MachineException>(() => BackendFactory.Open(name, deviceIndex: 99)).Message);

    [SkippableFact]
    public void A_device_counts_its_launches_transfers_and_memory()
    {
        using var backend = (GpuBackend)TestBackends.Open("opencl");
        GpuDevice device = backend.Gpu.ForJob();
        var values = new int[3];

        using (GpuBuffer<int> first = device.Allocate<int>([1, 2, 3, 4, 5]))
        {
            device.Clear(first.View.SubView(1, 1));
            device.Download(first.View, values.AsSpan());
        }

        using GpuBuffer<int> second = device.Allocate<int>(2);

        Assert.Equal([1, 0, 3], values);
        Assert.Equal(new DeviceTraffic(Launches: 1, Transfers: 2, BytesToDevice: 20, BytesFromDevice: 12, PeakDeviceBytes: 20) { Syncs = 1 }, device.Traffic with { KernelsCompiled = 0 });
    }

    [SkippableFact]
    public void Every_operation_honours_the_start_of_a_view()
    {
        using var backend = (GpuBackend)TestBackends.Open("opencl");
        void Check<T>()
            where T : unmanaged, System.Numerics.INumber<T>
        {
            static T[] Of(params int[] values) => Array.ConvertAll(values, T.CreateChecked);
            using GpuBuffer<T> buffer = backend.Gpu.Allocate<T>(Of(1, 2, 3, 4, 5, 6, 7, 8, 9));
            var values = new T[8];

            backend.Gpu.Clear(buffer.View.SubView(2, 2));
            backend.Gpu.Upload<T>(Of(50), buffer.View.SubView(4));
            backend.Gpu.Copy(buffer.View.SubView(3, 2), buffer.View.SubView(6));
            backend.Gpu.Download(buffer.View.SubView(1), values.AsSpan());

            Assert.Equal(Of(2, 0, 0, 50, 6, 0, 50, 9), values);
        }

        Check<float>();
        Check<long>();
    }

    private sealed class Tampered(Func<AverageFigures, AverageFigures> change) : IBackend
    {
        private readonly CpuBackend inner = new();

        public string Name => "cuda";

        public string Device => "a stand-in";

        public ISceneReader Open(Scene scene) => inner.Open(scene);

        public AverageFigures Average(Scene scene, AveragingPass request) => change(inner.Average(scene, request));

        public IMatrixStore OpenMatrices(MatrixStoreSize size) => inner.OpenMatrices(size);

        public void Dispose() => inner.Dispose();
    }
}
