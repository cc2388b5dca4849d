using System.Numerics;
using SarGpu.Compute.Mimo.Algebra;

namespace SarGpu.Compute.Mimo.Studies;

/// <summary>What a drive should achieve, and the power and SAR that it may use for that.</summary>
/// <param name="Channel">One h for each receiving antenna, which sees hᴴa.</param>
/// <param name="TotalPowerW">The limit on the total power.</param>
/// <param name="LimitWKg">The limit on the psSAR.</param>
/// <param name="MassIndices">The masses that it holds for.</param>
internal sealed record DriveGoal(IReadOnlyList<Complex[]> Channel, double TotalPowerW, double LimitWKg, IReadOnlyList<int> MassIndices)
{
    /// <summary>The noise at each receiving antenna. With it the merit of a drive is its rate in bit/s/Hz, and without it the gain |hᴴa|².</summary>
    public double? NoiseW { get; init; }

    /// <summary>B, if the total power is the accepted power.</summary>
    public Hermitian? Accepted { get; init; }

    /// <summary>The most incident power for each source; empty for no such limit.</summary>
    public IReadOnlyList<double> MostPowerW { get; init; } = [];

    /// <summary>Σ h hᴴ.</summary>
    public Hermitian Gram => Hermitian.Outer([.. Channel]);

    private int Sources => Channel[0].Length;

    /// <param name="name">What messages call the channel.</param>
    /// <param name="sources">N.</param>
    public void Check(string name, int sources)
    {
        string? fault =
            Channel.Any(row => row.Length != sources) ? $"each row must have one number for each of the {sources} sources."
            : Channel.Count > 1 && NoiseW is null ? $"it has {Channel.Count} rows, which ask for the best rate. Give --noise too, or one row for the best gain."
            : Gram.Trace is not (> 1e-60 and < 1e60) ? "it is 0, or not a plausible channel. Check its numbers."
            : Gram.Trace * TotalPowerW / NoiseW is < 1e-9 or > 1e12 ? "with this --noise the signal is below -90 dB or above 120 dB. Check the units of both."
            : null;
        if (fault is not null)
        {
            throw new InputException($"{name}: {fault}");
        }
    }

    /// <summary>The matrices A of the limits tr(AR) ≤ 1 on power.</summary>
    public List<Hermitian> PowerLimits() =>
    [
        (Accepted ?? Hermitian.Identity(Sources)).Times(1 / TotalPowerW),
        .. MostPowerW.Select((mostW, source) => new Hermitian(Sources).PlusDiagonal(k => k == source ? 1 / mostW : 0)),
    ];

    public double Merit(Excitation drive) =>
        NoiseW is { } noiseW ? RateProblem.Nats(Gram.Times(1 / noiseW), drive.Streams()) / Math.Log(2) : Gram.Dot(drive.Covariance());

    /// <summary>The best drive within some limits, the weights of the proof, and the bound for any budget of tr(MR).</summary>
    public (Excitation Drive, double[] Weights, Func<double, double> Bound) Solve(IReadOnlyList<Hermitian> limits, CancellationToken cancellation)
    {
        // With one receiving antenna the rate rises with the gain at any noise, so it is solved at one that suits the arithmetic.
        Hermitian gram = Gram;
        double noiseW = Channel.Count > 1 ? NoiseW!.Value : 0.1 * gram.Trace / limits.Max(limit => limit.Norm);
        RateOptimum optimum = RateProblem.Solve(gram.Times(1 / noiseW), limits, cancellation);
        double Bound(double budget) => NoiseW is null ? optimum.Gains[0] * noiseW * budget
            : optimum.BoundNats(budget * noiseW / NoiseW.Value) / Math.Log(2);
        return (Excitation.OfLayers("best drive", optimum.Layers[..Math.Min(optimum.Layers.Length, Channel.Count)]).FromFirstSource(), optimum.Weights, Bound);
    }
}
