using System.Text.Json;
using SarGpu.Cli.Shell;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Model;
using static SarGpu.Cli.Output.Printer;

namespace SarGpu.Cli.Output;

/// <summary>The result of <c>average</c> and of <c>merge</c>. A shard alone gets no verdict, since the peak may lie in another.</summary>
internal sealed class AverageOutput(AverageSummary summary, Limit? limit)
{
    private readonly AverageFigures result = summary.Result;

    public Verdict? Verdict { get; } = limit is null || summary.Shard is not null ? null : summary.Judge(limit);

    public IReadOnlyList<Warning> Warnings { get; } =
        limit is null ? summary.Warnings : [.. summary.Warnings, .. Limit.Warnings([summary.Feed.HighestFrequencyHz])];

    /// <summary>The <see cref="ExitStatus"/>.</summary>
    public int Status => VerdictOutput.Status(Verdict);

    public void Write(Utf8JsonWriter json)
    {
        json.WriteString("backend", summary.Backend);
        json.WriteShape(summary.Grid);
        WriteShard(json);
        json.WriteNumber("tissue_mass_kg", result.TissueMassKg);
        json.WriteNumber("absorbed_power_w", result.AbsorbedPowerW);
        json.WriteOptional("whole_body_sar_w_kg", summary.Shard is null ? result.WholeBodySarWKg : null);
        json.WriteNumber("peak_local_sar_w_kg", result.PeakLocalSarWKg);
        WriteResampling(json);
        json.WriteObjects("averages", result.Averages, average => WriteAverage(json, average));
        WriteTissues(json);
        json.WriteVerdict(Verdict);
        json.WriteWarnings(Warnings);
        json.WriteTiming(summary.Timing);
    }

    public void Print(Printer printer)
    {
        printer.Table(["mass (g)", "peak SAR (W/kg)", "at x, y, z (mm)", "cube (mm)", "valid", "used", "unused"], result.Averages.Select(average => new[]
        {
            Number(Grams(average.MassKg)),
            average.Peak is { } peak ? Number(peak.AverageWKg) : "",
            average.Peak is null ? "" : Position(summary.PositionMm(average.Peak.Value)),
            average.Peak is null ? "" : Number(average.Peak.Value.SideM * 1000, 4),
            Count(average.Cells.Valid),
            Count(average.Cells.Used),
            Count(average.Cells.Unused),
        }));
        PrintTissues(printer);
        printer.Facts(Facts());
        printer.Verdict(Verdict);
    }

    private IEnumerable<(string, string)> Facts()
    {
        Grid grid = summary.Grid;
        if (summary.Shard is { } part)
        {
            yield return ("Shard", $"{part.Shard}: these figures are for {part.EndPlane - part.FirstPlane} of the {grid.X.Count} x planes alone");
        }

        yield return ("Tissue mass", $"{Number(result.TissueMassKg)} kg");
        yield return ("Absorbed power", $"{Number(result.AbsorbedPowerW)} W");
        if (summary.Shard is null)
        {
            yield return ("Whole-body SAR", $"{Number(result.WholeBodySarWKg)} W/kg");
        }

        yield return ("Peak local SAR", $"{Number(result.PeakLocalSarWKg)} W/kg");
        yield return ("Grid", $"{grid.X.Count} x {grid.Y.Count} x {grid.Z.Count} cells");
        if (summary is { BeforeResampling: { } before, Shard: null })
        {
            yield return ResamplingOutput.Fact(before, summary.Totals);
        }

        (TimeSpan read, TimeSpan compute, TimeSpan write) = summary.Timing;
        yield return ("Time", $"{compute.TotalSeconds:F2} s on {summary.Backend}, {read.TotalSeconds:F2} s reading, {write.TotalSeconds:F2} s writing");
    }

    private void PrintTissues(Printer printer)
    {
        if (summary.Tissues.Count > 0)
        {
            IEnumerable<string> peaks = result.Averages.Select(average => $"{Number(Grams(average.MassKg))} g (W/kg)");
            printer.Table(["tissue", "mass (kg)", "power (W)", "mean (W/kg)", "local (W/kg)", .. peaks], summary.Tissues.Select(Row));
        }

        static string[] Row(TissueFigures tissue)
        {
            double[] figures = [tissue.MassKg, tissue.AbsorbedPowerW, tissue.MeanSarWKg, tissue.PeakLocalSarWKg, .. tissue.PeakSarWKg];
            return [tissue.Name, .. figures.Select(value => Number(value, 5))];
        }
    }

    private void WriteTissues(Utf8JsonWriter json)
    {
        if (summary.Tissues.Count > 0)
        {
            json.WriteObjects("tissues", summary.Tissues, tissue =>
            {
                json.WriteString("name", tissue.Name);
                json.WriteNumber("mass_kg", tissue.MassKg);
                json.WriteNumber("absorbed_power_w", tissue.AbsorbedPowerW);
                json.WriteNumber("mean_sar_w_kg", tissue.MeanSarWKg);
                json.WriteNumber("peak_local_sar_w_kg", tissue.PeakLocalSarWKg);
                json.WriteObjects("averages", result.Averages.Zip(tissue.PeakSarWKg), pair =>
                {
                    json.WriteNumber("mass_g", Grams(pair.First.MassKg));
                    json.WriteNumber("peak_sar_w_kg", pair.Second);
                });
            });
        }
    }

    private void WriteShard(Utf8JsonWriter json)
    {
        if (summary.Shard is { } part)
        {
            json.WriteObject("shard", () =>
            {
                json.WriteNumber("index", part.Shard.Index);
                json.WriteNumber("count", part.Shard.Count);
                json.WriteNumber("first_plane", part.FirstPlane);
                json.WriteNumber("planes", part.EndPlane - part.FirstPlane);
            });
        }
    }

    private void WriteResampling(Utf8JsonWriter json)
    {
        if (summary is { BeforeResampling: { } before, Shard: null })
        {
            ResamplingOutput.Write(json, before, summary.Totals);
        }
    }

    private void WriteAverage(Utf8JsonWriter json, MassAverage average)
    {
        json.WriteNumber("mass_g", Grams(average.MassKg));
        if (average.Peak is { } peak)
        {
            json.WriteNumber("peak_sar_w_kg", peak.AverageWKg);
            json.WriteNumbers("position_mm", summary.PositionMm(peak));
            json.WriteNumber("cube_side_mm", peak.SideM * 1000);
        }

        json.WriteObject("cells", () =>
        {
            json.WriteNumber("valid", average.Cells.Valid);
            json.WriteNumber("used", average.Cells.Used);
            json.WriteNumber("unused", average.Cells.Unused);
        });
    }
}
