using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Kernels.Resampling;
using SarGpu.Kernels.Summing;

namespace SarGpu.Compute.LocalSar;

/// <summary>Carries an array from an input's grid to a box of the scene's, in one pass for each axis.</summary>
internal sealed class Resampler(Scene scene, IArrayOps ops)
{
    private Held held = new();

    /// <summary>A resampler for another scene in the same slots.</summary>
    public Resampler For(Scene other) => new(other, ops) { held = held };

    /// <summary>Each cell takes the value at its centre.</summary>
    public void Nearest(Slot to, Material material, Box box)
    {
        GridTables tables = scene.Tables.Get(TableKind.Nearest, material.Grid);
        ops.Load(Slot.Stored, material.Values, tables.Reads(box));
        Passes<WeightedSum>(tables, box, Slot.Stored, to);
    }

    /// <summary>Interpolates an array from its tissue samples alone. Imaginary parts go to the slot after <paramref name="to"/>.</summary>
    public void Interpolate(Slot to, ICellArray array, Material tissue, TableKind kind, Box box)
    {
        Box region = Reads(kind, tissue.Grid, box);
        if (array.FloatsPerCell == 2)
        {
            ops.Load(Slot.StoredPairs, array, region);
            Interpolate(to, Slot.StoredPairs, Slot.Paired, tissue, kind, box);
            return;
        }

        LoadMask(tissue, region);
        ops.Load(Slot.Stored, array, region);
        ops.Map<KeepTissue>((int)region.CellCount, new(Slot.Stored, Slot.Stored, Z: Slot.Mask));
        InterpolateMasked(to, Slot.Stored, scene.Tables.Get(kind, tissue.Grid), kind, box);
        if (kind == TableKind.Cubic)
        {
            ops.Map<ClampAtZero>((int)box.CellCount, new(to, to));
        }
    }

    /// <summary>The same for phasors that already hold <see cref="Reads"/>.</summary>
    public void Interpolate(Slot to, Slot re, Slot im, Material tissue, TableKind kind, Box box)
    {
        GridTables tables = scene.Tables.Get(kind, tissue.Grid);
        Box region = tables.Reads(box);
        LoadMask(tissue, region);
        ops.Map<KeepTissuePhasor>((int)region.CellCount, new(Slot.Stored, re, im, Slot.Mask, Slot.StoredIm));
        InterpolateMasked(to, Slot.Stored, tables, kind, box);
        InterpolateMasked(to + 1, Slot.StoredIm, tables, kind, box);
    }

    /// <summary>The cells of an input's grid from which a box is made.</summary>
    public Box Reads(TableKind kind, Grid from, Box box) => scene.Tables.Get(kind, from).Reads(box);

    /// <summary>
    /// Shares each old cell's absorbed power among the new tissue cells that it reaches, by their mass within it.
    /// <paramref name="sar"/> and <paramref name="density"/> hold <see cref="Reads"/> of the overlap, with 0 for background; the first is overwritten.
    /// </summary>
    public void Remap(Slot to, Slot sar, Slot density, Grid from, Box box)
    {
        Box region = Reads(TableKind.Overlap, from, box);
        GridTables reached = scene.Tables.Get(TableKind.ReachedDensity, from);
        LoadDensity(Slot.Stored, scene.Density, reached.Reads(region));
        Passes<WeightedSum>(reached, region, Slot.Stored, Slot.StoredIm);
        ops.Map<TimesRatio>((int)region.CellCount, new(sar, sar, density, Slot.StoredIm));
        Passes<WeightedSum>(scene.Tables.Get(TableKind.Overlap, from), box, sar, to);
    }

    /// <summary>kg/m³ on the material's own grid, with 0 for background.</summary>
    public void LoadDensity(Slot to, Material density, Box region)
    {
        ops.Load(to, density.Values, region);
        ops.Map<CleanDensity>((int)region.CellCount, new(to, to, P: (float)density.Values.Unit));
    }

    private void LoadMask(Material tissue, Box region)
    {
        if (held.MaskOf != tissue.Values || held.MaskBox != region)
        {
            (held.MaskOf, held.WeightOf) = (null, null);
            LoadDensity(Slot.Mask, tissue, region);
            ops.Map<MarkPositive>((int)region.CellCount, new(Slot.Mask, Slot.Mask));
            (held.MaskOf, held.MaskBox) = (tissue.Values, region);
        }
    }

    private void InterpolateMasked(Slot to, Slot from, GridTables tables, TableKind kind, Box box)
    {
        if (kind == TableKind.Cubic)
        {
            Passes<TissueCubic>(tables, box, from, to);
            return;
        }

        // Σ w v / Σ w over the tissue samples: both sums separate by axis.
        if (!ReferenceEquals(held.WeightOf, tables) || held.WeightBox != box)
        {
            Passes<WeightedSum>(tables, box, Slot.Mask, Slot.Weight);
            (held.WeightOf, held.WeightBox) = (tables, box);
        }

        Passes<WeightedSum>(tables, box, from, to);
        ops.Map<Divide>((int)box.CellCount, new(to, to, Slot.Weight));
    }

    // x first, since a box has few planes; y last, since the pass that makes the most cells should not be the one along z, which gathers.
    private void Passes<TFormula>(GridTables tables, Box box, Slot from, Slot to)
        where TFormula : struct, IAxisFormula
    {
        Box old = tables.Reads(box);
        ops.Pass<TFormula>(tables.X, new(1, old.Ny * old.Nz, old.X0, old.Nx, box.X0, box.Nx), new(from, Slot.Mask, Slot.AlongX, Slot.TissueAlongX));
        ops.Pass<TFormula>(
            tables.Z, new(box.Nx * old.Ny, 1, old.Z0, old.Nz, box.Z0, box.Nz), new(Slot.AlongX, Slot.TissueAlongX, Slot.AlongZ, Slot.TissueAlongZ));
        ops.Pass<TFormula>(tables.Y, new(box.Nx, box.Nz, old.Y0, old.Ny, box.Y0, box.Ny), new(Slot.AlongZ, Slot.TissueAlongZ, to, Slot.TissueAlongX));
    }

    // What Slot.Mask and Slot.Weight hold. The components of every source of one input share them.
    private sealed class Held
    {
        public ICellArray? MaskOf;
        public GridTables? WeightOf;
        public Box MaskBox, WeightBox;
    }
}
