using SarGpu.Compute.Model;

namespace SarGpu.Compute.Averaging;

/// <summary>What to average over, and which results are wanted beyond the peaks.</summary>
internal sealed record AveragingPass(IReadOnlyList<double> MassesKg)
{
    public Resources Resources { get; init; } = new();

    /// <summary>The x planes to report on, half-open; null is all. Their cubes still reach into the rest of the body.</summary>
    public (int First, int End)? Planes { get; init; }

    /// <summary>
    /// Leaves out the counts of statuses, so that cubes are fitted only where a peak can lie, or the floor of
    /// <see cref="Cubes"/> be reached. Every other figure is the same. It saves nothing with <see cref="Volumes"/>.
    /// </summary>
    public bool PeaksOnly { get; init; }

    /// <summary>A survey to share with other passes. It counts only with <see cref="PeaksOnly"/>.</summary>
    public SarCeiling? Ceiling { get; init; }

    /// <summary>Receives every cell's values.</summary>
    public IVolumeSink? Volumes { get; init; }

    /// <summary>Receives the cubes over which the peak is the largest.</summary>
    public ICubeSink? Cubes { get; init; }

    /// <summary>Keeps what depends on density alone, for the next scene with the same body.</summary>
    public CubePlanCache? Plans { get; init; }
}

/// <summary>
/// Takes the volumes as they are computed, in any order and from several threads at once. A cell's local values come once.
/// Its average may come again, and the last counts: a cell whose cube outgrew the window has 0 at first, and a sweep may start over.
/// </summary>
internal interface IVolumeSink
{
    void WriteLocal(Box box, ReadOnlySpan<float> densityKgM3, ReadOnlySpan<float> sarWKg);

    /// <param name="massIndex">The place of the mass in <see cref="AveragingPass.MassesKg"/>.</param>
    /// <param name="box">The cells.</param>
    /// <param name="sarWKg">Their averages.</param>
    /// <param name="status">Their <see cref="CellStatus"/>.</param>
    void WriteAverage(int massIndex, Box box, ReadOnlySpan<float> sarWKg, ReadOnlySpan<byte> status);
}

/// <summary>Takes the valid cubes and the eligible cubes of unused cells, in any order and from several threads at once.
/// If a sweep starts over, a cube comes again.</summary>
internal interface ICubeSink
{
    /// <summary>Cubes whose average is below this need not be sent. It may rise while the job runs.</summary>
    double FloorWKg(int massIndex);

    void Accept(int massIndex, ReadOnlySpan<Cube> cubes);
}
