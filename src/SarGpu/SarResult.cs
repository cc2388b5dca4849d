using SarGpu.Compute.Averaging;
using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Model;

namespace SarGpu;

/// <summary>What <c>sargpu average --json</c> reports of a body.</summary>
public sealed class SarResult
{
    internal SarResult(AverageSummary summary, IReadOnlyList<double> massesG, IEnumerable<Warning> warnings)
    {
        AverageFigures result = summary.Result;
        Peaks = [.. result.Averages.Zip(massesG, (average, massG) => new SarPeak(massG, average.Peak!.Value, summary))];
        (TissueMassKg, AbsorbedPowerW, PeakLocalSarWKg) = (result.TissueMassKg, result.AbsorbedPowerW, result.PeakLocalSarWKg);
        Backend = summary.Backend;
        Warnings = warnings.Concat(summary.Warnings).Texts();
    }

    /// <summary>One for each of <see cref="SarOptions.MassesG"/>, in that order.</summary>
    public IReadOnlyList<SarPeak> Peaks { get; }

    /// <summary>The mass of all tissue, in kilograms.</summary>
    public double TissueMassKg { get; }

    /// <summary>The power absorbed in all tissue, in watts.</summary>
    public double AbsorbedPowerW { get; }

    /// <summary>The absorbed power over the tissue mass, in W/kg.</summary>
    public double WholeBodySarWKg => AbsorbedPowerW / TissueMassKg;

    /// <summary>The largest SAR of any one cell, in W/kg.</summary>
    public double PeakLocalSarWKg { get; }

    /// <summary>The back end that computed it.</summary>
    public string Backend { get; }

    /// <summary>What was assumed, and what looks wrong, such as a density in g/cm³. Show them to whoever uses the result.</summary>
    public IReadOnlyList<string> Warnings { get; }
}

/// <summary>The peak spatial-average SAR over one mass.</summary>
public sealed class SarPeak
{
    internal SarPeak(double massG, Cube cube, AverageSummary summary)
    {
        double[] at = summary.PositionMm(cube);
        (MassG, SarWKg, PositionMm, CubeSideMm) = (massG, cube.AverageWKg, (at[0], at[1], at[2]), cube.SideM * 1000);
    }

    /// <summary>The averaging mass, in grams.</summary>
    public double MassG { get; }

    /// <summary>The largest average over any cube of that mass, in W/kg.</summary>
    public double SarWKg { get; }

    /// <summary>The centre of the cell that the cube belongs to, in millimetres.</summary>
    public (double X, double Y, double Z) PositionMm { get; }

    /// <summary>The cube's side, in millimetres.</summary>
    public double CubeSideMm { get; }
}
