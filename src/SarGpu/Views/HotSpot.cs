using SarGpu.Compute.Mimo.Matrices;

namespace SarGpu.Views;

/// <summary>The cube with the largest average of one mass.</summary>
/// <param name="MassKg">Its mass.</param>
/// <param name="SarWKg">Its average.</param>
/// <param name="PositionM">The centre of the cell that it belongs to.</param>
/// <param name="CornerM">Its lowest corner.</param>
/// <param name="SideM">Its side.</param>
internal sealed record HotSpot(double MassKg, double SarWKg, double[] PositionM, double[] CornerM, double SideM)
{
    public string PositionMm => Words.Position(PositionM.Select(positionM => positionM * 1000));

    /// <summary>False for the cube of a cell at the surface, which stands on one of the cell's faces.</summary>
    public bool IsCentred => PositionM.Zip(CornerM).All(axis => Math.Abs(axis.First - axis.Second - (SideM / 2)) < 1e-6 * SideM);

    public double CentreM(int axis) => CornerM[axis] + (SideM / 2);

    public static HotSpot Of(double massKg, SitePeak peak)
    {
        (var at, var corner, double sideM) = peak.Site;
        return new HotSpot(massKg, peak.SarWKg, [at.X, at.Y, at.Z], [corner.X, corner.Y, corner.Z], sideM);
    }
}
