using ILGPU;
using SarGpu.Kernels.Groups;

namespace SarGpu.Kernels.Averaging.Device;

/// <summary>What the slabs of a window have added up to so far.</summary>
internal struct WindowTotals
{
    public long OwnedMass, OwnedPower;

    /// <summary>Of all its cells, as a float, which cannot wrap around.</summary>
    public float Power;

    /// <summary>The bits of the largest local SAR in an owned cell. They sort as the values do.</summary>
    public int PeakBits;

    /// <summary>Makes it as long as <see cref="StepCounters"/>, so that one download brings both.</summary>
    public long Padding;
}

internal struct SlabArguments
{
    public DeviceTable Mass, Power, Tissue;
    public DeviceRing<byte> IsTissue;
    public ArrayView<float> Density, Sar;

    /// <summary>Along x, then y, then z, scaled so that their product is an integer volume.</summary>
    public ArrayView<float> Widths;

    /// <summary>The power in each row of the slab.</summary>
    public ArrayView<float> RowPowers;

    public ArrayView<WindowTotals> Totals;

    /// <summary>Whole planes of the window, and the window's owned cells.</summary>
    public CellRange Slab, Owned;

    /// <summary>Integer mass in one integer volume at 1 kg/m³, and integer power in one integer mass at a local SAR of 1.</summary>
    public float MassPerVolume, PowerPerMass;

    public readonly int Rows => (Slab.X1 - Slab.X0) * Slab.Y1;

    /// <summary>The groups that <see cref="TableKernels.SumAlongY"/> has side by side in a plane.</summary>
    public readonly int Strips => (Slab.Z1 / TableKernels.StripWidth) + 1;
}

/// <summary>Extends the summed-volume tables over a slab, one axis at a time. Each line is shared among many threads.</summary>
internal static class TableKernels
{
    /// <summary>A group of <see cref="SumAlongY"/> takes this many columns, and cuts each into this many parts.</summary>
    public const int StripWidth = 32, StripParts = 8;

    /// <summary>A group for each row turns its cells into integers and sums them. Each thread takes a run of cells.</summary>
    public static void SumAlongZ<TGroup>(SlabArguments a)
        where TGroup : struct, IGroup
    {
        int row = Grid.IdxX, plane = row / a.Slab.Y1, i = a.Slab.X0 + plane, j = row - (plane * a.Slab.Y1), nz = a.Slab.Z1;
        int length = (nz + IGroup.Size - 1) / IGroup.Size, first = Math.Min(Group.IdxX * length, nz), end = Math.Min(first + length, nz);
        float area = a.Widths[i] * a.Widths[a.Mass.Nx + j], power = 0, peak = 0;
        int isTissue = a.IsTissue.At(i, j, 0);
        CellSums sums = default;
        for (int k = first; k < end; k++)
        {
            power += sums.Add(a, row, k, area);
            peak = MathF.Max(peak, a.Owned.Contains(i, j, k) ? a.Sar[(row * nz) + k] : 0);
            a.IsTissue.Values[isTissue + k] = (byte)(a.Density[(row * nz) + k] > 0 ? 1 : 0);
        }

        sums.Mass = TGroup.SumBefore(sums.Mass);
        sums.Power = TGroup.SumBefore(sums.Power);
        sums.Tissue = TGroup.SumBefore(sums.Tissue);
        power = TGroup.Sum(power);
        int peakBits = TGroup.Max((int)Interop.FloatAsInt(peak));
        int entry = ((j + 1) * a.Mass.RowStride) + 1, massRow = a.Mass.Origin(i + 1) + entry, tissueRow = a.Tissue.Origin(i + 1) + entry;
        for (int k = first; k < end; k++)
        {
            sums.Add(a, row, k, area);
            sums.Store(a, massRow + k, tissueRow + k);
        }

        // The entry beyond the row's end holds all of it too.
        if (Group.IdxX == IGroup.Size - 1)
        {
            sums.Store(a, massRow + nz, tissueRow + nz);
        }

        if (Group.IdxX == 0)
        {
            a.RowPowers[row] = power;
            Atomic.Max(ref a.Totals[0].PeakBits, peakBits);
        }
    }

    /// <summary>A group for each strip of a plane. Neighbouring threads take neighbouring columns.</summary>
    public static void SumAlongY(SlabArguments a)
    {
        int plane = Grid.IdxX / a.Strips, i = a.Slab.X0 + plane + 1;
        int k = ((Grid.IdxX - (plane * a.Strips)) * StripWidth) + (Group.IdxX % StripWidth);
        SumColumn(a.Mass, i, k, a.Slab);
        SumColumn(a.Power, i, k, a.Slab);
        SumColumn(a.Tissue, i, k, a.Slab);
    }

    /// <summary>A thread for each entry of a plane.</summary>
    public static void SumAlongX(Index1D thread, SlabArguments a)
    {
        int entry = thread - a.Mass.RowStride - 1;
        SumPlanes(a.Mass, entry, a.Slab);
        SumPlanes(a.Power, entry, a.Slab);
        SumPlanes(a.Tissue, entry, a.Slab);
    }

    /// <summary>One group adds the slab to the window's totals.</summary>
    public static void AddTotals<TGroup>(SlabArguments a)
        where TGroup : struct, IGroup
    {
        float power = 0;
        for (int row = Group.IdxX; row < a.Rows; row += IGroup.Size)
        {
            power += a.RowPowers[row];
        }

        power = TGroup.Sum(power);
        if (Group.IdxX == 0)
        {
            CellSpan x = new() { First = Math.Max(a.Slab.X0, a.Owned.X0), End = Math.Min(a.Slab.X1, a.Owned.X1) };
            CellSpan y = new() { First = a.Owned.Y0, End = a.Owned.Y1 }, z = new() { First = a.Owned.Z0, End = a.Owned.Z1 };
            a.Totals[0].Power += power;
            if (x.First < x.End)
            {
                a.Totals[0].OwnedMass += a.Mass.Sum(x, y, z);
                a.Totals[0].OwnedPower += a.Power.Sum(x, y, z);
            }
        }
    }

    private static void SumColumn(DeviceTable table, int i, int k, CellRange slab)
    {
        ArrayView<long> parts = SharedMemory.Allocate<long>(StripWidth * StripParts);
        int ny = k <= slab.Z1 ? slab.Y1 : 0, part = Group.IdxX / StripWidth, length = (ny + StripParts - 1) / StripParts;
        int first = Math.Min(part * length, ny), end = Math.Min(first + length, ny);
        int column = table.Origin(i) + table.RowStride + k + 1;
        long sum = 0;
        for (int j = first; j < end; j++)
        {
            sum += table.Values[column + (j * table.RowStride)];
        }

        parts[Group.IdxX] = sum;
        Group.Barrier();
        sum = 0;
        for (int earlier = Group.IdxX - StripWidth; earlier >= 0; earlier -= StripWidth)
        {
            sum += parts[earlier];
        }

        for (int j = first; j < end; j++)
        {
            sum += table.Values[column + (j * table.RowStride)];
            table.Values[column + (j * table.RowStride)] = sum;
        }

        // The entry beyond the column's end holds all of it too.
        if (part == StripParts - 1 && ny > 0)
        {
            table.Values[column + (ny * table.RowStride)] = sum;
        }

        Group.Barrier();
    }

    private static void SumPlanes(DeviceTable table, int entry, CellRange slab)
    {
        long sum = table.Values[table.Origin(slab.X0) + entry];
        for (int i = slab.X0 + 1; i <= slab.X1; i++)
        {
            int at = table.Origin(i) + entry;
            sum += table.Values[at];
            table.Values[at] = sum;
        }
    }

    private struct CellSums
    {
        public long Mass, Power, Tissue;

        /// <returns>The cell's power, not rounded.</returns>
        public float Add(in SlabArguments a, int row, int k, float area)
        {
            int cell = (row * a.Slab.Z1) + k;
            float density = a.Density[cell], volume = density > 0 ? area * a.Widths[a.Mass.Nx + a.Slab.Y1 + k] : 0;
            float mass = volume * a.MassPerVolume * density, power = mass * (a.Sar[cell] * a.PowerPerMass);
            Mass += (long)(mass + 0.5f);
            Power += (long)(power + 0.5f);
            Tissue += (long)(volume + 0.5f);
            return power;
        }

        public readonly void Store(in SlabArguments a, int massEntry, int tissueEntry)
        {
            a.Mass.Values[massEntry] = Mass;
            a.Power.Values[massEntry] = Power;
            a.Tissue.Values[tissueEntry] = Tissue;
        }
    }
}
