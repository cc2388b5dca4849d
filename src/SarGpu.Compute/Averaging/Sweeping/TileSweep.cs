using SarGpu.Compute.Averaging.Distant;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Averaging.Sweeping;

internal enum SweepEnd
{
    Done,

    /// <summary>The power did not fit its integer scale.</summary>
    PowerOverflowed,

    /// <summary>So many face cubes outgrew the window, as on fingers, that starting again with a deeper one is quicker.</summary>
    TooManyDistantCubes,
}

/// <summary>Takes a device through the steps of each tile.</summary>
/// <param name="resources">Its progress and cancellation.</param>
/// <param name="device">Where to compute.</param>
/// <param name="tiles">The body, cut to fit the memory.</param>
/// <param name="distant">Fits the face cubes that outgrow the window.</param>
/// <param name="canWiden">Whether the memory has room for a deeper window.</param>
internal sealed class TileSweep(Resources resources, IWindowDevice device, Tile[] tiles, DistantCubes distant, Func<bool> canWiden)
{
    // A pilot is worth its time if it is this much smaller than a tile.
    private const int PilotShare = 6;

    private long stepsDone;

    /// <param name="job">The work.</param>
    /// <param name="pilot">A small tile around a hot spot. Its peaks, found first, let the sweep pass over the power of nearly every cube.</param>
    public SweepEnd Run(SweepJob job, Tile? pilot)
    {
        SweepEnd end = pilot is not null && IsWorthwhile(pilot) ? RunPilot(pilot, job) : SweepEnd.Done;
        for (int tile = 0; tile < tiles.Length && end == SweepEnd.Done; tile++)
        {
            end = Run(tiles[tile], job, AfterStep);
        }

        if (end == SweepEnd.Done)
        {
            distant.Solve();
        }

        return end;
    }

    private bool IsWorthwhile(Tile pilot) =>
        pilot.Window.CellCount * PilotShare < tiles[0].Window.CellCount && device.BytesFor(pilot, volumes: false) <= device.BytesFor(tiles[0], volumes: false);

    private SweepEnd RunPilot(Tile pilot, SweepJob job)
    {
        var validOnly = new CubePlan(new CellCounts[job.Bounds.Length], Array.ConvertAll(job.Bounds, _ => Array.Empty<long>()));
        SweepJob trial = job with { Results = job.Results.Trial(), Known = validOnly };
        device.Reserve(tiles[0], job);
        SweepEnd end = Run(pilot, trial, () => SweepEnd.Done);
        job.Results.ExpectThePeaksOf(trial.Results);
        return end;
    }

    private SweepEnd AfterStep()
    {
        if (distant.Count * DistantCubes.CellsOfSweep > tiles.Length * tiles[0].Window.CellCount && canWiden())
        {
            return SweepEnd.TooManyDistantCubes;
        }

        distant.SolveIfMany();
        resources.Progress?.Report((double)stepsDone++ / tiles.Length / tiles[0].Schedule.Steps.Count);
        return SweepEnd.Done;
    }

    private SweepEnd Run(Tile tile, SweepJob job, Func<SweepEnd> afterStep)
    {
        using IWindow window = device.Open(tile, job);
        foreach (Step step in tile.Schedule.Steps)
        {
            resources.Cancellation.ThrowIfCancellationRequested();
            switch (step.Kind)
            {
                case StepKind.Load when !window.Load(step.First, step.End):
                    return SweepEnd.PowerOverflowed;
                case StepKind.Fit:
                    window.Fit(step.Mass, step.First, step.End);
                    break;
                case StepKind.Finish:
                    window.Finish(step.First, step.End);
                    break;
            }

            if (afterStep() is not SweepEnd.Done and var end)
            {
                return end;
            }
        }

        return SweepEnd.Done;
    }
}
