using ILGPU;
using SarGpu.Kernels.Lanes;

namespace SarGpu.Kernels.Averaging.Device;

internal struct FaceArguments
{
    public CubeFitter Fitter;
    public CellRange Cells;
    public ArrayView<int> Unused;

    /// <summary>Six for each unused cell.</summary>
    public ArrayView<FoundCube> Fitted;

    public long Estimate, LongestProbe;
}

internal struct ChoiceArguments
{
    public ArrayView<FoundCube> Fitted;

    /// <summary>The eligible cubes whose averages reach the floor.</summary>
    public ArrayView<FoundCube> Found;

    /// <summary>The cells whose eligible cubes may outgrow the window.</summary>
    public ArrayView<int> Distant;

    /// <summary>Of the step's cells, if <see cref="Volumes"/> is 1.</summary>
    public ArrayView<float> Averages;

    public ArrayView<StepCounters> Counters;
    public long LongestProbe;
    public float Floor;
    public int Volumes;
}

/// <summary>Step 3, with a thread for each unused cell.</summary>
internal static class FaceKernels
{
    private const int Six = CubeRules.FaceAnchors;

    /// <summary>Fits a cell's six cubes. One that cannot be eligible is given up.</summary>
    public static void FitFaces(Index1D thread, FaceArguments a)
    {
        long limit = a.LongestProbe;
        Eligibility<OneLane> eligibility = Eligibility<OneLane>.Open;
        for (int face = 0; face < Six; face++)
        {
            int cell = a.Unused[thread + CubeFitter.HiddenZero(limit)];
            a.Cells.CellOf(cell, out int i, out int j, out int k);
            FoundCube found = new() { Cell = cell, Anchor = face + 1 };
            PlacedCube cube = a.Fitter.Fit(i, j, k, face + 1, a.Estimate, limit);
            if (cube.Mass > 0)
            {
                found.Side = cube.Side;
                found.Average = a.Fitter.Average(cube);

                // The margin keeps a cube that is eligible only once its side is rounded.
                eligibility.See(new OneLane(found.Side * 1.000001f));
                limit = Math.Min(limit, AxisPiece.ProbeAt(OneLane.Truncate(eligibility.Longest)));
            }

            a.Fitted[(Six * thread) + face] = found;
        }
    }

    /// <summary>Gives the cell the largest average of its eligible cubes.</summary>
    public static void ChooseFaces(Index1D thread, ChoiceArguments a)
    {
        Eligibility<OneLane> eligibility = Eligibility<OneLane>.Open;
        for (int at = Six * thread; at < Six * (thread + 1); at++)
        {
            float side = a.Fitted[at].Side;
            eligibility.See(new OneLane(side > 0 ? side : AxisPiece.Endless));
        }

        int cell = a.Fitted[Six * thread].Cell;
        if (OneLane.Truncate(eligibility.Longest) > a.LongestProbe)
        {
            a.Distant[Atomic.Add(ref a.Counters[0].Distant, 1)] = cell;
            return;
        }

        float largest = 0;
        for (int at = Six * thread; at < Six * (thread + 1); at++)
        {
            FoundCube cube = a.Fitted[at];
            if (cube.Side > 0 && (eligibility.Admits(new OneLane(cube.Side)) & 1) != 0)
            {
                largest = MathF.Max(largest, cube.Average);
                if (cube.Average >= a.Floor)
                {
                    a.Found[Atomic.Add(ref a.Counters[0].Found, 1)] = cube;
                }
            }
        }

        if (a.Volumes != 0)
        {
            a.Averages[cell] = largest;
        }
    }
}
