using System.Runtime.CompilerServices;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;

namespace SarGpu.Views;

/// <summary>The body as it is seen from outside along an axis, with the local SAR of the first tissue on each line of sight.</summary>
internal sealed class SurfaceMap
{
    private readonly SliceWindow window;
    private readonly int normal;
    private readonly bool isFromAbove;
    private readonly Map map;

    private SurfaceMap(SliceWindow window, int normal, bool isFromAbove, double unitWKg)
    {
        this.window = window;
        this.normal = normal;
        this.isFromAbove = isFromAbove;
        (MapAxis across, MapAxis up) = window.MapAxes(normal);
        map = new Map(across, up, unitWKg);
    }

    /// <summary>Looks from the side on which the least tissue hides the cube, as far as the window reaches.</summary>
    public static Slice Read(ISceneReader reader, SliceWindow window, double unitWKg, CancellationToken cancellation)
    {
        (int normal, bool isFromAbove) = Enumerable.Range(0, 6).Select(side => (Normal: side / 2, IsAbove: side % 2 == 0))
            .MinBy(side => HidingM(reader, window, side.Normal, side.IsAbove));
        var surface = new SurfaceMap(window, normal, isFromAbove, unitWKg);
        Box shown = window.Box;
        (int first, int end) = normal == 0 ? (shown.X0, shown.X1) : normal == 1 ? (shown.Y0, shown.Y1) : (shown.Z0, shown.Z1);
        Box sight = isFromAbove ? window.BoxWith(normal, first, window.Grid[normal].Count) : window.BoxWith(normal, 0, end);
        SliceWindow.InPieces(sight, (piece, density, sar) =>
        {
            cancellation.ThrowIfCancellationRequested();
            reader.ReadLocalSar(piece, density.AsSpan(0, (int)piece.CellCount), sar.AsSpan(0, (int)piece.CellCount));
            surface.Place(piece, density, sar);
        });
        return new Slice(surface.map, $"from {(isFromAbove ? '+' : '−')}{SliceWindow.NameOf(normal)}", window.CubeAcross(normal));
    }

    /// <summary>The length of tissue on the line from the cube's middle to one face of the grid.</summary>
    private static double HidingM(ISceneReader reader, SliceWindow window, int normal, bool isAbove)
    {
        int[] at = window.Through;
        (int first, int end) = isAbove ? (at[normal], window.Grid[normal].Count) : (0, at[normal] + 1);
        var cell = new Box(at[0], at[0] + 1, at[1], at[1] + 1, at[2], at[2] + 1);
        Box line = normal == 0 ? cell with { X0 = first, X1 = end }
            : normal == 1 ? cell with { Y0 = first, Y1 = end }
            : cell with { Z0 = first, Z1 = end };
        var density = new float[end - first];
        reader.ReadDensity(line, density);
        return density.Select((densityKgM3, step) => densityKgM3 > 0 ? window.Grid[normal].WidthM(first + step) : 0).Sum();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Place(Box piece, float[] density, float[] sar)
    {
        double[] edgesM = window.Grid[normal].EdgesM;
        for (int i = piece.X0, at = 0; i < piece.X1; i++)
        {
            for (int j = piece.Y0; j < piece.Y1; j++)
            {
                for (int k = piece.Z0; k < piece.Z1; k++, at++)
                {
                    if (density[at] > 0)
                    {
                        int along = normal == 0 ? i : normal == 1 ? j : k;
                        double heightM = isFromAbove ? edgesM[along + 1] : -edgesM[along];
                        map.AddIfNearest(normal == 0 ? j : i, normal == 2 ? j : k, sar[at], (float)(heightM * 1000));
                    }
                }
            }
        }
    }
}
