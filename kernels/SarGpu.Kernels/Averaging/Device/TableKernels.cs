using ILGPU;

namespace SarGpu.Kernels.Averaging.Device;

/// <summary>What one column of a slab adds to the job's totals.</summary>
internal struct ColumnTotals
{
    public long OwnedMass, OwnedPower;

    /// <summary>Of all its cells, as a float, which cannot wrap around.</summary>
    public float Power;

    public float PeakLocalSar;
}

internal struct SlabArguments
{
    public DeviceTable Mass, Power, Tissue;
    public DeviceRing<byte> IsTissue;
    public ArrayView<float> Density, Sar;

    /// <summary>Along x, then y, then z, scaled so that their product is an integer volume.</summary>
    public ArrayView<float> Widths;

    public ArrayView<ColumnTotals> Totals;
    public CellRange Slab, Owned;

    /// <summary>Integer mass in one integer volume at 1 kg/m³, and integer power in one integer mass at a local SAR of 1.</summary>
    public float MassPerVolume, PowerPerMass;
}

internal struct ScanArguments
{
    public DeviceTable Table;
    public CellRange Slab;
}

/// <summary>Extends the summed-volume tables over a slab, one axis at a time.</summary>
internal static class TableKernels
{
    /// <summary>The threads in a group of <see cref="SumAlongZ"/>, and the side of its tile.</summary>
    public const int TileSide = 32;

    /// <summary>A thread for each column (i, k) turns its cells into integers and sums them along y.</summary>
    public static void SumAlongY(Index1D thread, SlabArguments a)
    {
        int ny = a.Slab.Y1, nz = a.Slab.Z1, i = a.Slab.X0 + (thread / nz), k = thread % nz;
        float area = a.Widths[i] * a.Widths[a.Mass.Nx + ny + k];
        long massOrigin = a.Mass.Origin(i + 1), tissueOrigin = a.Tissue.Origin(i + 1), mass = 0, power = 0, tissue = 0;
        ColumnTotals totals = default;

        // One row more than the window has fills the entries beyond its end.
        for (int j = 0; j <= ny; j++)
        {
            if (j < ny)
            {
                int cell = ((((i - a.Slab.X0) * ny) + j) * nz) + k;
                float density = a.Density[cell], sar = a.Sar[cell], volume = density > 0 ? area * a.Widths[a.Mass.Nx + j] : 0;
                float cellMass = volume * a.MassPerVolume * density, cellPower = cellMass * (sar * a.PowerPerMass);
                long roundedMass = (long)(cellMass + 0.5f), roundedPower = (long)(cellPower + 0.5f);
                mass += roundedMass;
                power += roundedPower;
                tissue += (long)(volume + 0.5f);
                totals.Power += cellPower;
                a.IsTissue.Values[a.IsTissue.At(i, j, k)] = (byte)(density > 0 ? 1 : 0);
                if (a.Owned.Contains(i, j, k))
                {
                    totals.OwnedMass += roundedMass;
                    totals.OwnedPower += roundedPower;
                    totals.PeakLocalSar = MathF.Max(totals.PeakLocalSar, sar);
                }
            }

            long entry = ((j + 1L) * a.Mass.RowStride) + k + 1;
            a.Mass.Values[massOrigin + entry] = mass;
            a.Power.Values[massOrigin + entry] = power;
            a.Tissue.Values[tissueOrigin + entry] = tissue;
        }

        a.Totals[thread] = totals;
    }

    /// <summary>A group takes 32 rows through shared memory a tile at a time: it loads and stores along the rows, and each thread sums one of them.</summary>
    public static void SumAlongZ(ScanArguments a)
    {
        const int Stride = TileSide + 1; // Odd, so that a column falls into different banks.
        ArrayView<long> tile = SharedMemory.Allocate<long>(TileSide * Stride);
        int lane = Group.IdxX, firstRow = Grid.IdxX * TileSide, nz = a.Slab.Z1, rows = Math.Min(TileSide, a.Slab.Y1 + 1 - firstRow);
        long origin = a.Table.Origin(a.Slab.X0 + Grid.IdxY + 1) + ((firstRow + 1L) * a.Table.RowStride) + 1, sum = 0;
        for (int start = 0; start <= nz; start += TileSide)
        {
            int k = start + lane;
            for (int row = 0; row < TileSide; row++)
            {
                tile[(row * Stride) + lane] = row < rows && k < nz ? a.Table.Values[origin + ((long)row * a.Table.RowStride) + k] : 0;
            }

            Group.Barrier();
            for (int column = 0; column < TileSide; column++)
            {
                sum += tile[(lane * Stride) + column];
                tile[(lane * Stride) + column] = sum;
            }

            Group.Barrier();
            for (int row = 0; row < TileSide; row++)
            {
                if (row < rows && k <= nz)
                {
                    a.Table.Values[origin + ((long)row * a.Table.RowStride) + k] = tile[(row * Stride) + lane];
                }
            }

            Group.Barrier();
        }
    }

    /// <summary>A thread for each entry of a plane.</summary>
    public static void SumAlongX(Index1D thread, ScanArguments a)
    {
        long entry = thread - a.Table.RowStride - 1, sum = a.Table.Values[a.Table.Origin(a.Slab.X0) + entry];
        for (int i = a.Slab.X0 + 1; i <= a.Slab.X1; i++)
        {
            long at = a.Table.Origin(i) + entry;
            sum += a.Table.Values[at];
            a.Table.Values[at] = sum;
        }
    }
}
