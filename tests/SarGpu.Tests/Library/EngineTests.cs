using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace SarGpu.Tests.Library;

public sealed class EngineTests : IDisposable
{
    private static readonly AverageRequest Quarter = new() { PowerW = [0.25], PhaseDeg = [0, 90, 180, 270] };

    private readonly Engine engine = new(new() { Backend = "cpu" });
    private readonly Scratch scratch = new();

    public void Dispose()
    {
        engine.Dispose();
        scratch.Dispose();
    }

    [Fact]
    public void A_second_drive_uses_the_cubes_of_the_first()
    {
        using Model head = engine.Open([Sample.Head]);

        head.Average();
        AverageResult second = head.Average(Quarter);

        Assert.Equal(1, head.Plans.Hits);
        Close.Relative(4.243851, second.Averages[1].PeakSarWKg.Value, 1e-4);
    }

    [Fact]
    public void The_json_of_a_result_is_what_the_command_prints()
    {
        static string Timeless(string json)
        {
            JsonObject keys = JsonNode.Parse(json).AsObject();
            Assert.True(keys.Remove("timing"));
            return keys.ToJsonString();
        }

        using Model head = engine.Open([Sample.Head]);
        WorstCaseResult worst = head.WorstCase(new() { TotalPowerW = 0.1, MassesG = [10], Limit = new() { Regulation = Regulation.Icnirp } });

        Outcome run = Sargpu.Run("worst-case", Sample.Head, "--total-power", "0.1", "--mass", "10", "--limit", "icnirp", "--backend", "cpu", "--json");
        Assert.Equal(Timeless(run.Out), Timeless(worst.ToJson()));
        Assert.Equal(run.Status, worst.ExitStatus);
    }

    [Fact]
    public void A_cancelled_study_leaves_the_model_usable()
    {
        using Model head = engine.Open([Sample.Head]);
        using var stop = new CancellationTokenSource();
        var beams = new SweepRequest { Beams = [new("quarter", [0.25, 0.25, 0.25, 0.25], [0, 90, 180, 270])], MassesG = [10] };

        Assert.ThrowsAny<OperationCanceledException>(() => head.Sweep(beams, new OnProgress(stop.Cancel), stop.Token));

        Close.Relative(4.243851, head.Sweep(beams).Excitations[0].Averages[0].PeakSarWKg, 1e-4);
        Close.Relative(4.243851, head.Sweep(beams).Excitations[0].Averages[0].PeakSarWKg, 1e-4);
    }

    [Fact]
    public void A_request_is_held_to_the_rules_of_the_options()
    {
        using Model head = engine.Open([Sample.Head]);
        void Refused(string phrase, Action run) => Assert.Contains(phrase, Assert.Throws<InputException>(run).Message);

        Refused("--resolution: -1 must be greater than 0", () => head.Average(new() { ResolutionMm = -1 }));
        Refused("--phase: 'NaN' is not a number", () => head.Average(new() { PhaseDeg = [double.NaN] }));
        Refused("--combine: '7'", () => head.Average(new() { Combine = (SumRule)7 }));
        Refused("--output is required", () => head.Convert(new()));
        Refused("3 powers", () => head.Sweep(new() { Beams = [new("short", [1, 1, 1], [0, 0, 0])] }));
        Refused("SarGpu.Reports", () => head.Average(new() { Report = new() { PagePath = scratch["page.html"] } }));
        Refused("no job on a model", () => head.Run(new ScanRequest()));
        Refused("--backend: 'gpu'", () => new Engine(new() { Backend = "gpu" }).Dispose());
        Refused("absent.h5", () => engine.Open([scratch["absent.h5"]]));
        Assert.Empty(Directory.GetFiles(scratch[""]));
    }

    [Fact]
    public void Every_option_goes_from_a_job_to_text_and_back()
    {
        Setting[] settings =
        [
            new("--output", "o.h5"), new("--margin", "2.5"), new("--mass", "0.7,10"), new("--interpolation", "cubic"), new("--allow-partial", null),
            new("--exclude", "Ear,Eye"), new("--memory", "1536K"), new("--threads", "3"),
        ];
        Setting[] cubes = [new("--output", "o.h5"), new("--cube", "1,-2,3.5"), new("--cube", "0,0,1E-07")];
        Setting[] shard = [new("--limit", "fcc"), new("--body-mass", "model"), new("--shard", "1/4")];

        Assert.Equivalent(settings, JobKind.Named("matrices").Parse(["a.h5"], settings).Settings(), strict: true);
        Assert.Equal(cubes, JobKind.Named("matrices").Parse(["a.h5"], cubes).Settings());
        Assert.Equal(shard, JobKind.Named("average").Parse(["a.h5"], shard).Settings());
    }

    [Fact]
    public void A_batch_runs_a_typed_request_in_any_culture()
    {
        CultureInfo callers = CultureInfo.CurrentCulture;
        var comma = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        comma.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = comma;
        try
        {
            BatchResult batch = engine.Batch([Sample.Head], new() { Folder = scratch["results"], Template = new Job(Quarter, []), Shards = 2 });

            Assert.Equal((1, 3), (batch.Counts.Done, batch.Computed.Value));
            JsonElement summary = JsonElement.Parse(File.ReadAllText(batch.Summaries[1]));
            Close.Relative(4.243851, summary.Number("cases.0.result.averages.1.peak_sar_w_kg"), 1e-4);
        }
        finally
        {
            CultureInfo.CurrentCulture = callers;
        }
    }

    private sealed class OnProgress(Action act) : IProgress<double>
    {
        public void Report(double value) => act();
    }
}
