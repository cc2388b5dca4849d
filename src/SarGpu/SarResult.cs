namespace SarGpu;

/// <summary>What <c>sargpu average --json</c> reports of a body.</summary>
public sealed class SarResult
{
    internal SarResult(AverageResult result, IReadOnlyList<double> massesG)
    {
        Peaks = [.. result.Averages.Zip(massesG, (peak, massG) => new SarPeak(massG, peak))];
        TissueMassKg = result.TissueMassKg;
        AbsorbedPowerW = result.AbsorbedPowerW;
        PeakLocalSarWKg = result.PeakLocalSarWKg;
        Backend = result.Backend;
        Warnings = result.Warnings;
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
    internal SarPeak(double massG, MassPeak peak)
    {
        IReadOnlyList<double> atMm = peak.PositionMm!;
        MassG = massG;
        SarWKg = peak.PeakSarWKg!.Value;
        PositionMm = (atMm[0], atMm[1], atMm[2]);
        CubeSideMm = peak.CubeSideMm!.Value;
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
