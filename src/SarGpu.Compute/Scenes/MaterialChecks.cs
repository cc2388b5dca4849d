using System.Runtime.CompilerServices;
using SarGpu.Compute.Model;
using static System.FormattableString;

namespace SarGpu.Compute.Scenes;

/// <summary>Looks among some cells of a volume for what cannot be a body: metal, plastic or air with a mass, and tonnes of tissue.</summary>
internal sealed class MaterialChecks
{
    private const double HeaviestBodyKg = 1000;

    /// <summary>A neighbour with less of the largest SAR than this may be a tail that was rounded to 0.</summary>
    private const float LeastSarShare = 1e-4f;

    private readonly Volume volume;
    private readonly ICellArray density;
    private readonly ICellArray? conductivity;
    private readonly ICellArray? sar;
    private readonly float leastSM;
    private float[] densities = [], others = [], before = [], sarBefore = [];
    private Box boxBefore;
    private Finding? dense, conductive, lossless;
    private double massKg;
    private long cells;
    private float largestSar;

    /// <param name="volume">One with a density. Its first source speaks for all.</param>
    /// <param name="pieces">The cells to read, each piece within one x plane.</param>
    public MaterialChecks(Volume volume, IEnumerable<Box> pieces)
    {
        Source? source = volume.Sources.Count > 0 ? volume.Sources[0] : null;
        this.volume = volume;
        density = volume.Density!;
        conductivity = (source as FieldSource)?.Conductivity;
        sar = density is ConstantArray ? null : (source as SarSource)?.Sar;
        leastSM = Background.LeastConductiveTissueSM(source?.FrequencyHz);
        foreach (Box piece in pieces)
        {
            Read(piece);
        }
    }

    /// <summary>Metal, plastic and air.</summary>
    public List<Warning> ForeignCells()
    {
        List<Warning> warnings = [];
        if (dense is not null)
        {
            warnings.Add(TooDense(dense.Value, $", as in {dense.Place}").About(volume.Name));
        }
        else if (conductive is not null)
        {
            warnings.Add(Metal(Invariant($"a conductivity of {conductive.Value:G3} S/m, as in {conductive.Place}")).About(volume.Name));
        }

        if (lossless is not null && (sar is null || lossless.Value > LeastSarShare * largestSar))
        {
            string what = sar is null ? Invariant($"a conductivity of {lossless.Value:G3} S/m") : "no SAR beside tissue that has some";
            warnings.Add(new Warning(
                WarningCode.LosslessCountedAsTissue,
                $"{volume.Name}: some cells have a mass and {what}, as {lossless.Place}. Plastic or air there counts as tissue " +
                    "and lowers the averages. --background lossless leaves such cells out."));
        }

        return warnings;
    }

    /// <summary>Null unless the cells that were read, taken as typical, make a body heavier than any.</summary>
    public Warning? Weight()
    {
        double wholeKg = massKg * volume.Grid.CellCount / cells;
        if (!(wholeKg > HeaviestBodyKg) || dense is not null)
        {
            return null;
        }

        string size = Invariant($"{volume.Grid.X.LengthM:G3} x {volume.Grid.Y.LengthM:G3} x {volume.Grid.Z.LengthM:G3} m");
        return new Warning(
            WarningCode.BodyTooHeavy,
            Invariant($"{volume.Name}: the body weighs about {wholeKg / 1000:G2} tonnes, in a grid of {size}. ") +
                "Check --length-unit and --cell-size, and that air is background.");
    }

    /// <param name="densityKgM3">One that no tissue has.</param>
    /// <param name="place">Where, after a comma; or empty.</param>
    public static Warning TooDense(double densityKgM3, string place) =>
        Metal(Invariant($"a density of {densityKgM3:G5} kg/m³{place}"));

    private static Warning Metal(string evidence) => new(
        WarningCode.MetalCountedAsTissue,
        $"No tissue has {evidence}. Metal counts as tissue here, with its mass and its losses. " +
            "--background metal leaves such cells out.");

    private void Read(Box box)
    {
        Span<float> rho = density.ReadInto(box, ref densities);
        Span<float> other = (conductivity ?? sar) is { } array ? array.ReadInto(box, ref others) : default;
        cells += box.CellCount;
        Weigh(box, rho);
        if (conductivity is not null)
        {
            CheckConductivity(box, rho, other);
        }
        else if (sar is not null)
        {
            CheckSar(box, rho, other);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Weigh(Box box, ReadOnlySpan<float> rho)
    {
        Grid grid = volume.Grid;
        double[] zEdgesM = grid.Z.EdgesM;
        double unit = density.Unit;
        float densest = (float)(Background.DensestTissueKgM3 / unit);
        for (int j = box.Y0, at = 0; j < box.Y1; j++)
        {
            double row = 0;
            for (int k = box.Z0; k < box.Z1; k++, at++)
            {
                if (rho[at] > 0)
                {
                    row += rho[at] * (zEdgesM[k + 1] - zEdgesM[k]);
                    dense ??= rho[at] > densest && float.IsFinite(rho[at]) ? Found(rho[at] * unit, box, at) : null;
                }
            }

            massKg += row * unit * grid.X.WidthM(box.X0) * grid.Y.WidthM(j);
        }
    }

    private void CheckConductivity(Box box, ReadOnlySpan<float> rho, ReadOnlySpan<float> sigma)
    {
        double unit = conductivity!.Unit;
        float least = (float)(leastSM / unit), most = (float)(Background.MostConductiveTissueSM / unit);
        for (int at = 0; at < rho.Length; at++)
        {
            if (sigma[at] > most && rho[at] > 0)
            {
                conductive ??= Found(sigma[at] * unit, box, at);
            }
            else if (sigma[at] < least && rho[at] > 0 && sigma[at] >= 0 && rho[at] * density.Unit <= Background.DensestTissueKgM3)
            {
                lossless ??= Found(sigma[at] * unit, box, at);
            }
        }
    }

    /// <summary>SAR that drops to exactly 0 where the material changes. Within one material it may just be a made-up hot spot.</summary>
    private void CheckSar(Box box, ReadOnlySpan<float> rho, ReadOnlySpan<float> values)
    {
        bool followsPlane = boxBefore == box with { X0 = box.X0 - 1, X1 = box.X0 };
        for (int at = 0, nz = box.Nz; at < rho.Length; at++)
        {
            if (!(rho[at] > 0))
            {
                continue;
            }

            largestSar = values[at] > largestSar ? values[at] : largestSar;
            bool isZero = values[at] == 0;
            if (at > 0 && isZero != (values[at - 1] == 0) && at % nz > 0)
            {
                Compare(box, at, rho[at], values[at], box, at - 1, rho[at - 1], values[at - 1]);
            }

            if (at >= nz && isZero != (values[at - nz] == 0))
            {
                Compare(box, at, rho[at], values[at], box, at - nz, rho[at - nz], values[at - nz]);
            }

            if (followsPlane && isZero != (sarBefore[at] == 0))
            {
                Compare(box, at, rho[at], values[at], boxBefore, at, before[at], sarBefore[at]);
            }
        }

        boxBefore = box;
        (before, densities) = (densities, before);
        (sarBefore, others) = (others, sarBefore);
    }

    private void Compare(Box box, int at, float rho, float value, Box otherBox, int otherAt, float otherRho, float otherValue)
    {
        float beside = value + otherValue;
        bool isMetal = (value == 0 ? rho : otherRho) * density.Unit > Background.DensestTissueKgM3;
        if (otherRho > 0 && Math.Abs(rho - otherRho) > 0.01f * rho && beside > (lossless?.Value ?? 0) && !isMetal)
        {
            lossless = value == 0 ? Found(beside, box, at) : Found(beside, otherBox, otherAt);
        }
    }

    private Finding Found(double value, Box box, int at) => new(value, volume.Grid, box, at);

    private sealed record Finding(double Value, Grid Grid, Box Box, int At)
    {
        public string Place => CellFaults.Describe(Grid, Box, At);
    }
}
