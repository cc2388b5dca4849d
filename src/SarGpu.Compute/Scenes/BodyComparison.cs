using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Scenes;

/// <summary>Makes sure that inputs describe one body. Each pair of arrays is read once, however many scenes share it.</summary>
internal sealed class BodyComparison
{
    private const int ChunkCells = 65536;

    /// <summary>Room for a material table that was written with fewer digits.</summary>
    private const float Rounding = 1e-3f;

    private readonly Dictionary<Pair, string?> compared = [];

    /// <returns>A warning, where the bodies differ by no more than two meshes of one body do.</returns>
    public string? Densities(Material body, Material other) => Once(body, other, () =>
    {
        if (body.Grid != other.Grid)
        {
            return MeshComparison.Densities(body, other);
        }

        return FirstDifference(body, other) is not { } difference ? null : throw new InputException(
            $"{other.Name}: its body is not that of {body.Name}: the density is {difference}. Combine only runs of one body, or average them one by one.");
    });

    public void Conductivities(Material used, Material other) => Once(used, other, () =>
    {
        string? difference = used.Grid == other.Grid ? FirstDifference(used, other) : MeshComparison.MeanDifference(used, other);
        return difference is null ? null : throw new InputException(
            $"{other.Name}: its conductivity is not that of {used.Name} ({difference}), so their fields cannot be summed as one frequency. " +
            "Record each file's frequency, or use --combine power.");
    });

    private string? Once(Material a, Material b, Func<string?> compare)
    {
        lock (compared)
        {
            var pair = new Pair(a.Values, b.Values, b.Grid);
            return a.Values == b.Values && a.Grid == b.Grid ? null : compared.TryGetValue(pair, out string? found) ? found : compared[pair] = compare();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static string? FirstDifference(Material a, Material b)
    {
        int capacity = Math.Max(ChunkCells, a.Grid.Z.Count);
        float[] first = new float[capacity], second = new float[capacity], density = new float[capacity];
        foreach (Box chunk in new BoxChunks(a.Grid.Bounds, ChunkCells))
        {
            int count = (int)chunk.CellCount;
            a.Values.Read(chunk, first.AsSpan(0, count));
            b.Values.Read(chunk, second.AsSpan(0, count));
            if (a.Values.Unit == b.Values.Unit
                && MemoryMarshal.AsBytes(first.AsSpan(0, count)).SequenceEqual(MemoryMarshal.AsBytes(second.AsSpan(0, count))))
            {
                continue;
            }

            a.Tissue?.Values.Read(chunk, density.AsSpan(0, count));
            for (int at = 0; at < count; at++)
            {
                double x = float.IsNaN(first[at]) ? 0 : first[at] * a.Values.Unit, y = float.IsNaN(second[at]) ? 0 : second[at] * b.Values.Unit;
                if (x != y && (a.Tissue is null || density[at] > 0) && !(Math.Abs(x - y) <= Rounding * Math.Min(x, y)))
                {
                    return $"{y:G6} against {x:G6} in {CellFaults.Describe(a.Grid, chunk, at)}";
                }
            }
        }

        return null;
    }

    private sealed record Pair(ICellArray First, ICellArray Second, Grid SecondGrid);
}
