using System.Text.Json;
using SarGpu.Compute.Backends;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Volumes;

namespace SarGpu.Tests.Summing;

/// <summary>Sums of real openEMS output, against figures computed outside this project.</summary>
public class SolverSumTests
{
    private static readonly double[] SourcePowerW = [1.63217e-26, 1.63231e-26, 9.95857e-27, 9.95857e-27];

    private static string Shared(string name) => Needs.Shared($"data/openems-head/{name}");

    private static (double PowerW, double[] SarWKg) Sum(IBackend backend, Drive drive, params string[] names)
    {
        using var files = VolumeFiles.Open([.. names.Select(name => Shared($"{name}.h5"))], new ReaderOptions());
        var scene = Scene.Create(files.Volumes, drive);
        return (BodyTotals.Of(scene, backend, 0, scene.Grid.X.Count, new Resources()).AbsorbedPowerW, backend.ReadAll(scene).SarWKg);
    }

    private static void AssertFigures(JsonElement expected, (double PowerW, double[] SarWKg) actual)
    {
        Close.Relative(expected.Number("absorbed_power_w"), actual.PowerW, 1e-5, "absorbed power");
        Close.Relative(expected.Number("peak_local_sar_w_kg"), actual.SarWKg.Max(), 1e-5, "local peak");
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void The_four_sums_and_the_two_bands_have_the_expected_power_and_local_peak(string backendName)
    {
        using IBackend backend = TestBackends.Open(backendName);
        var expected = JsonElement.Parse(File.ReadAllText(Shared("expected.json")));
        foreach (Combine rule in Enum.GetValues<Combine>())
        {
            var drive = new Drive { Rule = rule, SourcePowerW = SourcePowerW, PowerW = [0.25], PhaseDeg = [0, 90, 180, 270] };
            AssertFigures(
                expected.GetProperty("ports 1-4 at 0.25 W each, phases 0,90,180,270").GetProperty(rule.ToString().ToLowerInvariant()),
                Sum(backend, drive, "port1", "port2", "port3", "port4"));
        }

        AssertFigures(
            expected.GetProperty("port1 at 0.2 W with port3_2450 at 0.1 W"),
            Sum(backend, new Drive { SourcePowerW = [SourcePowerW[0], 9.98475e-27], PowerW = [0.2, 0.1] }, "port1", "port3_2450"));
    }

    [SkippableTheory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void The_vector_sum_is_what_the_solver_gives_with_both_ports_driven(string backendName)
    {
        using IBackend backend = TestBackends.Open(backendName);
        double[] together = Sum(backend, new Drive(), "ports12_together").SarWKg;
        double Difference(double phaseDeg) =>
            Sum(backend, new Drive { PowerW = [1, 0.49], PhaseDeg = [0, phaseDeg] }, "port1", "port2")
                .SarWKg.Zip(together, (a, b) => Math.Abs(a - b)).Max() / together.Max();

        Assert.InRange(Difference(-90.037), 0, 1e-4);
        Assert.InRange(Difference(90.037), 0.1, 10);
    }
}
