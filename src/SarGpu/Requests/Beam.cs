using SarGpu.Compute.Mimo;

namespace SarGpu;

/// <summary>One drive of all the sources by one signal.</summary>
/// <param name="Name">What results call it.</param>
/// <param name="PowerW">The power of each source, in watts.</param>
/// <param name="PhaseDeg">The phase of each source in degrees; a positive phase leads.</param>
public sealed record Beam(string Name, IReadOnlyList<double> PowerW, IReadOnlyList<double> PhaseDeg)
{
    internal Excitation ToExcitation(int sources)
    {
        if (PowerW.Count != sources || PhaseDeg.Count != sources)
        {
            throw new InputException(
                $"Beam {Name}: it has {PowerW.Count} powers and {PhaseDeg.Count} phases, but the inputs hold {sources} sources.");
        }

        return PowerW.All(powerW => powerW is >= 0 and < double.PositiveInfinity) && PhaseDeg.All(double.IsFinite)
            ? new Excitation(Name, [.. PowerW], [.. PhaseDeg.Select(phaseDeg => phaseDeg % 360)])
            : throw new InputException($"Beam {Name}: its powers must be finite and not negative, and its phases finite.");
    }
}
