using System.Text.Json;
using SarGpu.Cli.Output;

namespace SarGpu.Cli.Batch.Slurm;

/// <summary>What <c>batch --slurm</c> submitted, or in a dry run would submit.</summary>
/// <param name="Steps">Cases and shards.</param>
/// <param name="Tasks">The size of the array that runs them.</param>
/// <param name="Scripts">Those of a dry run.</param>
/// <param name="ArrayJob">Slurm's number of the array.</param>
/// <param name="FinishJob">That of the job which follows it.</param>
internal sealed record SlurmReceipt(int Steps = 0, int Tasks = 0, string[]? Scripts = null, string? ArrayJob = null, string? FinishJob = null)
{
    public void Write(Utf8JsonWriter json) => json.WriteObject("slurm", () =>
    {
        json.WriteNumber("steps", Steps);
        json.WriteNumber("tasks", Tasks);
        foreach ((string key, string? job) in new[] { ("array_job", ArrayJob), ("finish_job", FinishJob) }.Where(entry => entry.Item2 is not null))
        {
            json.WriteString(key, job);
        }

        if (Scripts is not null)
        {
            json.WriteStrings("scripts", Scripts);
        }
    });

    public override string ToString() =>
        Scripts is not null ? string.Join('\n', Scripts)
        : FinishJob is null ? "Nothing to submit: every case is done or in the queue."
        : ArrayJob is null ? $"Submitted job {FinishJob}, which merges and summarises."
        : $"Submitted job {ArrayJob} with {Tasks} task(s) for {Steps} case(s) or shard(s), and job {FinishJob}, which then merges and summarises.";
}
