using System.Buffers;
using System.Runtime.CompilerServices;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Scenes;

/// <summary>Kinds of cell that have a density and yet may not be tissue.</summary>
[Flags]
internal enum BackgroundCells
{
    None = 0,

    /// <summary>The field or SAR is NaN.</summary>
    NaN = 1,

    /// <summary>The field or SAR is exactly 0.</summary>
    Zero = 2,

    /// <summary>Air and plastics: they conduct less than any tissue. Where there is SAR alone, it is 0.</summary>
    Lossless = 4,

    /// <summary>Denser or more conductive than any tissue.</summary>
    Metal = 8,
}

/// <summary>What tissue can be, and the removal of cells that are something else.</summary>
internal static class Background
{
    /// <summary>Tooth enamel, the densest tissue, is just under 3000.</summary>
    public const float DensestTissueKgM3 = 3100;

    /// <summary>Water stays below this up to 1 THz.</summary>
    public const float MostConductiveTissueSM = 200;

    /// <summary>From 100 MHz on even marrow has 0.02 S/m. Far below that, dry skin falls to 2e-4 S/m.</summary>
    public static float LeastConductiveTissueSM(double? frequencyHz) => frequencyHz >= 100e6 ? 4e-3f : 1e-6f;

    /// <summary>The volume with such cells made background. Its first source tells which they are.</summary>
    public static Volume Without(this Volume volume, BackgroundCells kinds)
    {
        if (kinds == BackgroundCells.None || volume.Density is not { } density)
        {
            return volume;
        }

        Source? source = volume.Sources.Count > 0 ? volume.Sources[0] : null;
        ICellArray? conductivity = (source as FieldSource)?.Conductivity;
        ICellArray[] values = source is null ? [] : [.. source.Arrays];
        if (kinds.HasFlag(BackgroundCells.Metal))
        {
            density = new Masked(density, [density], float.BitIncrement(DensestTissueKgM3) / density.Unit, double.MaxValue);
        }

        if (kinds.HasFlag(BackgroundCells.Metal) && conductivity is not null)
        {
            double mostSM = MostConductiveTissueSM / conductivity.Unit;
            density = new Masked(density, [conductivity], mostSM, double.PositiveInfinity);
        }

        if (kinds.HasFlag(BackgroundCells.Lossless) && conductivity is not null)
        {
            density = new Masked(density, [conductivity], 0, LeastConductiveTissueSM(source!.FrequencyHz) / conductivity.Unit);
        }

        bool isZeroLossless = kinds.HasFlag(BackgroundCells.Lossless) && source is SarSource;
        if (values.Length > 0 && (kinds.HasFlag(BackgroundCells.Zero) || isZeroLossless))
        {
            density = new Masked(density, values, 0, 0);
        }

        if (values.Length > 0 && kinds.HasFlag(BackgroundCells.NaN))
        {
            density = new Masked(density, values, 1, 0, orNaN: true);
        }

        return volume with { Density = density, Finer = null };
    }

    /// <summary>A density that is 0 wherever another quantity is 0 or NaN.</summary>
    public static ICellArray WhereNotZero(this ICellArray density, ICellArray other) => new Masked(density, [other], 0, 0, orNaN: true);

    /// <summary>A density that is 0 where the size of some other arrays, summed, lies in a range, which may be empty.</summary>
    private sealed class Masked(ICellArray density, ICellArray[] signs, double from, double to, bool orNaN = false) : ICellArray
    {
        public int FloatsPerCell => 1;

        public double Unit => density.Unit;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Read(Box box, Span<float> values)
        {
            int count = (int)box.CellCount;
            float[] rented = ArrayPool<float>.Shared.Rent(3 * count);
            Span<float> sizes = rented.AsSpan(0, count);
            sizes.Clear();
            foreach (ICellArray sign in signs)
            {
                int shift = sign.FloatsPerCell - 1;
                Span<float> stored = rented.AsSpan(count, count << shift);
                sign.Read(box, stored);
                for (int at = 0; at < stored.Length; at++)
                {
                    sizes[at >> shift] += Math.Abs(stored[at]);
                }
            }

            density.Read(box, values);
            for (int at = 0; at < count; at++)
            {
                bool isMasked = (sizes[at] >= from && sizes[at] <= to) || (orNaN && float.IsNaN(sizes[at]));
                values[at] = isMasked ? 0 : values[at];
            }

            ArrayPool<float>.Shared.Return(rented);
        }
    }
}
