using System.Numerics;
using SarGpu.Compute.Backends.Cpu;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scans;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Multiband;

/// <summary>
/// Makes one band of antennas that send one signal (IEC TR 62630). Scans with components on one grid are summed point by point, which gives the scan
/// that a probe would have read; whatever those leave open comes from <see cref="ConservativeSum"/>.
/// </summary>
internal sealed class CorrelatedAntennas
{
    private readonly IReadOnlyList<Antenna> antennas;

    public CorrelatedAntennas(AntennaGroup group)
    {
        antennas = group.Antennas;
        Rule = group.Rule ?? (Supports(Combine.Tvs) ? Combine.Tvs : Supports(Combine.Scs) ? Combine.Scs : Combine.Fcs);
    }

    public Combine Rule { get; }

    /// <summary>The kinds of scan that <see cref="Rule"/> cannot take, and that go by the first conservative sum.</summary>
    public IEnumerable<string> KindsLeftToFcs => Kinds()
        .Where(kind => Rule != Combine.Fcs && kind.Scans.All(scan => scan is not null) && !Suits(kind.Scans, Rule)).Select(kind => kind.Name).Distinct();

    public bool Supports(Combine rule) => rule == Combine.Fcs || Kinds().Any(kind => Suits(kind.Scans, rule));

    public BandModel Model(Liquid? liquid)
    {
        BandModel conservative = ConservativeSum.Of(
            [.. antennas.Select(antenna => BandModel.Of(antenna.Measurement.Scaled(antenna.PowerRatio), liquid))]);
        if (Rule == Combine.Fcs)
        {
            return conservative;
        }

        Scan?[] sums = [.. Kinds().Select(kind => Suits(kind.Scans, Rule) ? Sum(kind.Scans!) : null)];
        var summed = new Measurement { Area = sums[0], Volume = sums[1], Zooms = sums.Skip(2).Contains(null) ? [] : [.. sums[2..]!] };
        return BandModel.Of(summed, liquid).Or(conservative);
    }

    private static bool Suits(Scan?[] scans, Combine rule) =>
        scans.All(scan => scan is { Components: not null } && (scan.HasPhases || rule == Combine.Scs) && scan.SharesGridWith(scans[0]!));

    /// <summary>Each antenna's scan of one kind: the area, the volume, then each zoom.</summary>
    private IEnumerable<(string Name, Scan?[] Scans)> Kinds()
    {
        Measurement[] all = [.. antennas.Select(antenna => antenna.Measurement)];
        yield return ("area", Array.ConvertAll(all, one => one.Area));
        yield return ("volume", Array.ConvertAll(all, one => one.Volume));
        for (int i = 0; i < all.Max(one => one.Zooms.Count); i++)
        {
            yield return ("zoom", Array.ConvertAll(all, one => one.Zooms.ElementAtOrDefault(i)));
        }
    }

    /// <summary>Sums on the engine's own stage. Each reading stands as a cell, and with σ = ρ a cell's SAR is Σ|E_w|².</summary>
    private Scan Sum(Scan[] scans)
    {
        Scan first = scans[0];
        static Axis Cells(double[] lines) => Axis.Uniform(0, 1e-3, lines.Length);
        var grid = new Grid(Cells(first.XMm), Cells(first.YMm), Cells(first.DepthsMm));
        var material = new ConstantArray((float)SurfaceCube.LiquidDensityKgM3);
        ICellArray Phasors(Complex[] field) => new MemoryArray(grid, field.SelectMany(e => new[] { (float)e.Real, (float)e.Imaginary }).ToArray(), 2);
        Source SourceOf(Scan scan) => new FieldSource(Array.ConvertAll(scan.Components!, Phasors), Amplitude.Rms, material);

        var drive = new Drive
        {
            Rule = Rule,
            PowerW = [.. antennas.Select(antenna => antenna.PowerRatio)],
            PhaseDeg = [.. antennas.Select(antenna => antenna.PhaseDeg)],
        };
        var scene = Scene.Create([new Volume(first.Name, grid, material, Array.ConvertAll(scans, SourceOf))], drive);
        float[] density = new float[grid.CellCount], sar = new float[grid.CellCount];
        using var backend = new CpuBackend();
        using ISceneReader reader = backend.Open(scene);
        reader.ReadLocalSar(grid.Bounds, density, sar);
        string name = string.Join(" with ", scans.Select(scan => scan.Name));
        return new Scan(name, first.XMm, first.YMm, first.DepthsMm, Array.ConvertAll(sar, value => value * scene.SarUnitWKg));
    }
}
