using System.Text;
using System.Text.Json;
using SarGpu.Cli.Batch.Cases;
using SarGpu.Cli.Batch.State;
using SarGpu.Cli.Output;
using SarGpu.Formats.Text;

namespace SarGpu.Cli.Batch;

/// <summary>Writes a batch's JSON and CSV summaries. They hold no times, so the same cases give the same bytes however they were run.</summary>
internal sealed class Summary(BatchFolder folder)
{
    private readonly Standing standing = new();
    private readonly OrderedDictionary<string, int> columns = new() { ["name"] = 0, ["command"] = 1, ["status"] = 2, ["error"] = 3 };
    private readonly List<object?[]> rows = [];

    public Standing Write(IEnumerable<Case> cases)
    {
        BatchFolder.Replace(folder.SummaryJson, stream => Json.Write(stream, json =>
        {
            json.WriteObjects("cases", cases, @case => WriteCase(json, @case, new Ledger(folder).OutcomeOf(@case)));
            standing.WriteCounts(json);
        }));
        BatchFolder.Replace(folder.SummaryCsv, stream =>
        {
            using var text = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true);
            CsvWriter.Write(text, [.. columns.Keys], rows);
        });
        return standing;
    }

    private void WriteCase(Utf8JsonWriter json, Case @case, StepRecord? outcome)
    {
        CaseState state = Standing.StateOf(outcome);
        standing.Add(@case, state, outcome);
        AddRow([@case.Name, @case.Command, Standing.Key(state), outcome?.Error], outcome?.Result);
        json.WriteString("name", @case.Name);
        json.WriteString("command", @case.Command);
        json.WriteStrings("files", @case.Files);
        json.WriteString("status", Standing.Key(state));
        json.WriteOptional("exit_status", outcome?.Status);
        if (outcome?.Result is { } result)
        {
            json.WriteObject("result", () => result.EnumerateObject().Where(key => key.Name != "timing").ToList().ForEach(key => key.WriteTo(json)));
        }
        else if (outcome?.Error is { } error)
        {
            json.WriteString("error", error);
        }

        json.Flush();
    }

    private void AddRow(object?[] row, JsonElement? result)
    {
        int fixedColumns = row.Length;
        foreach ((string column, object value) in result is { } keys ? Headline.Of(keys) : [])
        {
            string name = columns.GetValueOrDefault(column, fixedColumns) < fixedColumns ? $"result_{column}" : column;
            columns.TryAdd(name, columns.Count);
            Array.Resize(ref row, columns.Count);
            row[columns[name]] = value;
        }

        rows.Add(row);
    }
}
