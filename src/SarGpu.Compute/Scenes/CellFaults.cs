using SarGpu.Compute.Model;

namespace SarGpu.Compute.Scenes;

/// <summary>Finds the stored value that cannot be, and names its cell. The fast paths only notice that there is one.</summary>
internal static class CellFaults
{
    private const int ChunkCells = 65536;

    /// <summary>The error for a box of the scene's grid in which a result is not finite.</summary>
    public static InputException Explain(Scene scene, Box box)
    {
        try
        {
            Check(scene, box);
            Check(scene, null);
        }
        catch (InputException fault)
        {
            return fault;
        }

        return new InputException($"{scene.Name}: local SAR overflows single precision in x planes {box.X0} to {box.X1 - 1}. Check the values there.");
    }

    /// <summary>Throws for the first fault in the inputs: where they overlap a box of the scene's grid, or anywhere.</summary>
    public static void Check(Scene scene, Box? near)
    {
        Box Region(Grid grid) => near is { } box ? grid.Around(scene.Grid, box, 2) : grid.Bounds;
        Check(scene.Density, Region(scene.Density.Grid), scene.Name, "density", scene.Density.Values);
        foreach (SceneSource source in scene.Sources)
        {
            Check(source, Region(source.Grid));
            if (source.Conductivity is { } conductivity)
            {
                Check(conductivity.Tissue!, Region(conductivity.Grid), conductivity.Name, "conductivity", conductivity.Values);
            }
        }
    }

    public static void Check(SceneSource source, Box? region = null)
    {
        Box box = region ?? source.Grid.Bounds;
        Check(source.Tissue, box, source.Tissue.Name, "density", source.Tissue.Values);
        for (int axis = 0; axis < source.Arrays.Count; axis++)
        {
            Check(source.Tissue, box, source.Name, source.IsField ? $"E{"xyz"[axis]}" : "SAR", source.Arrays[axis]);
        }
    }

    /// <summary>A cell as messages name it, by its indices from 0 and its centre.</summary>
    public static string Describe(Grid grid, Box box, int offset)
    {
        (int i, int j, int k) = box.CellOf(offset);
        return $"cell ({i}, {j}, {k}) at ({grid.X.CentreM(i) * 1e3:0.###}, {grid.Y.CentreM(j) * 1e3:0.###}, {grid.Z.CentreM(k) * 1e3:0.###}) mm";
    }

    private static void Check(Material tissue, Box region, string name, string quantity, ICellArray array)
    {
        int capacity = (int)Math.Min(region.CellCount, Math.Max(ChunkCells, region.Nz)), floats = array.FloatsPerCell;
        float[] density = new float[capacity], values = new float[capacity * floats];
        foreach (Box chunk in new BoxChunks(region, ChunkCells))
        {
            int count = (int)chunk.CellCount;
            tissue.Values.Read(chunk, density.AsSpan(0, count));
            array.Read(chunk, values.AsSpan(0, count * floats));
            for (int at = 0; at < count * floats; at++)
            {
                if (Math.Abs(density[at / floats]) > 0 && (!float.IsFinite(values[at]) || (floats == 1 && values[at] < 0)))
                {
                    throw new InputException(
                        $"{name}: {quantity} is {values[at] * array.Unit:G6} in tissue, in {Describe(tissue.Grid, chunk, at / floats)}. " +
                        "Correct the value, or make the cell background with a density of 0" +
                        (float.IsNaN(values[at]) && quantity != "conductivity" ? " or with --background nan." : "."));
                }
            }
        }
    }
}
