using SarGpu.Compute.Scans;

namespace SarGpu.Compute.Multiband;

/// <summary>The fine maps of one condition, so that a band is interpolated once however many combinations of channels it is in.</summary>
internal sealed class MapCache
{
    private readonly Dictionary<Key, SarMap> known = [];

    public SarMap Plane(IDistribution area, Region region) => Get(new Key(area, region, 0), () => area.Plane(Raster.Over(region), 0));

    public SarMap DepthMean(IDistribution band, Region region, double massKg) =>
        Get(new Key(band, region, massKg), () => CubeSearch.DepthMean(band, region, massKg));

    private SarMap Get(Key key, Func<SarMap> make) => known.TryGetValue(key, out SarMap? map) ? map : known[key] = make();

    private sealed record Key(IDistribution Distribution, Region Region, double MassKg);
}
