using SarGpu.Compute.Model;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>Gathers a job's results from every thread, and hands them on to the request's sinks.</summary>
internal sealed class SweepResults
{
    /// <summary>Cubes that round to the same float as the peak may still take its place.</summary>
    public const double TieMargin = 1 - 1e-6;

    private readonly AveragingPass request;
    private readonly SweepOutput output;
    private readonly Lock gate = new();
    private readonly MassResults[] masses;
    private Box[] settled = [];

    /// <param name="request">The masses and the sink for cubes.</param>
    /// <param name="output">Takes the volumes.</param>
    /// <param name="listsUnused">Whether to keep the unused cells, for a <see cref="Plan"/>.</param>
    public SweepResults(AveragingPass request, SweepOutput output, bool listsUnused)
    {
        this.request = request;
        this.output = output;
        masses = new MassResults[request.MassesKg.Count];
        for (int massIndex = 0; massIndex < masses.Length; massIndex++)
        {
            masses[massIndex] = new MassResults { Unused = listsUnused ? [] : null };
        }
    }

    public SweepOutput Output => output;

    public bool WantsVolumes => request.Volumes is not null;

    public bool WantsCubes => request.Cubes is not null;

    /// <summary>Whether the unused cells are wanted one by one, and not only counted.</summary>
    public bool ListsUnused(int massIndex) => masses[massIndex].Unused is not null;

    public long Mass { get; private set; }

    public Int128 Power { get; private set; }

    /// <summary>As back ends hold it.</summary>
    public float PeakLocalSar { get; private set; }

    /// <summary>Results that go on from these, for a sweep that may be given up. Only between sweeps.</summary>
    public SweepResults Copy()
    {
        var copy = new SweepResults(request, output, listsUnused: false)
        {
            Mass = Mass,
            Power = Power,
            PeakLocalSar = PeakLocalSar,
            settled = settled,
        };
        for (int massIndex = 0; massIndex < masses.Length; massIndex++)
        {
            MassResults results = masses[massIndex];
            copy.masses[massIndex] = results with { Distant = [], Unused = results.Unused is null ? null : [.. results.Unused] };
        }

        return copy;
    }

    /// <summary>Empty results that tell the sinks nothing.</summary>
    public SweepResults Trial() => new(request with { Cubes = null }, output, listsUnused: false);

    /// <summary>Says that the cubes of these cells have all come, so that none goes to the sink again.</summary>
    public void Settle(Box cells) => settled = [.. settled, cells];

    /// <summary>Whether the cubes of all these cells have come.</summary>
    public bool IsSettled(in Box cells)
    {
        foreach (Box box in settled)
        {
            if (box.Contains(cells))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A cube with a lower average is of interest to nobody.</summary>
    public double FloorWKg(int massIndex) => Math.Min(Volatile.Read(ref masses[massIndex].FloorWKg), request.Cubes?.FloorWKg(massIndex) ?? double.PositiveInfinity);

    /// <summary>Takes the floors from the results of cubes that these will be offered too.</summary>
    public void ExpectThePeaksOf(SweepResults pilot)
    {
        for (int massIndex = 0; massIndex < masses.Length; massIndex++)
        {
            masses[massIndex].FloorWKg = pilot.masses[massIndex].FloorWKg * TieMargin;
        }
    }

    public void Offer(int massIndex, ReadOnlySpan<Cube> cubes)
    {
        lock (gate)
        {
            MassResults results = masses[massIndex];
            foreach (Cube cube in cubes)
            {
                if (results.Peak is not { } peak || cube.Outranks(peak))
                {
                    results.Peak = cube;
                    Volatile.Write(ref results.FloorWKg, Math.Max(results.FloorWKg, cube.AverageWKg * TieMargin));
                }
            }
        }

        if (request.Cubes is not { } sink)
        {
            return;
        }

        int first = 0;
        for (int at = 0; at < cubes.Length && settled.Length > 0; at++)
        {
            (int i, int j, int k) = output.Grid.CellOf(cubes[at].Cell);
            if (IsSettled(new Box(i, i + 1, j, j + 1, k, k + 1)))
            {
                sink.Accept(massIndex, cubes[first..at]);
                first = at + 1;
            }
        }

        sink.Accept(massIndex, cubes[first..]);
    }

    public void AddTotals(long mass, long power, float peakLocalSar)
    {
        lock (gate)
        {
            Mass += mass;
            Power += power;
            PeakLocalSar = Math.Max(PeakLocalSar, peakLocalSar);
        }
    }

    /// <summary>Counts finished cells. <paramref name="distant"/> are the unused ones whose face cubes outgrew the window.</summary>
    public void AddCells(int massIndex, CellCounts counts, ReadOnlySpan<long> unused, ReadOnlySpan<long> distant)
    {
        lock (gate)
        {
            MassResults results = masses[massIndex];
            results.Cells += counts;
            results.Distant.AddRange(distant);
            results.Unused = results.Cells.Unused * masses.Length > CubePlanCache.MaxUnusedCells ? null : results.Unused;
            results.Unused?.AddRange(unused);
        }
    }

    public void AddCellsWithoutCube(int massIndex, int cells) => Interlocked.Add(ref masses[massIndex].WithoutCube, cells);

    /// <summary>The cells that await their face cubes. Only between steps.</summary>
    public List<long> Distant(int massIndex) => masses[massIndex].Distant;

    public void WriteAverage(int massIndex, Box box, ReadOnlySpan<float> sarWKg, ReadOnlySpan<byte> status) =>
        output.WriteAverage(massIndex, box, sarWKg, status);

    /// <param name="massIndex">Which mass.</param>
    /// <param name="statuses">The counts, if another sweep found them.</param>
    public MassAverage Result(int massIndex, CubePlan? statuses)
    {
        MassResults results = masses[massIndex];
        CellCounts cells = statuses?.Cells[massIndex] ?? results.Cells;
        return new MassAverage(request.MassesKg[massIndex], results.Peak, cells) { CellsWithoutCube = results.WithoutCube };
    }

    /// <summary>The statuses found.</summary>
    public CubePlan Plan()
    {
        var counts = new CellCounts[masses.Length];
        var unused = new long[masses.Length][];
        bool listed = true;
        for (int massIndex = 0; massIndex < masses.Length; massIndex++)
        {
            counts[massIndex] = masses[massIndex].Cells;
            unused[massIndex] = masses[massIndex].Unused?.ToArray() ?? [];
            listed &= masses[massIndex].Unused is not null;
            Array.Sort(unused[massIndex]);
        }

        return new CubePlan(counts, listed ? unused : []);
    }

    private sealed record MassResults
    {
        public List<long> Distant = [];
        public double FloorWKg;
        public Cube? Peak;
        public CellCounts Cells;
        public long WithoutCube;
        public List<long>? Unused;
    }
}
