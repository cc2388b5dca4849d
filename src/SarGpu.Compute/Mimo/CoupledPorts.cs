using System.Numerics;
using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Mimo;

/// <summary>
/// The sources as coupled ports. Each field is that of 1 W incident with the other ports matched, so a drive a is reflected as Sa,
/// and the ports accept aᴴBa with B = I − SᴴS.
/// </summary>
/// <param name="place">Where S was read, for messages.</param>
/// <param name="scattering">S, with the ports in the order of the sources.</param>
internal sealed class CoupledPorts(string place, Complex[,] scattering)
{
    /// <summary>Files hold about six digits, so an eigenvalue of B below this cannot be told from 0.</summary>
    private const double LeastEigenvalue = 2e-6;

    /// <summary>By how much of the accepted power a solver's balance may be off, and by how much of the incident power.</summary>
    private const double AcceptedTolerance = 0.03, IncidentTolerance = 1e-3;

    /// <summary>B.</summary>
    public Hermitian Accepted { get; } = AcceptedOf(scattering);

    public double AcceptedW(Excitation drive) => Accepted.Dot(drive.Covariance());

    /// <summary>B, for use as the measure of power, which it is only if every drive has some power accepted.</summary>
    public Hermitian RequirePassive() => Spectrum.Of(Accepted).Smallest is var least && least >= LeastEigenvalue
        ? Accepted
        : throw new InputException(
            $"{place}: these S-parameters are {(least < -LeastEigenvalue ? "active" : "lossless")}: one drive has {least:G3} W accepted "
            + "for 1 W incident, so no result for each accepted watt exists. Enforce passivity when exporting, or use --power-reference incident.");

    /// <summary>What looks wrong in S by itself, and beside the body's matrix of absorbed power W, where that is known.</summary>
    public IEnumerable<Warning> Check(Hermitian? absorbed)
    {
        double least = Spectrum.Of(Accepted).Smallest;
        if (least < -LeastEigenvalue)
        {
            yield return new Warning(
                WarningCode.PortsActive,
                $"{place}: these S-parameters are active: one drive has {1 - least:G6} W reflected for 1 W incident. "
                + "Accepted powers are uncertain by at least that excess. Enforce passivity when exporting.");
        }

        if (absorbed is not null)
        {
            Hermitian drive = Hermitian.Outer(Spectrum.Of(absorbed.Plus(Accepted, -(1 + AcceptedTolerance))).Vector);
            foreach (Warning warning in Check(drive, absorbed.Dot(drive)))
            {
                yield return warning;
            }
        }
    }

    /// <summary>A warning if the body absorbs more of one drive than the ports accept, by more than the data's own error.</summary>
    public IEnumerable<Warning> Check(Hermitian covariance, double absorbedW)
    {
        double acceptedW = Accepted.Dot(covariance), errorShare = IncidentTolerance + (2 * Math.Max(0, -Spectrum.Of(Accepted).Smallest));
        if (absorbedW > (acceptedW * (1 + AcceptedTolerance)) + (errorShare * covariance.Trace))
        {
            yield return new Warning(
                WarningCode.AbsorbedExceedsAccepted,
                $"{place}: of a drive with {covariance.Trace:G3} W incident, the body absorbs {absorbedW:G3} W but the ports accept only "
                + $"{acceptedW:G3} W. Check that each field is for 1 W incident (--source-power), that the ports are in the order "
                + "of the sources, and that S and the fields share the sign and the reference of their phases.");
        }
    }

    /// <summary>
    /// |X_kl|² / (X_kk X_ll) for the radiated power X = B − W, which holds if the antennas themselves lose nothing.
    /// Without W, or if it does not fit S, X = B.
    /// </summary>
    public double[][] EnvelopeCorrelation(Hermitian? absorbed)
    {
        Hermitian radiated = absorbed is not null && Accepted.Plus(absorbed, -1) is var rest && Spectrum.Of(rest).Smallest > 0 ? rest : Accepted;
        double Of(int k, int l) => k == l ? 1
            : radiated[k, k].Real > 0 && radiated[l, l].Real > 0 ? Math.Pow(radiated[k, l].Magnitude, 2) / (radiated[k, k].Real * radiated[l, l].Real)
            : 0;
        return [.. Enumerable.Range(0, radiated.Order).Select(k => Enumerable.Range(0, radiated.Order).Select(l => Of(k, l)).ToArray())];
    }

    private static Hermitian AcceptedOf(Complex[,] s)
    {
        int ports = s.GetLength(0);
        Hermitian accepted = Hermitian.Identity(ports);
        for (int row = 0; row < ports; row++)
        {
            accepted.Add(Hermitian.Outer([.. Enumerable.Range(0, ports).Select(k => Complex.Conjugate(s[row, k]))]), -1);
        }

        return accepted;
    }
}
