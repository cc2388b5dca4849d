using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Mimo.Fitting;

/// <summary>How far the readings lie from the fit, as rms misfit over rms reading across all the points added.</summary>
internal sealed class FitResidual(ScalarFit fit)
{
    /// <summary>Noise of 2 % on every reading stays below half of the first two.</summary>
    private const double LargeResidual = 0.05, LargeNegativeShare = 0.1, LargeNoiseGain = 10;

    private readonly double[] misfit = new double[fit.Settings.Count];
    private readonly double[] misfitSquares = new double[fit.Settings.Count];
    private readonly double[] readingSquares = new double[fit.Settings.Count];
    private readonly double[] hottest = new double[fit.Settings.Count];
    private double hottestSum;

    public ScalarFit Fit => fit;

    public double Overall => Ratio(misfitSquares.Sum(), readingSquares.Sum());

    public double OfSetting(int m) => Ratio(misfitSquares[m], readingSquares[m]);

    /// <summary>Adds one point's reading at each setting.</summary>
    public void Add(ReadOnlySpan<double> readings)
    {
        fit.Misfit(readings, misfit);
        double sum = 0;
        for (int m = 0; m < readings.Length; m++)
        {
            misfitSquares[m] += misfit[m] * misfit[m];
            readingSquares[m] += readings[m] * readings[m];
            sum += readings[m];
        }

        if (sum > hottestSum)
        {
            hottestSum = sum;
            readings.CopyTo(hottest);
        }
    }

    public IEnumerable<Warning> Warnings()
    {
        const string Remedy = "Check that each file belongs to its row of the settings, and that the device did not move or drift.";
        if (fit.NoiseGain > LargeNoiseGain)
        {
            yield return new Warning(
                WarningCode.SettingsAmplifyNoise,
                $"The settings amplify noise {fit.NoiseGain:F0} times more than the best would. Choose settings that differ more, or add some.");
        }

        if (Overall > LargeResidual)
        {
            yield return new Warning(
                WarningCode.FitMissesReadings,
                $"The fit misses the readings by {100 * Overall:F1} %. {Remedy}");
        }
        else if (fit.FixedPowerW is null && Spectrum.Of(fit.Solve(hottest)) is var spectrum && spectrum.Smallest < -LargeNegativeShare * spectrum.Largest)
        {
            yield return new Warning(
                WarningCode.FitPredictsNegativeSar,
                $"At the hottest point the fit predicts a clearly negative SAR for some drives. {Remedy}");
        }
    }

    private static double Ratio(double misfitSquare, double readingSquare) =>
        misfitSquare == 0 ? 0 : Math.Sqrt(misfitSquare / Math.Max(readingSquare, misfitSquare));
}
