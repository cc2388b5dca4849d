namespace SarGpu.Kernels.Averaging;

/// <summary>The thresholds of the two-step procedure.</summary>
internal static class CubeRules
{
    /// <summary>A cube holds the target mass to this relative tolerance.</summary>
    public const double MassTolerance = 1e-6;

    /// <summary>A valid cube is at least this much tissue by volume.</summary>
    public const double MinTissueFraction = 0.9;

    /// <summary>A cell is used when more than this part of it lies in a valid cube.</summary>
    public const double CoveredFraction = 0.999;

    /// <summary>The anchor of a centred cube. Anchors 1 to 6 put a face on the cell's low x, high x, low y, ... face.</summary>
    public const int Centred = 0;

    public const int FaceAnchors = 6;
}
