using SarGpu.Compute.Averaging;
using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Mimo.Matrices;

/// <summary>
/// The matrices of complex fields. The power sum is their trace, which bounds their eigenvalues; the second conservative sum bounds any phases.
/// </summary>
internal sealed class FieldMatrices : VolumeMatrices
{
    // For rounding, here and in the conductivities that the files hold.
    private const double CeilingRoom = 1.02;

    private readonly int[][] bands;
    private bool inspected;

    /// <param name="scene">The sources at their source powers, under the vector sum.</param>
    /// <param name="backend">Where to compute.</param>
    /// <param name="request">The masses and the resources.</param>
    public FieldMatrices(Scene scene, IMatrixDevice backend, AveragingPass request)
        : base(scene, scene.Sources.Count, backend, request)
    {
        if (scene.Sources.FirstOrDefault(source => !source.IsField) is { } bare)
        {
            throw new InputException(
                $"{bare.Name}: it holds SAR alone, and this needs complex fields. "
                + "Export the fields, or give --settings with the drives at which the SAR was taken.");
        }

        bands = [.. scene.Groups.Select(group => group.Sources.Select(source => source.Index).ToArray())];
        SourceNames = [.. scene.Sources.Select(source => source.Name)];
        FrequenciesHz = [.. scene.Groups.Select(group => group.Sources.Max(source => source.Stored.FrequencyHz)).OfType<double>()];
        Warnings.AddRange(scene.Warnings.Union(DriveChecks.AssumedPower(scene.Volumes, scene.Drive)));
    }

    // The power rule gives each source its own conductivity. Across grids that is not quite the one that the other sums use.
    private bool IsOnOneGrid => Scene.Sources.All(source => source.Grid == Scene.Sources[0].Grid);

    public override SitePeak[] Average(Drive drive) => Peaks(drive, MassesKg, ceiling: null);

    /// <summary>For each mass, at its own powers, the peak under each of some rules that ignore the phases.</summary>
    public double[][] SumsWKg(IReadOnlyList<double[]> powersW, Combine[] rules)
    {
        // In every cell, the first conservative sum at the larger powers bounds all of them.
        SarCeiling? ceiling = null;
        if (IsOnOneGrid)
        {
            double[] mostW = [.. Enumerable.Range(0, Sources).Select(k => CeilingRoom * powersW.Max(powerW => powerW[k]))];
            Peaks(new Drive { Rule = Combine.Fcs, PowerW = mostW }, [MassesKg.Min()], ceiling = new SarCeiling());
        }

        // With fixed powers the masses share their drive, and so each pass.
        double[][] sumsWKg = [.. MassesKg.Select(_ => new double[rules.Length])];
        foreach (var alike in Enumerable.Range(0, MassesKg.Count).GroupBy(massIndex => string.Join(' ', powersW[massIndex])))
        {
            double[] powerW = powersW[alike.First()], massesKg = [.. alike.Select(massIndex => MassesKg[massIndex])];
            foreach ((int at, Combine rule) in rules.Index())
            {
                foreach ((int massIndex, SitePeak peak) in alike.Zip(Peaks(new Drive { Rule = rule, PowerW = powerW }, massesKg, ceiling)))
                {
                    sumsWKg[massIndex][at] = peak.SarWKg;
                }
            }
        }

        return sumsWKg;
    }

    protected override Scene BoundingScene(MatrixQuery query) => Driven(
        query.Drives == DriveSet.EachPower ? new Drive { Rule = Combine.Scs, PowerW = query.PowerW }
        : IsOnOneGrid ? new Drive { Rule = Combine.Power, PowerW = query.PowerW }
        : new Drive { CovarianceW = new Hermitian(Sources).PlusDiagonal(k => query.PowerW[k]).ToArray() });

    protected override ICellMatrices OpenCells(Scene bounding, double[] powerW) => new FieldCells(bounding, Backend.Open(bounding), powerW, bands);

    // The first bounding scene is a sum like any other, so what looks wrong in it looks wrong in the inputs.
    protected override void Inspect(Scene bounding, AverageFigures bounds)
    {
        var summary = new AverageSummary(Backend.Name, Scene.Grid, bounds, DriveTotals.Of(bounding)) { Assumptions = [.. Warnings] };
        Warnings.AddRange(inspected ? [] : summary.Inspected(Scene).Warnings.Skip(summary.Assumptions.Count));
        inspected = true;
    }

    private SitePeak[] Peaks(Drive drive, IReadOnlyList<double> massesKg, SarCeiling? ceiling)
    {
        AveragingPass Narrow(AveragingPass pass) => pass with { MassesKg = massesKg, Ceiling = ceiling, Plans = ceiling is null ? pass.Plans : null };
        return
        [
            .. Average<ICubeSink?>(Driven(drive), () => null, narrow: Narrow).Result.Averages
                .Select(average => new SitePeak(average.Peak!.Value.AverageWKg, CubeSite.Of(average.Peak.Value, Scene.Grid))),
        ];
    }

    private Scene Driven(Drive drive) => Scene.With(drive with { SourcePowerW = Scene.Drive.SourcePowerW });
}
