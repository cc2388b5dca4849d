using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Averaging.Summaries;

/// <summary>Part <paramref name="Index"/>, from 0, of <paramref name="Count"/> runs of x planes that hold about equal tissue.</summary>
internal readonly record struct Shard(int Index, int Count)
{
    public const int MaxCount = 100_000;

    private const int SampledPlanes = 64, SampledRows = 32;

    /// <summary>Every shard draws the same sparse sample of the density, and so finds the same boundaries without talking to the others.</summary>
    public ShardExtent Locate(Scene scene, ISceneDevice backend)
    {
        long[] tissue = EstimateTissue(scene, backend);
        return new ShardExtent(this, Boundary(tissue, Index), Boundary(tissue, Index + 1));
    }

    public override string ToString() => $"{Index}/{Count}";

    // The first plane whose middle lies beyond this share of the tissue. Integers, so that no machine rounds it otherwise.
    private int Boundary(long[] tissue, int shard)
    {
        long total = tissue.Sum(), before = 0;
        int plane = 0;
        while (plane < tissue.Length && (Int128)((2 * before) + tissue[plane]) * Count < (Int128)2 * total * shard)
        {
            before += tissue[plane++];
        }

        return plane;
    }

    /// <summary>A weight for each plane, from the sampled plane nearest to it. It is at least 1, so that planes of air are shared out too.</summary>
    private static long[] EstimateTissue(Scene scene, ISceneDevice backend)
    {
        Grid grid = scene.Grid;
        int planes = Math.Min(SampledPlanes, grid.X.Count), rows = Math.Min(SampledRows, grid.Y.Count);
        static int Middle(int part, int parts, int count) => (int)(((2L * part) + 1) * count / (2 * parts));

        var sampled = new long[planes];
        var density = new float[grid.Z.Count];
        using ISceneReader reader = backend.Open(scene);
        for (int sample = 0; sample < planes * rows; sample++)
        {
            (int i, int j) = (Middle(sample / rows, planes, grid.X.Count), Middle(sample % rows, rows, grid.Y.Count));
            reader.ReadDensity(new Box(i, i + 1, j, j + 1, 0, grid.Z.Count), density);
            sampled[sample / rows] += density.Length - density.AsSpan().Count(0f);
        }

        return [.. Enumerable.Range(0, grid.X.Count).Select(i => 1 + sampled[Middle(i, grid.X.Count, planes)])];
    }
}

/// <summary>A shard's x planes, half-open. There are none in some shards when shards outnumber planes.</summary>
internal sealed record ShardExtent(Shard Shard, int FirstPlane, int EndPlane)
{
    public bool IsEmpty => FirstPlane == EndPlane;
}
