using System.Text.Json;
using SarGpu.Cli.Shell;
using SarGpu.Compute.Model;

namespace SarGpu.Cli.Output;

/// <summary>A verdict as every command shows it. Without a limit there is none, and nothing is shown.</summary>
internal static class VerdictOutput
{
    public static int Status(Verdict? verdict) => verdict is { Exceeded: true } ? ExitStatus.CheckFailed : ExitStatus.Done;

    public static void WriteVerdict(this Utf8JsonWriter json, Verdict? verdict)
    {
        if (verdict is not { Limit: var limit })
        {
            return;
        }

        json.WriteObject("limit", () =>
        {
            json.WriteString("name", limit.Regulation.ToString().ToLowerInvariant());
            json.WriteString("region", limit.Region.ToString().ToLowerInvariant());
            json.WriteString("exposure", limit.Exposure.ToString().ToLowerInvariant());
            json.WriteNumber("mass_g", limit.MassKg * 1000);
            json.WriteNumber("limit_w_kg", limit.SarWKg);
            json.WriteNumber("sar_w_kg", verdict.SarWKg);
            json.WriteOptional("margin_db", verdict.MarginDb);
            json.WriteBoolean("exceeded", verdict.Exceeded);
        });
    }

    public static void Verdict(this Printer printer, Verdict? verdict)
    {
        if (verdict is not null)
        {
            printer.Facts(("Limit", verdict.Limit.ToString()), ("Verdict", $"{Printer.Number(verdict.SarWKg, 4)} W/kg, {verdict}"));
        }
    }
}
