using System.Diagnostics;
using ILGPU;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Kernels.Resampling;
using SarGpu.Kernels.Summing;

namespace SarGpu.Compute.Backends.Gpu;

/// <summary>The array operations as kernels. Only the inputs as stored go to the device.</summary>
internal sealed class GpuArrayOps(GpuDevice device) : IArrayOps
{
    private readonly Dictionary<Slot, GpuBuffer<float>> arrays = [];
    private readonly Dictionary<AxisTable, (GpuBuffer<int> First, GpuBuffer<float> Coefficients)> tables = [];
    private readonly GpuBuffer<int> fault = device.Allocate<int>([0]);
    private float[] staging = [];

    public TimeSpan ReadTime { get; private set; }

    /// <summary>The start of a slot's array. Growing it loses what it held.</summary>
    public ArrayView<float> View(Slot slot, int count)
    {
        if (!arrays.TryGetValue(slot, out GpuBuffer<float>? buffer) || buffer.Length < count)
        {
            buffer?.Dispose();
            arrays[slot] = buffer = device.Allocate<float>(count);
        }

        return buffer.View.SubView(0, count);
    }

    public void Load(Slot to, ICellArray array, Box box)
    {
        int count = (int)box.CellCount * array.FloatsPerCell;
        if (staging.Length < count)
        {
            staging = GC.AllocateUninitializedArray<float>(count, pinned: true);
        }

        long start = Stopwatch.GetTimestamp();
        array.Read(box, staging.AsSpan(0, count));
        ReadTime += Stopwatch.GetElapsedTime(start);
        device.Upload(staging.AsSpan(0, count), View(to, count));
    }

    public void Clear(Slot slot, int count) => device.Clear(View(slot, count));

    public void Map<TFormula>(int count, in MapArguments arguments)
        where TFormula : struct, ICellFormula
    {
        int stride = arguments.Paired ? 2 : 1;
        ArrayView<float> a = View(arguments.A, count), x = View(arguments.X, stride * count);
        ArrayView<float> OrA(Slot slot) => slot == Slot.None ? a : View(slot, count);
        device.Launch(SumKernels.Map<TFormula>, count, new MapViews
        {
            A = a,
            B = OrA(arguments.B),
            X = x,
            Y = arguments.Paired ? x.SubView(1) : OrA(arguments.Y),
            Z = OrA(arguments.Z),
            Fault = fault.View,
            InputStride = stride,
            P = arguments.P,
            Q = arguments.Q,
        });
    }

    public void Pass<TFormula>(AxisTable table, PassShape shape, PassSlots slots)
        where TFormula : struct, IAxisFormula
    {
        if (!tables.TryGetValue(table, out (GpuBuffer<int> First, GpuBuffer<float> Coefficients) onDevice))
        {
            tables[table] = onDevice = (device.Allocate<int>(table.First), device.Allocate<float>(table.Coefficients));
        }

        device.Launch(ResampleKernels.Pass<TFormula>, shape.ToCount, new PassViews
        {
            From = View(slots.From, shape.FromCount),
            FromTissue = View(TFormula.TracksTissue ? slots.FromTissue : slots.From, shape.FromCount),
            To = View(slots.To, shape.ToCount),
            ToTissue = View(TFormula.TracksTissue ? slots.ToTissue : slots.To, shape.ToCount),
            First = onDevice.First.View,
            Coefficients = onDevice.Coefficients.View,
            RowLength = table.RowLength,
            Taps = table.Taps,
            Shape = shape,
        });
    }

    public void Copy(Slot from, Span<float> to) => device.Download(View(from, to.Length), to);

    public bool TakeFault()
    {
        Span<int> flag = [0];
        device.Download(fault.View, flag);
        if (flag[0] != 0)
        {
            device.Clear(fault.View);
        }

        return flag[0] != 0;
    }

    public void Dispose()
    {
        fault.Dispose();
        foreach ((GpuBuffer<int> first, GpuBuffer<float> coefficients) in tables.Values)
        {
            first.Dispose();
            coefficients.Dispose();
        }

        foreach (GpuBuffer<float> buffer in arrays.Values)
        {
            buffer.Dispose();
        }
    }
}
