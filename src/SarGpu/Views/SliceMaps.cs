using System.Runtime.CompilerServices;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;

namespace SarGpu.Views;

/// <summary>The maps of some planes of a window, filled from boxes of local SAR, or of averages as a pass finds them.</summary>
internal sealed class SliceMaps : IVolumeSink
{
    private readonly SliceWindow window;
    private readonly int[][] planes;
    private readonly Map?[][] mapOfPlane = new Map?[3][];

    /// <param name="window">Where.</param>
    /// <param name="neighbours">The planes on either side of the middle one.</param>
    /// <param name="unitWKg">W/kg for a value of 1.</param>
    public SliceMaps(SliceWindow window, int neighbours, double unitWKg)
    {
        this.window = window;
        planes = [.. Enumerable.Range(0, 3).Select(normal => window.Planes(normal, neighbours))];
        for (int normal = 0; normal < 3; normal++)
        {
            (MapAxis across, MapAxis up) = window.MapAxes(normal);
            mapOfPlane[normal] = new Map?[window.Grid[normal].Count];
            foreach (int plane in planes[normal])
            {
                mapOfPlane[normal][plane] = new Map(across, up, unitWKg);
            }
        }
    }

    public SliceStack[] Stacks =>
    [
        .. planes.Select((along, normal) => new SliceStack(
            [.. along.Select(plane => window.SliceOf(mapOfPlane[normal][plane]!, normal, plane))], Array.IndexOf(along, window.Through[normal]))),
    ];

    public Slider[] Sliders =>
    [
        .. planes.Select((along, normal) => new Slider(SliceWindow.NameOf(normal), [.. along.Select(plane => window.PositionMm(normal, plane))], [normal])),
    ];

    /// <summary>Reads whole spans of planes, since a file is slow to give them one by one against its order.</summary>
    /// <param name="open">Opens a reader for one thread.</param>
    /// <param name="loop">The threads, which take some x planes each.</param>
    public void ReadLocalSar(Func<ISceneReader> open, ParallelLoop loop)
    {
        Box[] spans = [.. planes.Select((along, normal) => window.BoxWith(normal, along[0], along[^1] + 1))];
        spans = spans.Sum(span => span.CellCount) < window.Box.CellCount ? spans : [window.Box];
        loop.For(loop.Workers, (_, share) =>
        {
            using ISceneReader reader = open();
            foreach (Box span in spans)
            {
                Box own = span with { X0 = span.X0 + (span.Nx * share / loop.Workers), X1 = span.X0 + (span.Nx * (share + 1) / loop.Workers) };
                SliceWindow.InPieces(own, (piece, density, sar) =>
                {
                    loop.Cancellation.ThrowIfCancellationRequested();
                    reader.ReadLocalSar(piece, density.AsSpan(0, (int)piece.CellCount), sar.AsSpan(0, (int)piece.CellCount));
                    lock (mapOfPlane)
                    {
                        Place<float>(piece, density, sar);
                    }
                });
            }
        });
    }

    public void WriteLocal(Box box, ReadOnlySpan<float> densityKgM3, ReadOnlySpan<float> sarWKg)
    {
    }

    // A map keeps the larger of two values, and an average that comes again is never lower than its first, which is 0.
    public void WriteAverage(int massIndex, Box box, ReadOnlySpan<float> sarWKg, ReadOnlySpan<byte> status)
    {
        lock (mapOfPlane)
        {
            Place(box, status, sarWKg);
        }
    }

    /// <summary>Background is 0 in <paramref name="tissue"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Place<T>(Box box, ReadOnlySpan<T> tissue, ReadOnlySpan<float> sar)
        where T : struct, IEquatable<T>
    {
        Box shown = box.Intersect(window.Box);
        for (int i = shown.X0; i < shown.X1; i++)
        {
            for (int j = shown.Y0; j < shown.Y1; j++)
            {
                Map? acrossX = mapOfPlane[0][i], acrossY = mapOfPlane[1][j];
                for (int k = shown.Z0, at = (int)box.OffsetOf(i, j, k); k < shown.Z1; k++, at++)
                {
                    if (!tissue[at].Equals(default))
                    {
                        acrossX?.Add(j, k, sar[at]);
                        acrossY?.Add(i, k, sar[at]);
                        mapOfPlane[2][k]?.Add(i, j, sar[at]);
                    }
                }
            }
        }
    }
}
