using System.Text.Json;
using SarGpu.Compute.Multiband;

namespace SarGpu.Cli.Output;

internal static class MultibandJson
{
    public static void Write(Utf8JsonWriter json, AssessedStudy result)
    {
        json.WriteString("rules", result.Rules.Name);
        json.WriteNumber("mass_g", result.MassKg * 1000);
        json.WriteOptional("limit_w_kg", result.Limit?.SarWKg);
        WriteCondition(json, result.Governing);
        json.WriteVerdict(result.Verdict);
        json.WriteStrings("outstanding", result.Outstanding);
        json.WriteObjects("conditions", result.Conditions, condition => WriteCondition(json, condition));
        json.WriteStrings("notes", result.Notes);
        json.WriteWarnings(result.Warnings);
    }

    private static void WriteCondition(Utf8JsonWriter json, ConditionResult condition)
    {
        json.WriteString("condition", condition.Name);
        json.WriteOptional("method", condition.Deciding?.Method);
        json.WriteOptional("sar_w_kg", condition.Deciding?.SarWKg);
        json.WriteBoolean("screened_out", condition.IsScreenedOut);
        json.WriteObjects("methods", condition.Methods, method => WriteMethod(json, method));
        json.WriteObjects("bands", condition.Bands, band => WriteBand(json, band));
        if (condition.ProposedGrid is { Region: var region } grid)
        {
            json.WriteObject("proposed_grid", () =>
            {
                json.WriteNumbers("first_mm", region.X0Mm, region.Y0Mm, grid.DepthsMm[0]);
                json.WriteNumbers("last_mm", region.X1Mm, region.Y1Mm, grid.DepthsMm[^1]);
                json.WriteNumbers("step_mm", grid.StepMm, grid.StepMm, grid.DepthsMm[1] - grid.DepthsMm[0]);
                json.WriteNumbers("shape", grid.Shape.Select(count => (double)count));
            });
        }
    }

    private static void WriteMethod(Utf8JsonWriter json, MethodResult method)
    {
        json.WriteNumber("method", method.Method);
        json.WriteBoolean("applicable", method.IsApplicable);
        json.WriteOptional("sar_w_kg", method.SarWKg);
        json.WriteOptional("uncertainty_w_kg", method.UncertaintyWKg);
        json.WriteOptional("area_peak_ratio", method.AreaPeakRatio);
        json.WritePosition(method.Cube);
        json.WriteBoolean("more_channels_required", method.MissingChannels.Count > 0);
        json.WriteObjects("missing_channels", method.MissingChannels, missing =>
        {
            json.WriteString("band", missing.Band);
            json.WriteString("channel", missing.Channel);
        });
        json.WriteString("reason", method.Reason);
    }

    private static void WriteBand(Utf8JsonWriter json, BandResult band)
    {
        json.WriteString("name", band.Name);
        json.WriteOptional("frequency_mhz", band.Test.Band.FrequencyHz / 1e6);
        json.WriteString("channel", band.Test.Channel);
        json.WriteString("channels_from", band.Test.Band.Channels.Source);
        if (band.Rule is { } rule)
        {
            json.WriteString("combine", rule.ToString().ToLowerInvariant());
        }

        if (band.Peak is { } peak)
        {
            json.WriteNumber("sar_w_kg", peak.SarWKg);
            json.WriteString("source", peak.Source.ToString().ToLowerInvariant());
            json.WritePosition(peak.Cube);
        }
    }
}
