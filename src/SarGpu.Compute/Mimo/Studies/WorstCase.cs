using System.Numerics;
using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Matrices;

namespace SarGpu.Compute.Mimo.Studies;

/// <summary>The largest psSAR of one mass over a set of excitations.</summary>
/// <param name="MassKg">The averaging mass.</param>
/// <param name="Peak">The value that <paramref name="Drive"/> reaches, and its cube.</param>
/// <param name="UpperBoundWKg">No excitation of the set gives more.</param>
/// <param name="Drive">The worst excitation found.</param>
internal sealed record WorstCase(double MassKg, SitePeak Peak, double UpperBoundWKg, Excitation Drive)
{
    /// <summary>Fields are held in single precision, so a bound is raised by this share to cover their rounding.</summary>
    public const double RoundingAllowance = 5e-6;

    /// <summary>Any sharing of the power and any phases: P times the largest λ of Qv = λBv for any cube.</summary>
    /// <param name="matrices">The cubes.</param>
    /// <param name="totalPowerW">P.</param>
    /// <param name="accepted">B, which is positive definite, if P is the accepted power. Otherwise B = I.</param>
    public static WorstCase[] AtTotalPower(CubeMatrices matrices, double totalPowerW, Hermitian? accepted = null)
    {
        matrices.RequireFreePowers();

        // No drive with P accepted has more than P / λmin(B) incident, so the cubes are bounded at that power.
        double least = accepted is null ? 1 : Spectrum.Of(accepted).Smallest, incidentW = totalPowerW / least;
        Hermitian metric = (accepted ?? Hermitian.Identity(matrices.Sources)).Times(1 / least);
        TotalPowerSearch[] searches = [.. matrices.MassesKg.Select(_ => new TotalPowerSearch(metric))];
        double[] powerW = [.. Enumerable.Repeat(incidentW, matrices.Sources)];
        matrices.Scan(new MatrixQuery(DriveSet.TotalPower, powerW, searches, FloorShare: 0.25 * matrices.Sources / metric.Trace));

        double[] Powers(Complex[] vector) =>
            [.. vector.Select(x => x.Magnitude * x.Magnitude).Select(share => share > 1e-14 * least ? share * incidentW : 0)];
        return [.. searches.Select((search, massIndex) => Of(matrices, massIndex, search.Worst, Powers))];
    }

    /// <summary>A fixed power for each source and any phases.</summary>
    public static WorstCase[] OverPhases(CubeMatrices matrices, double[] powerW) =>
        OverPhases(matrices, powerW, [Hermitian.Of(matrices.Sources, (_, _) => 1)])[0];

    /// <summary>The same for partly correlated signals: for each real matrix of correlations, none negative, the worst case at each mass.</summary>
    public static WorstCase[][] OverPhases(CubeMatrices matrices, double[] powerW, Hermitian[] correlations)
    {
        PhaseSearch[] searches = [.. matrices.MassesKg.Select(_ => new PhaseSearch(correlations))];
        double share = 0.25 * correlations.Min(correlation => correlation.Packed.Average());
        matrices.Scan(new MatrixQuery(DriveSet.EachPower, powerW, searches, share));
        return
        [
            .. correlations.Select((_, target) =>
                searches.Select((search, massIndex) => Of(matrices, massIndex, search.Worst[target], _ => powerW)).ToArray()),
        ];
    }

    private static WorstCase Of(CubeMatrices matrices, int massIndex, WorstCube worst, Func<Complex[], double[]> powers) => worst.Vector is { } vector
        ? new WorstCase(
            matrices.MassesKg[massIndex], worst.Peak, worst.BoundWKg * (1 + RoundingAllowance), Excitation.Of("worst case", powers(vector), vector))
        : throw new InputException($"{matrices.Name}: the sources that are on give no SAR in tissue. Check the fields and the conductivity.");
}
