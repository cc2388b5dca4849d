using ILGPU;
using SarGpu.Kernels.Lanes;

namespace SarGpu.Kernels.Summing;

/// <summary>The arrays and constants of <see cref="Operands{T}"/> on a device. The compiler drops the loads that a formula does not use.</summary>
internal struct MapViews
{
    public ArrayView<float> A, B, Y, Z;

    /// <summary>It may be read straight out of an input.</summary>
    public DeviceBox X;

    /// <summary>One flag, set to 1 for a fault.</summary>
    public ArrayView<int> Fault;

    /// <summary>2 where X and Y are the parts of one complex array, else 1.</summary>
    public int InputStride;

    public float P, Q;
}

internal static class SumKernels
{
    /// <summary>One thread a cell.</summary>
    public static void Map<TFormula>(Index1D index, MapViews views)
        where TFormula : struct, ICellFormula
    {
        int at = index, input = views.X.At(at * views.InputStride);
        var cell = new Operands<OneLane>
        {
            A = new(views.A[at]),
            B = new(views.B[at]),
            X = new(views.X.Values[input]),
            Y = new(views.Y[views.InputStride == 2 ? input : at]),
            Z = new(views.Z[at]),
            P = new(views.P),
            Q = new(views.Q),
        };
        TFormula.Apply(ref cell);
        views.A[at] = cell.A.Value;
        if (TFormula.WritesB)
        {
            views.B[at] = cell.B.Value;
        }

        if (TFormula.IsChecked && !(IsFinite(cell.A.Value) & (!TFormula.WritesB | IsFinite(cell.B.Value))))
        {
            views.Fault[0] = 1;
        }
    }

    // By the exponent's bits, which no compiler's view of NaN can change.
    private static bool IsFinite(float value) => (Interop.FloatAsInt(value) & 0x7F800000) != 0x7F800000;
}
