using System.Runtime.CompilerServices;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.LocalSar;

/// <summary>Σ ρV and Σ ρV·SAR, without any cubes: what resampling should conserve.</summary>
internal readonly record struct BodyTotals(double TissueMassKg, double AbsorbedPowerW)
{
    private const int ChunkCells = 1 << 18;

    public static BodyTotals operator +(BodyTotals a, BodyTotals b) => new(a.TissueMassKg + b.TissueMassKg, a.AbsorbedPowerW + b.AbsorbedPowerW);

    /// <summary>Over the x planes from <paramref name="first"/> up to <paramref name="end"/>. The sum's order does not depend on the threads.</summary>
    public static BodyTotals Of(Scene scene, ISceneDevice backend, int first, int end, Resources resources)
    {
        var planes = new BodyTotals[end - first];
        int boxCells = Math.Min(ChunkCells, scene.Grid.Y.Count * scene.Grid.Z.Count);
        (scene.IsResampled ? backend : backend.Host).Walk(scene, (first, end), boxCells, resources with { Progress = null }, (reader, capacity) =>
        {
            float[] density = new float[capacity], sar = new float[capacity];
            return rows =>
            {
                reader.ReadLocalSar(rows, density, sar);
                planes[rows.X0 - first] += Sum(scene, rows, density, sar);
            };
        });
        return planes.Aggregate(default(BodyTotals), (sum, plane) => sum + plane);
    }

    /// <summary>As fractions: 0.01 is one percent more than before.</summary>
    public (double Mass, double Power) ChangeFrom(BodyTotals before) =>
        ((TissueMassKg / before.TissueMassKg) - 1, AbsorbedPowerW == before.AbsorbedPowerW ? 0 : (AbsorbedPowerW / before.AbsorbedPowerW) - 1);

    /// <summary>A change with its sign. Adding 0 turns a rounded -0 into 0, which would otherwise print with both signs.</summary>
    public static string Percent(double fraction) => $"{Math.Round(100 * fraction, 2) + 0.0:+0.00;-0.00} %";

    /// <summary>A change in words, to follow "Resampling".</summary>
    public string DescribeChange(BodyTotals before)
    {
        (double mass, double power) = ChangeFrom(before);
        return $"changed the mass by {Percent(mass)} and the absorbed power by {Percent(power)}";
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static BodyTotals Sum(Scene scene, Box rows, float[] density, float[] sar)
    {
        double massKg = 0, power = 0;
        double[] edgesM = scene.Grid.Z.EdgesM;
        for (int j = rows.Y0, at = 0; j < rows.Y1; j++)
        {
            double areaM2 = scene.Grid.X.WidthM(rows.X0) * scene.Grid.Y.WidthM(j);
            for (int k = 0; k < rows.Nz; k++, at++)
            {
                double cellKg = density[at] * areaM2 * (edgesM[k + 1] - edgesM[k]);
                massKg += cellKg;
                power += cellKg * sar[at];
            }
        }

        return new BodyTotals(massKg, power * scene.SarUnitWKg);
    }
}
