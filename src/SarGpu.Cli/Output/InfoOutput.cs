using System.Text.Json;
using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Model;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Volumes;
using static SarGpu.Cli.Output.Printer;

namespace SarGpu.Cli.Output;

/// <summary>The result of <c>info</c>. A file without a density has no census.</summary>
internal sealed class InfoOutput(IReadOnlyList<(VolumeFile File, BodyCensus? Body)> files, IReadOnlyList<Warning> readerWarnings)
{
    public IReadOnlyList<Warning> Warnings { get; } =
        [.. readerWarnings, .. files.SelectMany(entry => (entry.Body?.Warnings ?? []).Select(warning => warning.About(entry.File.Volume.Name)))];

    public void Write(Utf8JsonWriter json)
    {
        json.WriteObjects("files", files, entry =>
        {
            Volume volume = entry.File.Volume;
            json.WriteString("path", volume.Name);
            json.WriteString("format", entry.File.Format);
            WriteGrid(json, volume.Grid);
            json.WriteObjects("sources", volume.Sources, source => WriteSource(json, source));
            WriteBody(json, entry.Body);
            json.WriteObjects("assumptions", entry.File.Assumptions, assumption =>
            {
                json.WriteString("topic", assumption.Topic);
                json.WriteString("value", assumption.Value);
                json.WriteString("from", assumption.OriginText);
            });
        });
        json.WriteWarnings(Warnings);
    }

    public void Print(Printer printer)
    {
        foreach ((VolumeFile file, BodyCensus? body) in files)
        {
            if (file != files[0].File)
            {
                printer.Line();
            }

            printer.Facts(Facts(file.Volume, body));
            printer.Table(["assumption", "value", "from"], file.Assumptions.Select(fact => new[] { fact.Topic, fact.Value, fact.OriginText }));
            if (body is { Tissues.Count: > 0 })
            {
                printer.Table(["tissue", "mass (kg)"], body.Tissues.Select(tissue => new[] { tissue.Name, Number(tissue.MassKg) }));
            }
        }
    }

    private static IEnumerable<(string, string)> Facts(Volume volume, BodyCensus? body)
    {
        Grid grid = volume.Grid;
        yield return ("File", volume.Name);
        yield return ("Grid", $"{grid.X.Count} x {grid.Y.Count} x {grid.Z.Count} cells");
        for (int axis = 0; axis < 3; axis++)
        {
            (string least, string most) = (Number(grid[axis].MinWidthM * 1e3, 4), Number(grid[axis].MaxWidthM * 1e3, 4));
            string extent = $"{Position(grid[axis].EdgesM[0] * 1e3)} to {Position(grid[axis].EdgesM[^1] * 1e3)} mm";
            yield return ($"Extent in {Axes.Names[axis]}", $"{extent}, in cells of {(least == most ? least : $"{least} to {most}")} mm");
        }

        yield return ("Sources", volume.Sources.Count == 0 ? "none: it can serve as --materials" : Count(volume.Sources.Count));
        yield return ("Tissue", body is null
            ? "not known: give --density or --materials"
            : $"{Number(body.TissueMassKg)} kg in {Count(body.TissueCells)} cells, {Number(body.MinDensityKgM3)} to {Number(body.MaxDensityKgM3)} kg/m³");
    }

    private static void WriteGrid(Utf8JsonWriter json, Grid grid) => json.WriteObject("grid", () =>
    {
        Axis[] axes = [grid.X, grid.Y, grid.Z];
        json.WriteNumbers("shape", axes.Select(axis => (double)axis.Count));
        json.WriteNumbers("min_mm", axes.Select(axis => axis.EdgesM[0] * 1e3));
        json.WriteNumbers("max_mm", axes.Select(axis => axis.EdgesM[^1] * 1e3));
        json.WriteNumbers("min_cell_mm", axes.Select(axis => axis.MinWidthM * 1e3));
        json.WriteNumbers("max_cell_mm", axes.Select(axis => axis.MaxWidthM * 1e3));
    });

    private static void WriteSource(Utf8JsonWriter json, Source source)
    {
        json.WriteString("quantity", source is FieldSource ? "e_field" : "sar");
        if (source is FieldSource field)
        {
            json.WriteString("amplitude", field.Amplitude == Amplitude.Peak ? "peak" : "rms");
        }

        json.WriteOptional("frequency_hz", source.FrequencyHz);
        json.WriteOptional("source_power_w", source.SourcePowerW);
    }

    private static void WriteBody(Utf8JsonWriter json, BodyCensus? body)
    {
        if (body is null)
        {
            return;
        }

        json.WriteNumber("tissue_cells", body.TissueCells);
        json.WriteNumber("tissue_mass_kg", body.TissueMassKg);
        json.WriteNumber("min_density_kg_m3", body.MinDensityKgM3);
        json.WriteNumber("max_density_kg_m3", body.MaxDensityKgM3);
        if (body.Tissues.Count > 0)
        {
            json.WriteObjects("tissues", body.Tissues, tissue =>
            {
                json.WriteString("name", tissue.Name);
                json.WriteNumber("mass_kg", tissue.MassKg);
            });
        }
    }
}
