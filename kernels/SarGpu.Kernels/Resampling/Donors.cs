using System.Runtime.CompilerServices;
using SarGpu.Kernels.Lanes;

namespace SarGpu.Kernels.Resampling;

/// <summary>The materials of the region and of the box, between which donors are found.</summary>
internal struct DonorSearch<TFloats>
    where TFloats : struct, IFloats
{
    public Refinement<TFloats> Of;

    /// <summary>In kg/m³ with 0 for background, and in the unit that the old conductivity is stored in.</summary>
    public TFloats OldDensity, OldConductivity, Density, Conductivity;

    /// <summary>What turns the new conductivity into that unit, or <see cref="Donors.ByDensity"/> or <see cref="Donors.TakeConductivity"/>.</summary>
    public float ConductivityScale;

    public TFloats Donors;
}

/// <summary>A source's samples over the region, and its parts over the box.</summary>
internal struct Donation<TFloats>
    where TFloats : struct, IFloats
{
    public Refinement<TFloats> Of;
    public TFloats Donors, Samples, Parts;
}

/// <summary>
/// Where the body is drawn on another grid than a source, the old cell at a new cell's centre may be of another material.
/// The new cell then takes the source from a donor: the nearest of that old cell and its 26 neighbours that has its
/// very material, else a similar one, else any tissue.
/// </summary>
internal static class Donors
{
    /// <summary>A donor is 9 (dx + 1) + 3 (dy + 1) + dz + 1, for its offsets from the old cell at the centre.</summary>
    public const int Parent = 13, None = 27;

    /// <summary>Conductivities are not compared; with the second, each new cell is given its donor's.</summary>
    public const float ByDensity = 0, TakeConductivity = -1;

    /// <summary>The largest step between two cells of the very same material.</summary>
    public const float SameStep = 1e-6f;

    /// <summary>A later candidate must be this much nearer, so that rounding settles no tie.</summary>
    public const float Nearer = 0.9993f;

    /// <summary>The distance from a cell's centre to a neighbour's face, in widths; a little more, so that no gap is 0.</summary>
    public const float ToFace = 0.501f;

    private const int Same = 0, Similar = 1, Tissue = 2, Background = 3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Find<TFloats>(in DonorSearch<TFloats> search, int i, int j, int k)
        where TFloats : struct, IFloats
    {
        RefineShape shape = search.Of.Shape;
        int at = (((i * shape.Y.Count) + j) * shape.Z.Count) + k, donor = Parent;
        int x = search.Of.Parent(shape.X, i), y = search.Of.Parent(shape.Y, j), z = search.Of.Parent(shape.Z, k);
        int donorAt = shape.OldRowAt(x, y) + z;
        int bestKind = search.Density.Read(at) > 0 ? Kind(search, at, donorAt) : Same;
        float bestGap = 0;
        for (int candidate = bestKind == Same ? None : 0; candidate < None; candidate++)
        {
            int dx = (candidate / 9) - 1, dy = (candidate / 3 % 3) - 1, dz = (candidate % 3) - 1;
            if (Holds(shape.X, x + dx) & Holds(shape.Y, y + dy) & Holds(shape.Z, z + dz))
            {
                int old = shape.OldRowAt(x + dx, y + dy) + z + dz, kind = Kind(search, at, old);
                float gap = GapSquared(search.Of, shape.X, i, x, dx) + GapSquared(search.Of, shape.Y, j, y, dy)
                    + GapSquared(search.Of, shape.Z, k, z, dz);
                if (kind < bestKind | (kind == bestKind & gap < Nearer * bestGap))
                {
                    bestKind = kind;
                    bestGap = gap;
                    donor = candidate;
                    donorAt = old;
                }
            }
        }

        search.Donors.Write(at, bestKind == Background ? None : donor);
        if (search.ConductivityScale == TakeConductivity)
        {
            search.Conductivity.Write(at, search.OldConductivity.Read(donorAt));
        }
    }

    /// <summary>
    /// Gives a cell whose donor is a neighbour the source at that donor's nearest point. The three axes' changes from the
    /// sample add up in the phasors, and multiply in the power. The power's trend goes on for up to half a cell more.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Give<TFloats>(in Donation<TFloats> gift, int i, int j, int k)
        where TFloats : struct, IFloats
    {
        RefineShape shape = gift.Of.Shape;
        int at = (((i * shape.Y.Count) + j) * shape.Z.Count) + k, donor = (int)gift.Donors.Read(at);
        if (donor == Parent)
        {
            return;
        }

        int dx = (donor / 9) - 1, dy = (donor / 3 % 3) - 1, dz = (donor % 3) - 1;
        int x = gift.Of.Parent(shape.X, i) + dx, y = gift.Of.Parent(shape.Y, j) + dy, z = gift.Of.Parent(shape.Z, k) + dz;
        float power = 0, summedPower = 0;
        for (int axis = donor == None ? 3 : 0; axis < 3; axis++)
        {
            RefineAxis along = shape.Along(axis);
            int offset = axis == 0 ? dx : axis == 1 ? dy : dz;
            float inParent = gift.Of.Place(along, axis == 0 ? i : axis == 1 ? j : k);
            var place = new OneLane(offset == 0 ? inParent : -0.5f * offset);
            CellLine line = CellLine.InRegion(shape, axis, x, y, z);
            var parabolas = new CellParabolas<TFloats>(
                gift.Of, along, gift.Samples, shape.OldPart, line, gift.Of.Runs.Read(shape.RunsRowAt(axis, x, y) + z));
            float samplePower = 0, axisPower = 0;
            summedPower = 0;
            for (int part = 0; part < gift.Of.Parts; part++)
            {
                float sample = gift.Samples.Read((part * shape.OldPart) + line.At(0)), value = parabolas.Of(part).At(place).Value;
                float sum = axis == 0 ? value : gift.Parts.Read((part * shape.NewPart) + at) + (value - sample);
                gift.Parts.Write((part * shape.NewPart) + at, sum);
                samplePower += sample * sample;
                axisPower += value * value;
                summedPower += sum * sum;
            }

            int old = along.OldFirst + line.CellsBelow;
            float widths = gift.Of.Table.Read(along.Entry(RefineRows.Width, old - offset)) / gift.Of.Table.Read(along.Entry(RefineRows.Width, old));
            float halves = offset == 0 ? 0 : Math.Min((1 - (2 * offset * inParent)) * widths, 1);
            axisPower = Math.Max(axisPower + (halves * (axisPower - samplePower)), 0.5f * axisPower);
            power = axis == 0 ? axisPower : samplePower > 0 ? power * (axisPower / samplePower) : 0;
        }

        for (int part = 0; part < gift.Of.Parts; part++)
        {
            int to = (part * shape.NewPart) + at;
            gift.Parts.Write(to, summedPower > 0 ? gift.Parts.Read(to) * MathF.Sqrt(power / summedPower) : 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Holds(in RefineAxis axis, int old) => old >= 0 & old < axis.OldCount;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Kind<TFloats>(in DonorSearch<TFloats> search, int at, int old)
        where TFloats : struct, IFloats
    {
        float oldDensity = search.OldDensity.Read(old), oldConductivity = search.OldConductivity.Read(old);
        float conductivity = search.ConductivityScale > 0 ? search.ConductivityScale * search.Conductivity.Read(at) : oldConductivity;
        OneLane densityStep = MaterialRuns.Step(new OneLane(oldDensity), new OneLane(search.Density.Read(at)));
        OneLane conductivityStep = MaterialRuns.Step(new OneLane(oldConductivity), new OneLane(conductivity));
        return !(oldDensity > 0) ? Background
            : MathF.Abs(densityStep.Value) <= SameStep & MathF.Abs(conductivityStep.Value) <= SameStep ? Same
            : MaterialRuns.IsSmall(densityStep, conductivityStep).Value > 0 ? Similar
            : Tissue;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float GapSquared<TFloats>(in Refinement<TFloats> of, in RefineAxis axis, int cell, int parent, int offset)
        where TFloats : struct, IFloats
    {
        float width = of.Table.Read(axis.Entry(RefineRows.Width, axis.OldFirst + parent));
        float gap = offset == 0 ? 0 : (ToFace - (offset * of.Place(axis, cell))) * width;
        return gap * gap;
    }
}
