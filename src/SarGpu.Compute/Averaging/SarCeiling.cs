using SarGpu.Compute.Averaging.Coarse;
using SarGpu.Compute.Averaging.Sweeping;

namespace SarGpu.Compute.Averaging;

/// <summary>
/// Lets several passes for peaks alone share one reading of the whole body. The first pass leaves its survey here.
/// The later ones must have the same body and nowhere a higher local SAR. They read only where a peak can lie, and their totals are NaN.
/// </summary>
internal sealed class SarCeiling
{
    /// <summary>Null until a pass has surveyed. The unit is that of the survey's SAR.</summary>
    public (CoarseBody Coarse, BodyExtent Body, double UnitWKg)? Survey { get; set; }
}
