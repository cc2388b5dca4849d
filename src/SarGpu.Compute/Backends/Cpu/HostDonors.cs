using System.Runtime.CompilerServices;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Kernels.Resampling;

namespace SarGpu.Compute.Backends.Cpu;

/// <summary>The steps of <see cref="Donors"/>, a cell at a time: only the cells beside an interface have work to do.</summary>
internal static class HostDonors
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Find(HostSlots slots, in RefineStep step, float conductivityScale)
    {
        DonorSearch<HostFloats> search = step.DonorSearch(slots.For(step), slots.Floats, conductivityScale);
        Box box = step.Box;
        for (int i = 0; i < box.Nx; i++)
        {
            for (int j = 0; j < box.Ny; j++)
            {
                for (int k = 0; k < box.Nz; k++)
                {
                    Donors.Find(search, i, j, k);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Give(HostSlots slots, in RefineStep step)
    {
        Donation<HostFloats> gift = step.Donation(slots.For(step), slots.Floats);
        Box box = step.Box;
        for (int at = 0, count = (int)box.CellCount; at < count; at++)
        {
            if (gift.Donors.Read(at) != Donors.Parent)
            {
                Give(gift, at / box.Nz / box.Ny, at / box.Nz % box.Ny, at % box.Nz);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Give(in Donation<HostFloats> gift, int i, int j, int k) => Donors.Give(gift, i, j, k);
}
