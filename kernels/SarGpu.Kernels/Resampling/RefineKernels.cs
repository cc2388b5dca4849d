using System.Runtime.CompilerServices;
using ILGPU;
using SarGpu.Kernels.Lanes;

namespace SarGpu.Kernels.Resampling;

internal readonly struct DeviceFloats(ArrayView<float> view) : IFloats
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Read(int index) => view[index];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Write(int index, float value) => view[index] = value;
}

internal struct RunViews
{
    public Refinement<DeviceFloats> Of;
    public DeviceFloats Density, Conductivity;
}

internal struct RefineViews
{
    public Refinement<DeviceFloats> Of;
    public DeviceFloats From, To;

    /// <summary>For <see cref="RefineKernels.Pass"/>: 0, 1 or 2.</summary>
    public int Axis;

    /// <summary>1 to add to what <see cref="To"/> holds: the parabolas along z, or the power in place of the parts.</summary>
    public int Adds;
}

/// <summary>The steps of refining a source. Neighbouring threads differ in z.</summary>
internal static class RefineKernels
{
    /// <summary>One thread for each old cell.</summary>
    public static void FindRuns(Index1D index, RunViews views)
    {
        RefineShape shape = views.Of.Shape;
        Split(index, shape.Y.OldCount, shape.Z.OldCount, out int i, out int j, out int k);
        for (int axis = 0; axis < 3; axis++)
        {
            CellLine line = CellLine.InRegion(shape, axis, i, j, k);
            OneLane code = MaterialRuns.Code(
                line.Read(views.Density), line.Read(views.Conductivity), new OneLane(line.CellsBelow), new OneLane(line.CellsAbove));
            views.Of.Runs.Write(shape.RunsRowAt(axis, i, j) + k, code.Value);
        }
    }

    /// <summary>
    /// One thread for each result. Along x and y it gives the parts at the new cells; along z, the old cells' parabolas.
    /// </summary>
    public static void Pass(Index1D index, RefineViews views)
    {
        RefineShape shape = views.Of.Shape;
        int axis = views.Axis, rows = axis == 0 ? shape.Y.OldCount : shape.Y.Count;
        Split(index, rows, shape.Z.OldCount, out int i, out int j, out int k);
        int x = views.Of.Parent(shape.X, i), y = axis == 0 ? j : views.Of.Parent(shape.Y, j);
        int to = (((i * rows) + j) * shape.Row) + k, toPart = axis == 0 ? shape.AlongXPart : shape.AlongYPart;
        CellLine line = axis == 0 ? CellLine.InRegion(shape, 0, x, y, k)
            : axis == 1 ? new CellLine((((i * shape.Y.OldCount) + y) * shape.Row) + k, shape.Row, y, shape.Y.OldCount)
            : new CellLine(to, 1, k, shape.Z.OldCount);
        int fromPart = axis == 0 ? shape.OldPart : axis == 1 ? shape.AlongXPart : shape.AlongYPart;
        float runCode = views.Of.Runs.Read(shape.RunsRowAt(axis, x, y) + k);
        if (runCode == 0)
        {
            // Background, whose parabolas are 0.
            for (int part = 0; part < (axis < 2 ? 1 : 3) * views.Of.Parts && views.Adds == 0; part++)
            {
                views.To.Write(to + (part * toPart), 0);
            }

            return;
        }

        var parabolas = new CellParabolas<DeviceFloats>(views.Of, shape.Along(axis), views.From, fromPart, line, runCode);
        var place = new OneLane(axis == 0 ? views.Of.Place(shape.X, i) : views.Of.Place(shape.Y, j));
        for (int part = 0; part < views.Of.Parts; part++)
        {
            Parabola<OneLane> parabola = parabolas.Of(part);
            if (axis < 2)
            {
                views.To.Write(to + (part * toPart), parabola.At(place).Value);
            }
            else
            {
                Put(views, to + (3 * part * toPart), parabola.Value.Value);
                Put(views, to + (((3 * part) + 1) * toPart), parabola.Slope.Value);
                Put(views, to + (((3 * part) + 2) * toPart), parabola.Bend.Value);
            }
        }
    }

    /// <summary>One thread for each new cell: the parabolas along z at its centre.</summary>
    public static void Evaluate(Index1D index, RefineViews views)
    {
        RefineShape shape = views.Of.Shape;
        int at = index, row = at / shape.Z.Count, k = at - (row * shape.Z.Count);
        int from = (row * shape.Row) + views.Of.Parent(shape.Z, k);
        var place = new OneLane(views.Of.Place(shape.Z, k));
        float power = 0;
        for (int part = 0; part < views.Of.Parts; part++, from += 3 * shape.AlongYPart)
        {
            float value = new Parabola<OneLane>
            {
                Value = new(views.From.Read(from)),
                Slope = new(views.From.Read(from + shape.AlongYPart)),
                Bend = new(views.From.Read(from + (2 * shape.AlongYPart))),
            }.At(place).Value;
            power += value * value;
            if (views.Adds == 0)
            {
                views.To.Write((part * shape.NewPart) + at, value);
            }
        }

        if (views.Adds != 0)
        {
            Put(views, at, power);
        }
    }

    /// <summary>One thread for each new cell.</summary>
    public static void FindDonors(Index1D index, DonorSearch<DeviceFloats> search)
    {
        Split(index, search.Of.Shape.Y.Count, search.Of.Shape.Z.Count, out int i, out int j, out int k);
        Donors.Find(search, i, j, k);
    }

    /// <summary>One thread for each new cell.</summary>
    public static void Donate(Index1D index, Donation<DeviceFloats> gift)
    {
        Split(index, gift.Of.Shape.Y.Count, gift.Of.Shape.Z.Count, out int i, out int j, out int k);
        Donors.Give(gift, i, j, k);
    }

    private static void Put(in RefineViews views, int at, float value) =>
        views.To.Write(at, views.Adds != 0 ? views.To.Read(at) + value : value);

    private static void Split(int index, int rows, int rowLength, out int i, out int j, out int k)
    {
        int row = index / rowLength;
        i = row / rows;
        j = row - (i * rows);
        k = index - (row * rowLength);
    }
}
