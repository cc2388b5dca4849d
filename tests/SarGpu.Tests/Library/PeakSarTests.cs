using System.Collections.Concurrent;
using System.Numerics;
using System.Text.Json;
using System.Xml.Linq;
using SarGpu.Compute.Model;

namespace SarGpu.Tests.Library;

public sealed class PeakSarTests
{
    private static readonly Grid Block = TestVolumes.Uniform(15, 17, 19, 2);

    [Theory]
    [InlineData(null, PhasorAmplitude.Peak, 13)]
    [InlineData(SumRule.Tvs, PhasorAmplitude.Rms, 26)]
    [InlineData(SumRule.Power, PhasorAmplitude.Peak, 25)]
    [InlineData(SumRule.Scs, PhasorAmplitude.Peak, 49)]
    [InlineData(SumRule.Fcs, PhasorAmplitude.Peak, 49)]
    public void Uniform_fields_add_by_the_rule(SumRule? rule, PhasorAmplitude amplitude, double expectedWKg)
    {
        // With σ/2ρ = 1e-3, fields of 3 and 4 times √1000 that are 120° apart give 9 + 16 − 12 W/kg.
        Complex[] none = new Complex[Block.CellCount];
        Complex[] Uniform(Complex fieldVM) => TestVolumes.Sample(Block, (_, _, _) => fieldVM * Math.Sqrt(1000));
        SarVolume volume = Body().AddField(none, Uniform(3), none, amplitude, Cells(2)).AddField(none, Uniform(2 * Complex.ImaginaryOne), none, amplitude, Cells(2));
        SarResult result = PeakSar.FromArrays(volume, new SarOptions { Combine = rule, PowerW = [1, 4], PhaseDeg = [0, 30] });
        Assert.Equal([1, 10], result.Peaks.Select(peak => peak.MassG));
        Assert.All(result.Peaks, peak => Close.Relative(expectedWKg, peak.SarWKg, 1e-5));
        Close.Relative(0.030 * 0.034 * 0.038 * 1000, result.TissueMassKg, 1e-9);
        Close.Relative(expectedWKg, result.WholeBodySarWKg, 1e-5);
    }

    [Fact]
    public void A_hot_cell_is_found_where_it_is_and_written_out()
    {
        using var scratch = new Scratch();
        float[] sarWKg = TestVolumes.Sample(Block, (x, y, z) => (float)Math.Exp(-double.Hypot(double.Hypot(x - 11, y - 21), z - 15) / 4));
        var fractions = new Fractions();
        SarPeak peak = PeakSar.FromArrays(Body().AddSar(sarWKg), new SarOptions { MassesG = [1], OutputPath = scratch["r.h5"] }, fractions).Peaks[0];
        Assert.Equal(0, Vector3.Distance(new(11, 21, 15), new((float)peak.PositionMm.X, (float)peak.PositionMm.Y, (float)peak.PositionMm.Z)), 1e-4);
        Close.Relative(10, peak.CubeSideMm, 1e-5);
        Close.Relative(peak.SarWKg, PeakSar.FromFiles([scratch["r.h5"]]).Peaks[0].SarWKg, 1e-6);
        Assert.Equal(1, fractions.Max(), 1e-9);
    }

    [Fact]
    public void Files_give_what_the_command_gives()
    {
        JsonElement command = Sargpu.Json("average", Sample.Head, "--power", "0.25", "--phase", "0,90,180,270", "--resolution", "2", "--interpolation", "linear");
        SarResult result = PeakSar.FromFiles(
            [Sample.Head], new SarOptions { PowerW = [0.25], PhaseDeg = [0, 90, 180, 270], ResolutionMm = 2, Interpolation = ResamplingMethod.Linear });
        Close.Relative(command.Number("averages.1.peak_sar_w_kg"), result.Peaks[1].SarWKg, 1e-6);
        Close.Relative(command.Number("absorbed_power_w"), result.AbsorbedPowerW, 1e-6);
        Assert.Equal(command.Texts("warnings"), result.Warnings);
    }

    [Fact]
    public void A_job_cancelled_midway_leaves_no_output()
    {
        using var scratch = new Scratch();
        using var stop = new CancellationTokenSource();
        var options = new SarOptions { ResolutionMm = 0.5, OutputPath = scratch["r.h5"] };
        Assert.ThrowsAny<OperationCanceledException>(() => PeakSar.FromFiles([Sample.Head], options, new Fractions(stop.Cancel), stop.Token));
        Assert.Empty(Directory.GetFiles(scratch.Folder));
    }

    [Fact]
    public void Bad_input_names_its_cause()
    {
        static void Refused(string phrase, Action call) => Assert.Contains(phrase, Assert.Throws<InputException>(call).Message);
        SarVolume good = Body().AddSar(Cells(1));
        Refused("yEdgesMm", () => _ = new SarVolume([0, 1], [1, 0], [0, 1], new float[1]));
        Refused("15 x 17 x 19", () => Body().AddSar(new float[3]));
        Refused("no source", () => PeakSar.FromArrays(Body()));
        Refused("NaN", () => PeakSar.FromArrays(Body().AddSar(Cells(float.NaN))));
        Refused("MassesG", () => PeakSar.FromArrays(good, new SarOptions { MassesG = [] }));
        Refused("PowerW", () => PeakSar.FromArrays(good, new SarOptions { PowerW = [-1] }));
        Refused("gpu", () => PeakSar.FromArrays(good, new SarOptions { Backend = "gpu" }));
        Refused("absent.h5", () => PeakSar.FromFiles(["absent.h5"]));
    }

    [Fact]
    public void The_package_depends_on_all_that_its_assemblies_do()
    {
        static IEnumerable<string> Includes(string project, string kind) =>
            XElement.Load(project).Descendants(kind).Select(item => item.Attribute("Include").Value);
        string folder = Path.Combine(Needs.RepositoryRoot, "src", "SarGpu"), own = Path.Combine(folder, "SarGpu.csproj");
        Assert.Equal(
            Includes(own, "ProjectReference").SelectMany(project => Includes(Path.Combine(folder, project), "PackageReference")).Distinct().Order(),
            Includes(own, "PackageReference").Order());
    }

    private static float[] Cells(float value) => TestVolumes.Sample(Block, (_, _, _) => value);

    private static SarVolume Body()
    {
        static double[] Mm(Axis axis) => Array.ConvertAll(axis.EdgesM, edgeM => edgeM * 1000);
        return new SarVolume(Mm(Block.X), Mm(Block.Y), Mm(Block.Z), Cells(1000));
    }

    private sealed class Fractions(Action whenTold = null) : ConcurrentQueue<double>, IProgress<double>
    {
        public void Report(double value)
        {
            Enqueue(value);
            whenTold?.Invoke();
        }
    }
}
