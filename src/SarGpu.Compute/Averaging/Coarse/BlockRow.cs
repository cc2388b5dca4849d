using System.Runtime.CompilerServices;

namespace SarGpu.Compute.Averaging.Coarse;

/// <summary>A row of a <see cref="CoarseBody"/> while it is filled in. Without power, the last two spans are empty.</summary>
internal readonly ref struct BlockRow
{
    public Span<bool> Tissue { get; init; }

    public Span<double> MassKg { get; init; }

    public Span<double> DeficitKg { get; init; }

    public Span<double> Power { get; init; }

    public Span<float> PeakSar { get; init; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int block, double massKg, double deficitKg, double power, float peakSar)
    {
        Tissue[block] = true;
        MassKg[block] += massKg;

        // Most bodies have no deficit, and then never touch its memory.
        if (deficitKg > 0)
        {
            DeficitKg[block] += deficitKg;
        }

        if (!Power.IsEmpty)
        {
            Power[block] += power;
            PeakSar[block] = float.MaxNative(PeakSar[block], peakSar);
        }
    }
}
