using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Model;
using SarGpu.Kernels.Mimo;

namespace SarGpu.Compute.Backends.Cpu.Matrices;

/// <summary>A batch of matrices in the host's memory.</summary>
internal sealed unsafe class CpuMatrixStore<T> : IMatrixStore
    where T : struct, ISimdLanes<T>
{
    private const int ReadBytes = 2 << 20;

    private readonly MatrixStoreSize size;
    private readonly Arena arena = new();
    private readonly float* matrices;
    private readonly PeakFinder<T> finder;
    private readonly CubeFaces[] faces;
    private TableIntegrator? integrator;
    private CoarseCells<T>? coarse;

    public CpuMatrixStore(MatrixStoreSize size)
    {
        (this.size, finder, faces) = (size, new PeakFinder<T>(size.Numbers), new CubeFaces[size.Capacity]);
        arena.Reset(Arena.BytesOf<float>(size.Capacity * size.Numbers));
        matrices = arena.Take<float>(size.Capacity * size.Numbers);
    }

    private Span<float> Batch => new(matrices, size.Capacity * size.Numbers);

    public void Form(ICellMatrices cells, ReadOnlySpan<Cube> cubes, ReadOnlySpan<double> factors, double total) =>
        Integrate(cells, CubeRegion.Locate(cells.Grid, cubes, faces), factors);

    public void Form(ICellMatrices cells, ReadOnlySpan<Box> boxes, int step, ReadOnlySpan<double> factors, double total)
    {
        step = cells.AreFields ? step : 1;
        if (step > 1 && coarse?.Serves(cells, step) != true)
        {
            coarse = new CoarseCells<T>(cells, size.Sources, step, Math.Min(size.TableBytes / 8, ReadBytes));
        }

        Integrate(step > 1 ? coarse! : cells, CubeRegion.Locate(boxes, step, faces), factors);
    }

    public void Load(ReadOnlySpan<float> matrices) => matrices.CopyTo(Batch);

    public ReadOnlySpan<float> Read(int first, int count) => Batch.Slice(first * size.Numbers, count * size.Numbers);

    public void FindPeaks(int first, int count, in ChosenDrives chosen, Span<float> peaks, Span<int> winners) =>
        finder.Find(Read(first, count), chosen, peaks, winners);

    public void Evaluate(int first, int count, in ChosenDrives chosen, Span<float> values) => finder.Evaluate(Read(first, count), chosen, values);

    public void Dispose()
    {
        integrator?.Dispose();
        arena.Dispose();
    }

    private void Integrate(ICellMatrices cells, Box region, ReadOnlySpan<double> factors) =>
        (integrator ??= new TableIntegrator(size)).Integrate(cells, faces.AsSpan(0, factors.Length), region, factors, matrices);
}
