using SarGpu.Compute.Mimo.Studies;
using SarGpu.Compute.Multiband;
using SarGpu.Compute.Scans;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Volumes;

namespace SarGpu.Views;

/// <summary>All that a report shows beside its result. The engine computes it, so that a report only draws.</summary>
/// <param name="Backend">Where it was computed, with the hardware.</param>
internal sealed record ReportContent(string Backend)
{
    /// <summary>For its description alone; null for stored matrices and scans.</summary>
    public Scene? Scene { get; init; }

    public IReadOnlyList<VolumeFile> Files { get; init; } = [];

    public Study? Study { get; init; }

    public IReadOnlyList<MapView> Maps { get; init; } = [];

    /// <summary>The decay with depth of each band or scan that has one, and its place among the bands.</summary>
    public IReadOnlyList<(string Name, int Place, DepthProfile Profile)> Decays { get; init; } = [];

    /// <summary>For each mass of a worst case, the power, scs and fcs sums at its powers. Empty without fields.</summary>
    public IReadOnlyList<NamedSum[]> Sums { get; init; } = [];
}
