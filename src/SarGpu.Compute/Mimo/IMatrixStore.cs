using System.Numerics;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Mimo;

/// <summary>
/// A batch of cubes' SAR matrices where the back end computes, each packed as N² floats like <see cref="Algebra.Hermitian"/>.
/// One thread uses a store at a time; open one for each thread.
/// </summary>
internal interface IMatrixStore : IDisposable
{
    /// <summary>Replaces the batch with the integrals of the cells' matrices over each cube, times that cube's factor.</summary>
    /// <param name="cells">What is integrated.</param>
    /// <param name="cubes">Cubes that lie near each other.</param>
    /// <param name="factors">One for each cube.</param>
    /// <param name="total">No eigenvalue of any box's integral is larger in size, which sets the scale of a table in fixed point.</param>
    void Form(ICellMatrices cells, ReadOnlySpan<Cube> cubes, ReadOnlySpan<double> factors, double total);

    /// <summary>The same for boxes of whole cells. Each face lies on a multiple of <paramref name="step"/> cells, or on the grid's end.</summary>
    void Form(ICellMatrices cells, ReadOnlySpan<Box> boxes, int step, ReadOnlySpan<double> factors, double total);

    /// <summary>Replaces the batch with given matrices.</summary>
    void Load(ReadOnlySpan<float> matrices);

    /// <summary>Part of the batch, good until the next call.</summary>
    ReadOnlySpan<float> Read(int first, int count);

    /// <summary>For each drive, the largest trace(QR) in part of the batch, and the first matrix of that part to give it.</summary>
    void FindPeaks(int first, int count, in ChosenDrives chosen, Span<float> peaks, Span<int> winners);

    /// <summary>Every trace(QR), for each matrix of part of the batch in turn.</summary>
    void Evaluate(int first, int count, in ChosenDrives chosen, Span<float> values);
}

/// <summary>The size of a store.</summary>
/// <param name="Sources">N.</param>
/// <param name="Capacity">The most matrices in a batch.</param>
/// <param name="TableBytes">What it may take for fields and tables while it forms them.</param>
internal readonly record struct MatrixStoreSize(int Sources, int Capacity, long TableBytes)
{
    public int Numbers => Sources * Sources;

    /// <summary>The doubles in which one matrix is summed while it is formed. Each of its rows fills whole vectors.</summary>
    public long SumBytes => sizeof(double) * Sources * (((Sources - 1) / Vector<float>.Count) + 1) * Vector<float>.Count;

    public long BytesPerMatrix => (sizeof(float) * Numbers) + SumBytes;
}
