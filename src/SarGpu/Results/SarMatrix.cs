using System.Numerics;
using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Matrices;

namespace SarGpu;

/// <summary>The matrix Q of one cube or observation point: a drive a in √W gives it the SAR aᴴQa.</summary>
public sealed class SarMatrix
{
    private readonly Hermitian q;
    private readonly CubeSite site;

    internal SarMatrix(Hermitian q, CubeSite site)
    {
        this.q = q;
        this.site = site;
    }

    /// <summary>The centre of the cell that the cube belongs to, in millimetres.</summary>
    public IReadOnlyList<double> PositionMm => site.PositionMm;

    /// <summary>The cube's lowest corner, in millimetres.</summary>
    public IReadOnlyList<double> CubeMinMm => [1000 * site.CornerM.X, 1000 * site.CornerM.Y, 1000 * site.CornerM.Z];

    /// <summary>The cube's side, in millimetres.</summary>
    public double CubeSideMm => 1000 * site.SideM;

    /// <summary>Copies the entries.</summary>
    /// <returns>Q in W/kg per W, with a row and a column for each source.</returns>
    public Complex[,] ToArray() => q.ToArray();
}
