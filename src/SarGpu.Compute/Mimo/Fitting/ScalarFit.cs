using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using SarGpu.Compute.Mimo.Algebra;

namespace SarGpu.Compute.Mimo.Fitting;

/// <summary>
/// The least-squares fit of Q to scalar SAR y_m = a_mᴴ Q a_m at known settings a_m. It is linear, Q = Σ y_m B_m, and the B_m depend
/// on the settings alone, so one fit serves every cell and cube. Each setting's equation is divided by its total power.
/// </summary>
internal sealed class ScalarFit
{
    public const int MostSources = 32;
    public const int MostSettings = 2048;

    /// <summary>A setting of which less than this share is new, beside those before it, determines nothing.</summary>
    private const double LeastNewShare = 5e-3;

    private readonly double[] meanPowerW;
    private readonly double[] rowScales;

    // Orthonormal combinations of the scaled readings that are 0 for any Q.
    private readonly double[][] checks;

    /// <param name="settings">The drives that were measured.</param>
    /// <param name="name">Where they were read, for messages.</param>
    public ScalarFit(IReadOnlyList<Excitation> settings, string name)
    {
        (Settings, Sources) = (settings, settings[0].PowerW.Length);
        meanPowerW = [.. Enumerable.Range(0, Sources).Select(k => settings.Average(setting => setting.PowerW[k]))];
        CheckSizes(name);
        FixedPowerW = Sources > 1 && settings.All(setting => Excitation.AreProportional(setting.PowerW, meanPowerW)) ? settings[0].PowerW : null;

        Hermitian[] drives = [.. settings.Select(setting => Hermitian.Outer(setting.Amplitudes()).Unweighted(meanPowerW))];
        rowScales = [.. drives.Select(drive => 1 / drive.Trace)];
        Matrix<double> design = Matrix<double>.Build.DenseOfRowArrays(drives.Select((drive, m) => Row(drive, rowScales[m])));
        CheckRank(design, name);

        QR<double> qr = design.QR(QRMethod.Full);
        Matrix<double> inverse = qr.Solve(Matrix<double>.Build.DenseIdentity(settings.Count));
        Duals = [.. inverse.EnumerateColumns().Select((column, m) => Solution(column * rowScales[m]).Unweighted(meanPowerW))];
        checks = [.. qr.Q.EnumerateColumns().Skip(Unknowns).Select(column => column.ToArray())];
        NoiseGain = design.FrobeniusNorm() * inverse.FrobeniusNorm() / Unknowns;
    }

    public IReadOnlyList<Excitation> Settings { get; }

    public int Sources { get; }

    /// <summary>Set when only phases change. The diagonal of Q is then known only as its sum at these powers.</summary>
    public double[]? FixedPowerW { get; }

    public int Unknowns => FixedPowerW is null ? Sources * Sources : (Sources * (Sources - 1)) + 1;

    /// <summary>B_m, in 1/W.</summary>
    public IReadOnlyList<Hermitian> Duals { get; }

    /// <summary>The rms error of Q over what it would be with the best possible settings of the same number; at least 1.</summary>
    public double NoiseGain { get; }

    /// <summary>With as many settings as unknowns, any readings fit exactly.</summary>
    public bool HasResidual => checks.Length > 0;

    public Hermitian Solve(ReadOnlySpan<double> readings) => new Hermitian(Sources).SetToSum(Duals, readings);

    /// <summary>The readings less their fitted values.</summary>
    public void Misfit(ReadOnlySpan<double> readings, Span<double> misfit)
    {
        misfit.Clear();
        foreach (double[] check in checks)
        {
            double excess = 0;
            for (int m = 0; m < check.Length; m++)
            {
                excess += check[m] * rowScales[m] * readings[m];
            }

            for (int m = 0; m < check.Length; m++)
            {
                misfit[m] += excess * check[m] / rowScales[m];
            }
        }
    }

    // At fixed powers one unknown stands for the whole diagonal: it takes the place of the first entry, and the others are left out.
    private bool IsUnknown(int at) => FixedPowerW is null || at == 0 || at % (Sources + 1) != 0;

    private double DiagonalWeight => FixedPowerW is null ? 1 : Math.Sqrt(Sources);

    private double[] Row(Hermitian drive, double scale) =>
        [.. drive.Packed.Select((value, at) => value * scale * (at == 0 ? DiagonalWeight : 1)).Where((_, at) => IsUnknown(at))];

    private Hermitian Solution(Vector<double> unknowns)
    {
        var q = new Hermitian(Sources);
        for (int at = 0, next = 0; at < q.Packed.Length; at++)
        {
            q.Packed[at] = IsUnknown(at) ? unknowns[next++] / (at == 0 ? DiagonalWeight : 1) : q.Packed[0];
        }

        return q;
    }

    private void CheckSizes(string name)
    {
        if (Sources > MostSources || Settings.Count > MostSettings)
        {
            throw new InputException(
                $"{name}: a fit takes up to {MostSources} antennas and {MostSettings} settings, not {Sources} and {Settings.Count}.");
        }

        if (Settings.FirstOrDefault(setting => setting.PowerW.Sum() == 0) is { } off)
        {
            throw new InputException($"{off.Place}: every antenna is off in this setting. Leave it out, with its scan.");
        }

        if (Array.IndexOf(meanPowerW, 0) is >= 0 and var silent)
        {
            throw new InputException($"{name}: antenna {silent + 1} is off in every setting, so the settings are too few to fit it. {Remedy}");
        }
    }

    private string Remedy => $"'sargpu settings {Sources}' lists settings that suffice.";

    /// <summary>Gram-Schmidt in the file's order, so that the message can name the first row that repeats what came before.</summary>
    private void CheckRank(Matrix<double> design, string name)
    {
        if (Settings.Count < Unknowns)
        {
            string kind = FixedPowerW is null ? "changing powers" : "fixed powers";
            throw new InputException($"{name}: {Settings.Count} settings are too few: {Sources} antennas at {kind} need {Unknowns}. {Remedy}");
        }

        var basis = new List<double[]>();
        Excitation? repeated = null;
        foreach ((int m, Vector<double> row) in design.EnumerateRowsIndexed())
        {
            double[] rest = row.Normalize(2).ToArray();
            basis.ForEach(unit => RealVectors.AddScaled(rest, -RealVectors.Dot(rest, unit), unit));
            if (Math.Sqrt(RealVectors.Dot(rest, rest)) is >= LeastNewShare and var share)
            {
                basis.Add(Array.ConvertAll(rest, value => value / share));
            }
            else
            {
                repeated ??= Settings[m];
            }
        }

        if (basis.Count < Unknowns)
        {
            throw new InputException(
                $"{repeated!.Place}: the settings are too alike: this one adds nothing to those above it, "
                + $"and together they determine {basis.Count} of {Unknowns} unknowns. {Remedy}");
        }
    }
}
