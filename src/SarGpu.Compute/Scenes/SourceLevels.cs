using System.Numerics;
using System.Runtime.CompilerServices;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Scenes;

/// <summary>The rough size of each source's stored values, from a few planes. A float has 76 decades, so rough is enough.</summary>
internal sealed class SourceLevels
{
    private const int ChunkCells = 16384, PlanesSampled = 3;

    /// <summary>σ/ρ of a typical tissue, in S·m²/kg.</summary>
    private const double TypicalAbsorption = 1e-3;

    /// <summary>The typical SAR is kept within 2 to the ± this, which leaves some thirty decades on either side.</summary>
    private const int ExponentRange = 20;

    private readonly double[] largest;

    /// <exception cref="InputException">There is no tissue, or a source is zero in all of it.</exception>
    public SourceLevels(List<SceneSource> sources)
    {
        largest = new double[sources.Count];
        int capacity = Math.Max(ChunkCells, sources.Max(source => source.Grid.Z.Count));
        float[] density = new float[capacity], values = new float[2 * capacity];
        foreach (SceneSource source in sources)
        {
            largest[source.Index] = Sample(source, density, values);
        }
    }

    public double SarUnitWKg(SourceGroup[] groups)
    {
        double typicalWKg = 0;
        foreach (SourceGroup group in groups)
        {
            foreach (Complex[] gains in group.Gains)
            {
                for (int k = 0; k < gains.Length; k++)
                {
                    SceneSource source = group.Sources[k];
                    double level = largest[source.Index];
                    double root = gains[k].Magnitude * source.ToOneWatt * (source.IsField ? level * Math.Sqrt(TypicalAbsorption) : Math.Sqrt(level));
                    typicalWKg += root * root;
                }
            }
        }

        if (!(typicalWKg < 1e200) || typicalWKg is > 0 and < 1e-200)
        {
            throw new InputException($"{groups[0].Sources[0].Name}: the SAR would be about {typicalWKg:G2} W/kg. Check --power and --source-power.");
        }

        int exponent = typicalWKg > 0 ? Math.ILogB(typicalWKg) : 0;
        return Math.ScaleB(1, exponent - Math.Clamp(exponent, -ExponentRange, ExponentRange));
    }

    // Takes planes from the middle outwards by halves, until a few have shown a value in tissue.
    private static double Sample(SceneSource source, float[] density, float[] values)
    {
        int planes = source.Grid.X.Count, found = 0;
        double largest = 0;
        bool hasTissue = false;
        for (int stride = (int)BitOperations.RoundUpToPowerOf2((uint)planes + 1); stride > 1; stride /= 2)
        {
            for (int i = (stride / 2) - 1; i < planes && found < PlanesSampled; i += stride)
            {
                double inPlane = LargestInPlane(source, i, density, values, ref hasTissue);
                found += inPlane > 0 ? 1 : 0;
                largest = Math.Max(largest, inPlane);
            }
        }

        if (found > 0)
        {
            return largest;
        }

        CellFaults.Check(source);
        throw new InputException(hasTissue
            ? $"{source.Name}: its {(source.IsField ? "field" : "SAR")} is zero in all tissue. Check that it was on and the export covers the body."
            : $"{source.Tissue.Name}: it has no tissue: the density is 0 or NaN in every cell. Check the materials that were exported.");
    }

    private static double LargestInPlane(SceneSource source, int i, float[] density, float[] values, ref bool hasTissue)
    {
        double largest = 0;
        foreach (Box chunk in new BoxChunks(source.Grid.Bounds with { X0 = i, X1 = i + 1 }, ChunkCells))
        {
            Span<float> cells = density.AsSpan(0, (int)chunk.CellCount);
            source.Tissue.Values.Read(chunk, cells);
            if (LargestInTissue(cells, cells) == 0)
            {
                continue;
            }

            hasTissue = true;
            foreach (ICellArray array in source.Arrays)
            {
                Span<float> stored = values.AsSpan(0, cells.Length * array.FloatsPerCell);
                array.Read(chunk, stored);
                largest = Math.Max(largest, array.Unit * LargestInTissue(cells, stored));
            }
        }

        return largest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float LargestInTissue(ReadOnlySpan<float> density, ReadOnlySpan<float> values)
    {
        int shift = values.Length > density.Length ? 1 : 0;
        float largest = 0;
        for (int at = 0; at < values.Length; at++)
        {
            float size = Math.Abs(values[at]);
            if (size > largest && density[at >> shift] > 0 && float.IsFinite(size))
            {
                largest = size;
            }
        }

        return largest;
    }
}
