using SarGpu.Compute.Model;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>What a survey finds: where the tissue is, how heavy it is, and what it absorbs if SAR was read.</summary>
internal readonly record struct BodyExtent(Box Tissue, double MassKg, float MinDensityKgM3, float MaxDensityKgM3)
{
    /// <summary>Lung, foam and cells that are partly air are lighter than this; fat is not.</summary>
    public const float LightKgM3 = 850;

    public static BodyExtent Empty => new(default, 0, float.PositiveInfinity, 0);

    /// <summary>The mass that the light cells lack, to be <see cref="LightKgM3"/>.</summary>
    public double DeficitKg { get; init; }

    /// <summary>Σ SAR ρ V, with SAR as back ends hold it.</summary>
    public double Power { get; init; }

    public float PeakLocalSar { get; init; }

    /// <summary>
    /// No tissue of this mass has a lower mean density. For M ≥ ρ V − D with ρ = <see cref="LightKgM3"/> and the
    /// deficit D, so a few light cells hardly count.
    /// </summary>
    public double LightestMeanKgM3(double massKg) => Math.Max(MinDensityKgM3, LightKgM3 * massKg / (massKg + (1.001 * DeficitKg)));

    /// <summary>Whether it is dense, and fills its box about as a head does and as fingers do not.</summary>
    public bool IsCompact(Grid grid, double massKg)
    {
        const double LeastBoxKgM3 = 450, LeastCubeKgM3 = 800;
        double boxM3 = (grid.X.EdgesM[Tissue.X1] - grid.X.EdgesM[Tissue.X0])
            * (grid.Y.EdgesM[Tissue.Y1] - grid.Y.EdgesM[Tissue.Y0])
            * (grid.Z.EdgesM[Tissue.Z1] - grid.Z.EdgesM[Tissue.Z0]);
        return MassKg > LeastBoxKgM3 * boxM3 && LightestMeanKgM3(massKg) > LeastCubeKgM3;
    }

    public BodyExtent Union(in BodyExtent other) => new()
    {
        Tissue = Tissue.Union(other.Tissue),
        MassKg = MassKg + other.MassKg,
        MinDensityKgM3 = Math.Min(MinDensityKgM3, other.MinDensityKgM3),
        MaxDensityKgM3 = Math.Max(MaxDensityKgM3, other.MaxDensityKgM3),
        DeficitKg = DeficitKg + other.DeficitKg,
        Power = Power + other.Power,
        PeakLocalSar = Math.Max(PeakLocalSar, other.PeakLocalSar),
    };
}
