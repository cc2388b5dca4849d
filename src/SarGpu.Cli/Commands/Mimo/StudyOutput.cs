using System.Text.Json;
using SarGpu.Cli.Output;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Fitting;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Mimo.Studies;
using SarGpu.Compute.Model;

namespace SarGpu.Cli.Commands.Mimo;

/// <summary>The parts of the tables and of the JSON that the MIMO commands share.</summary>
internal static class StudyOutput
{
    public static string Grams(double massKg) => $"{Printer.Number(massKg * 1000)} g";

    /// <summary>Empty for a drive with no power, which has no peak.</summary>
    public static string Position(SitePeak peak) => peak.SarWKg > 0 ? Printer.Position(peak.Site.PositionMm) : "";

    /// <summary>As options that <c>average</c> takes.</summary>
    public static string Options(Excitation drive) =>
        $"--power {string.Join(',', drive.PowerW.Select(powerW => Printer.Number(powerW)))} "
        + $"--phase {string.Join(',', drive.PhaseDeg.Select(phaseDeg => Printer.Number(Math.Round(phaseDeg, 3) + 0.0)))}";

    /// <summary>Writes the keys of every study around its own.</summary>
    public static void WriteStudy(this Utf8JsonWriter json, StudyFacts facts, Verdict? verdict, Action writeOwnKeys)
    {
        json.WriteString("backend", facts.Backend);
        if (facts.Grid is { } grid)
        {
            json.WriteShape(grid);
        }

        json.WriteStrings("sources", facts.SourceNames);
        if (facts.Fit is { } fit)
        {
            json.WriteObject("fit", () => WriteFit(json, fit));
        }

        writeOwnKeys();
        json.WriteVerdict(verdict);
        json.WriteWarnings(facts.Warnings);
        json.WriteObject("timing", () => json.WriteNumber("total_s", facts.Elapsed.TotalSeconds));
    }

    public static void WritePeak(this Utf8JsonWriter json, double massKg, SitePeak peak)
    {
        json.WriteNumber("mass_g", Printer.Grams(massKg));
        json.WriteNumber("peak_sar_w_kg", peak.SarWKg);
        if (peak.SarWKg > 0)
        {
            json.WriteNumbers("position_mm", peak.Site.PositionMm);
        }
    }

    public static void WriteDrive(this Utf8JsonWriter json, Excitation drive)
    {
        json.WriteNumbers("power_w", drive.PowerW);
        json.WriteNumbers("phase_deg", drive.PhaseDeg);
    }

    public static void WriteWorstCase(this Utf8JsonWriter json, WorstCase worst)
    {
        json.WritePeak(worst.MassKg, worst.Peak);
        json.WriteNumber("upper_bound_w_kg", worst.UpperBoundWKg);
        json.WriteDrive(worst.Drive);
    }

    public static void WorstCases(this Printer printer, IReadOnlyList<WorstCase> cases)
    {
        printer.Table(
            ["Mass", "Worst psSAR (W/kg)", "Upper bound (W/kg)", "Position (mm)"],
            cases.Select(worst => new[] { Grams(worst.MassKg), Printer.Number(worst.Peak.SarWKg), Printer.Number(worst.UpperBoundWKg), Position(worst.Peak) }));
        printer.Facts(cases.Select(worst => ($"Drive at {Grams(worst.MassKg)}", Options(worst.Drive))));
    }

    public static void Fit(this Printer printer, FitResidual? residual)
    {
        if (residual is { Fit: var fit })
        {
            printer.Facts(
                ("Fit", $"{fit.Settings.Count} settings for {fit.Unknowns} unknowns, noise gain {Printer.Number(fit.NoiseGain, 3)}"),
                ("Residual", fit.HasResidual
                    ? $"{Printer.Number(100 * residual.Overall, 3)} % rms" : "none can be seen; 'settings --extra' adds settings that check the fit"));
        }
    }

    private static void WriteFit(Utf8JsonWriter json, FitResidual residual)
    {
        ScalarFit fit = residual.Fit;
        json.WriteNumber("unknowns", fit.Unknowns);
        json.WriteNumber("noise_gain", fit.NoiseGain);
        json.WriteOptional("residual", fit.HasResidual ? residual.Overall : null);
        json.WriteObjects("settings", fit.Settings.Index(), setting =>
        {
            json.WriteString("name", setting.Item.Name);
            json.WriteOptional("residual", fit.HasResidual ? residual.OfSetting(setting.Index) : null);
        });
    }
}
