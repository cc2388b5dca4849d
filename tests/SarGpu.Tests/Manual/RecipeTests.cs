using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace SarGpu.Tests.Manual;

public sealed class RecipeTests
{
    [SkippableFact]
    public void The_Python_recipe_finds_the_averages_of_its_Gaussian()
    {
        Python.Need("h5py");
        string printed = Run(Python.Executable, "peak_sar.py");
        AssertPeaks(printed);
        Close.Relative(ExpectedWKg(10), Number(printed, @"in the volume: (\S+)"), 1e-4);
    }

    [SkippableFact]
    public void The_MATLAB_recipe_does_so_under_Octave()
    {
        Processes.Need("octave");
        AssertPeaks(Run("octave", "peak_sar.m"));
    }

    /// <summary>Runs a recipe in an empty folder, with <c>sargpu</c> on the search path.</summary>
    private static string Run(string interpreter, string recipe)
    {
        Processes.Need("chmod");
        using var scratch = new Scratch();
        File.WriteAllText(scratch["sargpu"], $"#!/bin/sh\nexec {ShellWords.Join(Sargpu.Launcher)} \"$@\"\n");
        Processes.Run("chmod", "+x", scratch["sargpu"]).Succeeded();
        ProcessStartInfo start = Processes.Describe(interpreter, Path.Combine(Needs.RepositoryRoot, "docs", "recipes", recipe));
        (start.WorkingDirectory, start.Environment["PATH"]) = (scratch.Folder, $"{scratch.Folder}:{start.Environment["PATH"]}");
        return start.Run().Succeeded().Out;
    }

    /// <summary>The mean of 3.5 W/kg × exp(−r²/(10 mm)²) over a centred cube, in which each cell of 1 mm counts by its part inside.</summary>
    private static double ExpectedWKg(double massG)
    {
        double sideMm = 10 * Math.Cbrt(massG);
        double alongOneAxis = Enumerable.Range(-12, 25).Sum(mm => Math.Clamp((sideMm / 2) - Math.Abs(mm) + 0.5, 0, 1) * Math.Exp(-mm * mm / 100.0));
        return 3.5 * Math.Pow(alongOneAxis / sideMm, 3);
    }

    private static void AssertPeaks(string printed) => Assert.All([1, 10], massG =>
        Close.Relative(ExpectedWKg(massG), Number(printed, $@"(?m)^{massG} g: (\S+) W/kg at \[10.5, -4.5, 0.5\] mm"), 1e-4));

    private static double Number(string printed, string pattern)
    {
        Assert.Matches(pattern, printed);
        return double.Parse(Regex.Match(printed, pattern).Groups[1].Value, CultureInfo.InvariantCulture);
    }
}
