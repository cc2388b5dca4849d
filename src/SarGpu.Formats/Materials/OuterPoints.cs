using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Materials;

/// <summary>An export does not show whether its outermost points lie on a phantom's faces or half a step inside them.</summary>
internal static class OuterPoints
{
    private const int Patches = 24;

    /// <summary>A face this hot, against the hottest cell, can lie in a peak's cube.</summary>
    private const double HotShare = 0.25;

    /// <summary>Over half a step, such a change from one point to the next moves an average by about 1 %.</summary>
    private const double LeastChange = 0.02;

    /// <summary>Warns where one material fills such an export, and the SAR at a face is high and still changing.</summary>
    public static void Check(VolumeInput input, Volume volume)
    {
        if (!input.MayBeNodes || input.OnOtherCells is not null)
        {
            return;
        }

        Box bounds = volume.Grid.Bounds;
        Source source = volume.Sources[0];
        double Hottest(Box box) => CellSample.Of(box, Patches).Max(piece => Largest(source, piece));
        double hottest = Hottest(bounds);
        for (int face = 0; face < 6; face++)
        {
            int axis = face / 2, outer = face % 2 == 0 ? 0 : volume.Grid[axis].Count - 1, inner = face % 2 == 0 ? 1 : outer - 1;
            double atFace = Hottest(bounds.Between(axis, outer, outer + 1));
            if (atFace > HotShare * hottest && Math.Abs(atFace - Hottest(bounds.Between(axis, inner, inner + 1))) > LeastChange * atFace)
            {
                input.Warn(
                    WarningCode.PointsMayBeNodes,
                    "its points are taken as cell centres, so the body reaches half a step beyond the outermost ones, where SAR is high. " +
                        "If those lie on the phantom's faces, give --points nodes; if not, --points centres.");
                input.Reread(WarningCode.PointsMayBeNodes, options => options with { PointsAreNodes = true });
                return;
            }
        }
    }

    // SAR, or |E|².
    private static double Largest(Source source, Box box)
    {
        float[] buffer = [];
        var powers = new double[box.CellCount];
        foreach (ICellArray array in source.Arrays)
        {
            Span<float> values = array.ReadInto(box, ref buffer);
            (int floats, double unit) = (array.FloatsPerCell, array.Unit);
            for (int at = 0; at < values.Length; at++)
            {
                double value = float.IsFinite(values[at]) ? values[at] * unit : 0;
                powers[at / floats] += floats == 1 ? value : value * value;
            }
        }

        return powers.Max();
    }
}
