using ILGPU;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Kernels;
using SarGpu.Kernels.Resampling;
using SarGpu.Kernels.Summing;

namespace SarGpu.Compute.Backends.Gpu;

/// <summary>
/// The array operations as kernels. Only the inputs as stored go to the device. A formula reads an input that stays
/// there where it lies, so loading one is no pass of its own.
/// </summary>
internal sealed class GpuArrayOps(GpuDevice device, ResidentInputs? inputs, ParallelLoop? loop) : IArrayOps
{
    private readonly Dictionary<Slot, GpuBuffer<float>> arrays = [];
    private readonly Dictionary<AxisTable, (GpuBuffer<int> First, GpuBuffer<float> Coefficients)> tables = [];
    private readonly Dictionary<RefineTable, GpuBuffer<float>> refineTables = [];
    private readonly Dictionary<Slot, (DeviceBox Box, int Count)> notCutOut = [];
    private readonly GpuBuffer<int> fault = device.Allocate<int>([0]);
    private readonly InputUploader uploader = new(device, loop);

    public TimeSpan ReadTime => uploader.ReadTime;

    /// <summary>Part of a slot's array. Growing it loses what it held.</summary>
    public ArrayView<float> View(Place place, int count)
    {
        if (notCutOut.Remove(place.Slot, out (DeviceBox Box, int Count) loaded))
        {
            device.Launch(BoxKernels.CutOut, loaded.Count, new BoxViews { From = loaded.Box, To = Room(place.Slot, loaded.Count) });
        }

        return Room(place, count);
    }

    public void Reserve(Slot slot, int count) => View(slot, count);

    public void Load(Slot to, ICellArray array, Box box)
    {
        int count = (int)box.CellCount * array.FloatsPerCell;
        notCutOut.Remove(to);
        if (inputs?.Find(array, box, uploader) is { } resident)
        {
            notCutOut[to] = (resident, count);
        }
        else
        {
            uploader.Upload(array, box, Room(to, count));
        }
    }

    public void Clear(Slot slot, int count) => device.Clear(View(slot, count));

    public void Map<TFormula>(int count, in MapArguments arguments)
        where TFormula : struct, ICellFormula
    {
        int stride = arguments.Paired ? 2 : 1;
        ArrayView<float> a = View(arguments.A, count);
        DeviceBox x = arguments.X.Offset == 0 && notCutOut.TryGetValue(arguments.X.Slot, out (DeviceBox Box, int Count) loaded)
            ? loaded.Box
            : new DeviceBox { Values = View(arguments.X, stride * count) };
        ArrayView<float> OrA(Place place) => place.IsArray ? View(place, count) : a;
        device.Launch(SumKernels.Map<TFormula>, count, new MapViews
        {
            A = a,
            B = OrA(arguments.B),
            X = x,
            Y = arguments.Paired ? x.Values.SubView(1) : OrA(arguments.Y),
            Z = OrA(arguments.Z),
            Fault = fault.View,
            InputStride = stride,
            P = arguments.P,
            Q = arguments.Q,
        });
    }

    public void Pass(AxisTable table, PassShape shape, Slot from, Slot to)
    {
        if (!tables.TryGetValue(table, out (GpuBuffer<int> First, GpuBuffer<float> Coefficients) onDevice))
        {
            tables[table] = onDevice = (device.Allocate<int>(table.First), device.Allocate<float>(table.Coefficients));
        }

        device.Launch(ResampleKernels.Pass, shape.ToCount, new PassViews
        {
            From = View(from, shape.FromCount),
            To = View(to, shape.ToCount),
            First = onDevice.First.View,
            Coefficients = onDevice.Coefficients.View,
            RowLength = table.RowLength,
            Taps = table.Taps,
            Shape = shape,
        });
    }

    public void FindRuns(in RefineStep step) => device.Launch(RefineKernels.FindRuns, (int)step.Region.CellCount, new RunViews
    {
        Of = On(step),
        Density = Floats(Slot.OldDensity, step.Region),
        Conductivity = Floats(Slot.OldConductivity, step.Region),
    });

    public void Refine(in RefineStep step, bool adds)
    {
        RefineShape shape = step.Shape;
        var views = new RefineViews { Of = On(step), To = Floats(Slot.Samples, step.Parts * shape.OldPart) };
        void Pass(int axis, int rows, DeviceFloats to)
        {
            views = views with { From = views.To, To = to, Axis = axis, Adds = adds && axis == 2 ? 1 : 0 };
            device.Launch(RefineKernels.Pass, shape.X.Count * rows * shape.Z.OldCount, views);
        }

        Pass(0, shape.Y.OldCount, Floats(Slot.AlongX, step.Parts * shape.AlongXPart));
        Pass(1, shape.Y.Count, Floats(Slot.AlongY, step.Parts * shape.AlongYPart));
        Pass(2, shape.Y.Count, Floats(Slot.Parabolas, 3 * step.Parts * shape.AlongYPart));
    }

    public void Evaluate(in RefineStep step, Slot to, bool addsPower) =>
        device.Launch(RefineKernels.Evaluate, (int)step.Box.CellCount, new RefineViews
        {
            Of = On(step),
            From = Floats(Slot.Parabolas, 3 * step.Parts * step.Shape.AlongYPart),
            To = addsPower ? Floats(to, step.Box) : Floats(to, step.Parts * step.Shape.NewPart),
            Adds = addsPower ? 1 : 0,
        });

    public void FindDonors(in RefineStep step, float conductivityScale) =>
        device.Launch(RefineKernels.FindDonors, (int)step.Box.CellCount, step.DonorSearch(On(step), Floats, conductivityScale));

    public void Donate(in RefineStep step) =>
        device.Launch(RefineKernels.Donate, (int)step.Box.CellCount, step.Donation(On(step), Floats));

    public void Copy(Place from, Span<float> to) => device.Download(View(from, to.Length), to);

    public bool TakeFault()
    {
        // The boxes so far are done with, and the inputs may leave the device before the next.
        notCutOut.Clear();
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

        foreach (GpuBuffer<float> buffer in arrays.Values.Concat(refineTables.Values))
        {
            buffer.Dispose();
        }
    }

    private ArrayView<float> Room(Place place, int count)
    {
        if (!arrays.TryGetValue(place.Slot, out GpuBuffer<float>? buffer) || buffer.Length < place.Offset + count)
        {
            buffer?.Dispose();
            arrays[place.Slot] = buffer = device.Allocate<float>(place.Offset + count);
        }

        return buffer.View.SubView(place.Offset, count);
    }

    private DeviceFloats Floats(Slot slot, int count) => new(View(slot, count));

    private DeviceFloats Floats(Slot slot, Box box) => Floats(slot, (int)box.CellCount);

    private Refinement<DeviceFloats> On(in RefineStep step)
    {
        if (!refineTables.TryGetValue(step.Table, out GpuBuffer<float>? table))
        {
            refineTables[step.Table] = table = device.Allocate<float>(step.Table.Values);
        }

        return step.With(new DeviceFloats(table.View), Floats);
    }
}
