using System.Runtime.CompilerServices;
using SarGpu.Compute.LocalSar;
using SarGpu.Kernels.Resampling;

namespace SarGpu.Compute.Backends.Cpu;

/// <summary><see cref="MaterialRuns"/> as a SIMD loop, over the planes of a region that a box's cells can come from.</summary>
internal static unsafe class SimdRuns<T>
    where T : struct, ISimdLanes<T>
{
    public static void Find(HostSlots slots, in RefineStep step)
    {
        Refinement<HostFloats> of = slots.For(step);
        RefineShape shape = of.Shape;
        float* density = slots.Reserve(Slot.OldDensity, (int)step.Region.CellCount);
        float* conductivity = slots.Reserve(Slot.OldConductivity, (int)step.Region.CellCount);
        int reach = step.HasDonors ? 1 : 0, first = Math.Max(of.Parent(shape.X, 0) - reach, 0);
        int last = Math.Min(of.Parent(shape.X, shape.X.Count - 1) + reach, shape.X.OldCount - 1);
        for (int i = first; i <= last; i++)
        {
            for (int axis = 0; axis < 3; axis++)
            {
                FindInPlane(of, axis, i, density, conductivity);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FindInPlane(in Refinement<HostFloats> of, int axis, int i, float* density, float* conductivity)
    {
        RefineShape shape = of.Shape;
        float* indices = of.Table.Start + shape.Z.Entry(RefineRows.Index, shape.Z.OldFirst);
        T firstZ = T.Of(shape.Z.OldFirst), last = T.Of(shape.Along(axis).OldCount - 1);
        for (int j = 0; j < shape.Y.OldCount; j++)
        {
            CellLine line = CellLine.InRegion(shape, axis, i, j, 0);
            RowTaps taps = axis == 2 ? RowTaps.AlongRow(line.At(0)) : RowTaps.Across(line);
            float* runs = of.Runs.Start + shape.RunsRowAt(axis, i, j);
            for (int k = 0; k < shape.Z.OldCount; k += T.Count)
            {
                T code = T.Of(0);
                if (T.AnyPositive(T.Load(density + taps.Own + k)))
                {
                    T below = axis == 2 ? T.Load(indices + k) - firstZ : T.Of(line.CellsBelow);
                    code = MaterialRuns.Code(Load(density + k, taps), Load(conductivity + k, taps), below, last - below);
                }

                code.Store(runs + k);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Five<T> Load(float* values, in RowTaps taps) => new()
    {
        FarLow = T.Load(values + taps.FarLow),
        Low = T.Load(values + taps.Low),
        Own = T.Load(values + taps.Own),
        High = T.Load(values + taps.High),
        FarHigh = T.Load(values + taps.FarHigh),
    };
}

/// <summary>Where a row of cells begins in an array, and where its neighbours along an axis do.</summary>
internal readonly record struct RowTaps(nint FarLow, nint Low, nint Own, nint High, nint FarHigh)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static RowTaps Across(in CellLine line) => new(line.At(-2), line.At(-1), line.At(0), line.At(1), line.At(2));

    /// <summary>Along z the neighbours of a row's ends lie outside it, where no run reaches.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static RowTaps AlongRow(int at) => new(at - 2, at - 1, at, at + 1, at + 2);
}
