namespace SarGpu.Compute.Mimo.Fitting;

/// <summary>How far the readings lie from the fit, as rms misfit over rms reading across all the points added.</summary>
internal sealed class FitResidual(ScalarFit fit)
{
    private readonly double[] misfit = new double[fit.Settings.Count];
    private readonly double[] misfitSquares = new double[fit.Settings.Count];
    private readonly double[] readingSquares = new double[fit.Settings.Count];

    public ScalarFit Fit => fit;

    public double Overall => Ratio(misfitSquares.Sum(), readingSquares.Sum());

    public double OfSetting(int m) => Ratio(misfitSquares[m], readingSquares[m]);

    /// <summary>Adds one point's reading at each setting.</summary>
    public void Add(ReadOnlySpan<double> readings)
    {
        fit.Misfit(readings, misfit);
        for (int m = 0; m < readings.Length; m++)
        {
            misfitSquares[m] += misfit[m] * misfit[m];
            readingSquares[m] += readings[m] * readings[m];
        }
    }

    private static double Ratio(double misfitSquare, double readingSquare) => misfitSquare == 0 ? 0 : Math.Sqrt(misfitSquare / readingSquare);
}
