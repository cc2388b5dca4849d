using System.Globalization;
using System.Text.RegularExpressions;

namespace SarGpu.Tests.Manual;

public sealed class RecipeTests
{
    [SkippableFact]
    public void The_Python_recipe_finds_the_averages_of_its_Gaussian()
    {
        Python.Need("h5py");
        using var terminal = new Terminal();
        string printed = terminal.Run($"{Python.Executable} docs/recipes/peak_sar.py").Succeeded().Out;
        AssertPeaks(printed);
        Close.Relative(ExpectedWKg(10), Number(printed, @"in the volume: (\S+)"), 2e-3);
    }

    [SkippableFact]
    public void The_MATLAB_recipe_does_so_under_Octave()
    {
        Processes.Need("octave");
        using var terminal = new Terminal();
        AssertPeaks(terminal.Run("octave docs/recipes/peak_sar.m").Succeeded().Out);
    }

    /// <summary>The mean of 3.5 W/kg × exp(−r²/s²), s = 10 mm, over a centred cube. Cells of 1 mm change it by about a thousandth.</summary>
    private static double ExpectedWKg(double massG)
    {
        double sideInS = Math.Cbrt(massG);
        return 3.5 * Math.Pow(Math.Sqrt(Math.PI) * MathNet.Numerics.SpecialFunctions.Erf(sideInS / 2) / sideInS, 3);
    }

    private static void AssertPeaks(string printed) => Assert.All([1, 10], massG =>
        Close.Relative(ExpectedWKg(massG), Number(printed, $@"(?m)^{massG} g: (\S+) W/kg at \[10.5, -4.5, 0.5\] mm"), 4e-3));

    private static double Number(string printed, string pattern)
    {
        Assert.Matches(pattern, printed);
        return double.Parse(Regex.Match(printed, pattern).Groups[1].Value, CultureInfo.InvariantCulture);
    }
}
