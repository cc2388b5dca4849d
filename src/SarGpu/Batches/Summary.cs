using System.Text.Json;
using SarGpu.Batches.Cases;
using SarGpu.Batches.State;
using SarGpu.Formats.Text;

namespace SarGpu.Batches;

/// <summary>
/// Writes a batch's JSON and CSV summaries from its records, a case at a time. They hold no times, so the same cases give
/// the same bytes however they were run.
/// </summary>
internal sealed class Summary(BatchFolder folder)
{
    private readonly CaseCensus census = new();
    private readonly OrderedDictionary<string, int> columns = new() { ["name"] = 0, ["command"] = 1, ["status"] = 2, ["error"] = 3 };
    private readonly List<object?[]> rows = [];

    public CaseCensus Write(IEnumerable<Case> cases)
    {
        BatchFolder.ReplaceText(folder.SummaryJson, text => AsciiJson.Write(text, json =>
        {
            json.WriteStartObject();
            json.WriteNumber("schema", 1);
            json.WriteStartArray("cases");
            foreach (Case @case in cases)
            {
                WriteCase(json, @case, new Ledger(folder).OutcomeOf(@case));
            }

            json.WriteEndArray();
            json.WritePropertyName("counts");
            JsonSerializer.Serialize(json, census.Counts, ResultJson.Default.BatchCounts);
            json.WriteEndObject();
        }));
        BatchFolder.ReplaceText(folder.SummaryCsv, text => CsvWriter.Write(text, [.. columns.Keys], rows));
        return census;
    }

    private void WriteCase(Utf8JsonWriter json, Case @case, StepRecord? outcome)
    {
        CaseState state = CaseCensus.StateOf(outcome);
        census.Add(@case, state, outcome);
        AddRow([@case.Name, @case.Command, BatchCounts.NameOf(state), outcome?.Error], outcome?.Result);

        json.WriteStartObject();
        json.WriteString("name", @case.Name);
        json.WriteString("command", @case.Command);
        json.WriteStartArray("files");
        Array.ForEach(@case.Files, json.WriteStringValue);
        json.WriteEndArray();
        json.WriteString("status", BatchCounts.NameOf(state));
        if (outcome is not null)
        {
            WriteOutcome(json, outcome);
        }

        json.WriteEndObject();
    }

    private static void WriteOutcome(Utf8JsonWriter json, StepRecord outcome)
    {
        json.WriteNumber("exit_status", outcome.Status);
        if (outcome.Result is { } result)
        {
            json.WriteStartObject("result");
            foreach (JsonProperty key in result.EnumerateObject().Where(key => !SummaryColumns.IsAboutTheRun(key.Name)))
            {
                key.WriteTo(json);
            }

            json.WriteEndObject();
        }

        if (outcome.Error is { } error)
        {
            json.WriteString("error", error);
        }
    }

    private void AddRow(object?[] row, JsonElement? result)
    {
        int fixedColumns = row.Length;
        foreach ((string column, object value) in result is { } keys ? SummaryColumns.Of(keys) : [])
        {
            string name = columns.GetValueOrDefault(column, fixedColumns) < fixedColumns ? $"result_{column}" : column;
            columns.TryAdd(name, columns.Count);
            Array.Resize(ref row, columns.Count);
            row[columns[name]] = value;
        }

        rows.Add(row);
    }
}
