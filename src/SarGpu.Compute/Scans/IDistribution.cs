namespace SarGpu.Compute.Scans;

/// <summary>SAR in the liquid of a flat phantom, known between the readings and up to the surface.</summary>
internal interface IDistribution
{
    /// <summary>What messages call it.</summary>
    string Name { get; }

    /// <summary>Where it is known. A point outside gets the value of the nearest edge.</summary>
    Region Region { get; }

    /// <summary>How deep it is known.</summary>
    double DepthMm { get; }

    SarMap Plane(Raster raster, double depthMm);
}
