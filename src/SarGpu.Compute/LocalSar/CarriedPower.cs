using System.Numerics;
using System.Runtime.CompilerServices;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.LocalSar;

/// <summary>Fills in a box's cells one after another, each with the same number of floats.</summary>
internal delegate void ReadCells(Box box, Span<float> values);

/// <summary>
/// Carries quantities per volume from the cells in which a scene's sources are summed to its own, as absorbed power is
/// carried. That is linear, so it serves the entries of a matrix as well. One thread uses an instance at a time.
/// </summary>
internal sealed class CarriedPower
{
    private const int ChunkFloats = 1 << 18;

    private readonly Scene scene;
    private readonly int width;
    private readonly ReadCells readBefore;
    private readonly float[][] buffers = [[], [], [], [], []];

    /// <param name="scene">A scene that has one before it.</param>
    /// <param name="width">The floats of a cell.</param>
    /// <param name="readSummed">Gives them on the grid of <see cref="Scene.Summed"/>, with 0 for background.</param>
    public CarriedPower(Scene scene, int width, ReadCells readSummed)
    {
        (this.scene, this.width) = (scene, width);
        readBefore = scene.Before is { Before: not null } before ? new CarriedPower(before, width, readSummed).Read : readSummed;
    }

    /// <summary>to += weight · from.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(float weight, ReadOnlySpan<float> from, Span<float> to)
    {
        int at = 0;
        for (; at <= to.Length - Vector<float>.Count; at += Vector<float>.Count)
        {
            (new Vector<float>(to[at..]) + (weight * new Vector<float>(from[at..]))).CopyTo(to[at..]);
        }

        for (; at < to.Length; at++)
        {
            to[at] += weight * from[at];
        }
    }

    public void Read(Box box, Span<float> values)
    {
        GridTables tables = scene.TablesFromBefore;
        Box region = tables.Reads(box);
        if (box.CellCount > 1 && Math.Max(region.CellCount, box.CellCount) * width > ChunkFloats)
        {
            (Box first, Box second) = box.Halves();
            Read(first, values);
            Read(second, values[(int)(first.CellCount * width)..]);
            return;
        }

        Span<float> old = Buffer(0, region.CellCount * width);
        readBefore(region, old);
        if (scene.Pieces is not null)
        {
            Passes(tables, box, width, old, values);
            return;
        }

        // A remap shares a cell's power by mass: over the density that it reaches, and then times each new cell's own.
        GridTables reach = scene.Tables.Get(TableKind.ReachedDensity, scene.Before!.Grid);
        Span<float> reached = Buffer(1, region.CellCount);
        Passes(reach, region, 1, Density(reach.Reads(region)), reached);
        foreach (ref float density in reached)
        {
            density = density > 0 ? 1 / density : 0;
        }

        Scale(old, reached);
        Passes(tables, box, width, old, values);
        GridTables nearest = scene.Tables.Get(TableKind.Nearest, scene.Density.Grid);
        Span<float> own = Buffer(1, box.CellCount);
        Passes(nearest, box, 1, Density(nearest.Reads(box)), own);
        Scale(values, own);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Pass(AxisTable table, (int First, int Count) old, (int First, int Count) made, int inner, ReadOnlySpan<float> from, Span<float> to)
    {
        to.Clear();
        for (int outer = 0, at = 0; at < to.Length; outer++)
        {
            for (int cell = made.First; cell < made.First + made.Count; cell++, at += inner)
            {
                for (int tap = 0; tap < table.Taps; tap++)
                {
                    float weight = table.Coefficients[(tap * table.RowLength) + cell];
                    if (weight != 0)
                    {
                        Add(weight, from[(((outer * old.Count) + table.First[cell] + tap - old.First) * inner)..], to.Slice(at, inner));
                    }
                }
            }
        }
    }

    private void Passes(GridTables tables, Box box, int floats, ReadOnlySpan<float> from, Span<float> to)
    {
        Box old = tables.Reads(box);
        Span<float> alongX = Buffer(3, (long)box.Nx * old.Ny * old.Nz * floats), alongY = Buffer(4, (long)box.Nx * box.Ny * old.Nz * floats);
        Pass(tables.X, (old.X0, old.Nx), (box.X0, box.Nx), old.Ny * old.Nz * floats, from, alongX);
        Pass(tables.Y, (old.Y0, old.Ny), (box.Y0, box.Ny), old.Nz * floats, alongX, alongY);
        Pass(tables.Z, (old.Z0, old.Nz), (box.Z0, box.Nz), floats, alongY, to[..(int)(box.CellCount * floats)]);
    }

    private void Scale(Span<float> values, ReadOnlySpan<float> factors)
    {
        for (int cell = 0; cell < factors.Length; cell++)
        {
            foreach (ref float value in values.Slice(cell * width, width))
            {
                value *= factors[cell];
            }
        }
    }

    // In the unit that it is stored in, which cancels.
    private Span<float> Density(Box ofBody)
    {
        Span<float> density = Buffer(2, ofBody.CellCount);
        scene.Density.Values.Read(ofBody, density);
        foreach (ref float value in density)
        {
            value = value > 0 ? value : 0;
        }

        return density;
    }

    private Span<float> Buffer(int which, long count)
    {
        if (buffers[which].Length < count)
        {
            buffers[which] = new float[count];
        }

        return buffers[which].AsSpan(0, (int)count);
    }
}
