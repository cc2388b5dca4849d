using SarGpu.Compute.Averaging.Distant;
using SarGpu.Compute.Volumes;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>Takes a device through the steps of each tile.</summary>
/// <param name="request">The job's masses, sinks and progress.</param>
/// <param name="device">Where to compute.</param>
/// <param name="tiles">The body, cut to fit the memory.</param>
/// <param name="body">A box outside which there is no tissue.</param>
/// <param name="distantCells">How many cells with distant cubes are solved at once.</param>
internal sealed class TileSweep(AverageRequest request, IWindowDevice device, Tile[] tiles, Box body, int distantCells)
{
    // A pilot is worth its time if it is this much smaller than a tile.
    private const int PilotShare = 6;

    /// <param name="job">The work.</param>
    /// <param name="pilot">A small tile around a hot spot. Its peaks, found first, let the sweep pass over the power of nearly every cube.</param>
    /// <returns>False if the power did not fit its integer scale.</returns>
    public bool Run(SweepJob job, Tile? pilot)
    {
        if (pilot is not null && pilot.Window.CellCount * PilotShare < tiles[0].Window.CellCount && device.BytesFor(pilot, false) <= device.BytesFor(tiles[0], false))
        {
            int masses = job.Bounds.Length;
            var validOnly = new CubePlan(new CellCounts[masses], Array.ConvertAll(job.Bounds, _ => Array.Empty<long>()));
            SweepJob trial = job with { Tally = new Tally(request with { Cubes = null }, keepsPlan: false), Known = validOnly };
            device.Reserve(tiles[0], job);
            if (!Run(pilot, trial, () => { }))
            {
                return false;
            }

            job.Tally.ExpectThePeaksOf(trial.Tally);
        }

        var distant = new DistantCubes(job, body, distantCells);
        double done = 0, steps = (double)tiles.Length * tiles[0].Schedule.Steps.Count;
        void After()
        {
            distant.SolveIfMany();
            request.Resources.Progress?.Report(done++ / steps);
        }

        if (!Array.TrueForAll(tiles, tile => Run(tile, job, After)))
        {
            return false;
        }

        distant.Solve();
        return true;
    }

    private bool Run(Tile tile, SweepJob job, Action afterStep)
    {
        using IWindow window = device.Open(tile, job);
        foreach (Step step in tile.Schedule.Steps)
        {
            request.Resources.Cancellation.ThrowIfCancellationRequested();
            switch (step.Kind)
            {
                case StepKind.Load when !window.Load(step.First, step.End):
                    return false;
                case StepKind.Fit:
                    window.Fit(step.Mass, step.First, step.End);
                    break;
                case StepKind.Finish:
                    window.Finish(step.First, step.End);
                    break;
            }

            afterStep();
        }

        return true;
    }
}
