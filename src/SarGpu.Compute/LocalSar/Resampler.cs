using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Kernels.Resampling;
using SarGpu.Kernels.Summing;

namespace SarGpu.Compute.LocalSar;

/// <summary>Carries materials and power from another grid to a box of the scene's, by a weighted sum along each axis.</summary>
internal sealed class Resampler(Scene scene, IArrayOps ops)
{
    /// <summary>Each cell takes the value at its centre.</summary>
    public void Nearest(Slot to, Material material, Box box)
    {
        if (material.Grid == scene.Grid)
        {
            ops.Load(to, material.Values, box);
            return;
        }

        GridTables tables = scene.Tables.Get(TableKind.Nearest, material.Grid);
        ops.Load(Slot.Stored, material.Values, tables.Reads(box));
        Passes(tables, box, Slot.Stored, to);
    }

    /// <summary>The cells of another grid from which a box is made.</summary>
    public Box Reads(TableKind kind, Grid from, Box box) => scene.Tables.Get(kind, from).Reads(box);

    /// <summary>Replaces the values of the box's pieces with their means by volume.</summary>
    public void Mean(Slot slot, Grid pieces, Box box) => Passes(scene.Tables.Get(TableKind.Mean, pieces), box, slot, slot);

    /// <summary>
    /// Shares each old cell's absorbed power among the new tissue cells that it reaches, by their mass within it.
    /// <paramref name="sar"/> and <paramref name="density"/> hold <see cref="Reads"/> of the overlap, with 0 for background;
    /// the first is overwritten.
    /// </summary>
    public void Remap(Slot to, Slot sar, Slot density, Grid from, Box box)
    {
        Box region = Reads(TableKind.Overlap, from, box);
        GridTables reached = scene.Tables.Get(TableKind.ReachedDensity, from);
        LoadDensity(Slot.Stored, scene.Density, reached.Reads(region));
        Passes(reached, region, Slot.Stored, Slot.ReachedDensity);
        ops.Map<TimesRatio>((int)region.CellCount, new(sar, sar, density, Slot.ReachedDensity));
        Passes(scene.Tables.Get(TableKind.Overlap, from), box, sar, to);
    }

    /// <summary>kg/m³ on the material's own grid, with 0 for background.</summary>
    public void LoadDensity(Slot to, Material density, Box region)
    {
        ops.Load(to, density.Values, region);
        ops.Map<CleanDensity>((int)region.CellCount, new(to, to, P: (float)density.Values.Unit));
    }

    // x first, since a box has few planes; y last, since the pass that makes the most cells should not be the one that gathers.
    private void Passes(GridTables tables, Box box, Slot from, Slot to)
    {
        Box old = tables.Reads(box);
        ops.Pass(tables.X, new(1, old.Ny * old.Nz, old.X0, old.Nx, box.X0, box.Nx), from, Slot.AlongX);
        ops.Pass(tables.Z, new(box.Nx * old.Ny, 1, old.Z0, old.Nz, box.Z0, box.Nz), Slot.AlongX, Slot.AlongY);
        ops.Pass(tables.Y, new(box.Nx, box.Nz, old.Y0, old.Ny, box.Y0, box.Ny), Slot.AlongY, to);
    }
}
