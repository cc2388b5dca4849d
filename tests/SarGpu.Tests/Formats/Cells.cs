using SarGpu.Compute.Model;

namespace SarGpu.Tests.Formats;

internal static class Cells
{
    public static float[] Values(this ICellArray array, Box box)
    {
        var values = new float[box.CellCount * array.FloatsPerCell];
        array.Read(box, values);
        return values;
    }
}
