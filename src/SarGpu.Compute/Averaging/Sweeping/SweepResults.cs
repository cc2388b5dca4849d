using System.Diagnostics;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>Gathers a job's results from every thread, and hands them on to the request's sinks.</summary>
internal sealed class SweepResults
{
    /// <summary>Cubes that round to the same float as the peak may still take its place.</summary>
    public const double TieMargin = 1 - 1e-6;

    private readonly AveragingPass request;
    private readonly bool keepsPlan;
    private readonly Lock gate = new();
    private readonly MassResults[] masses;
    private long writeTicks;

    public SweepResults(AveragingPass request, bool keepsPlan)
    {
        (this.request, this.keepsPlan) = (request, keepsPlan);
        masses = new MassResults[request.MassesKg.Count];
        for (int massIndex = 0; massIndex < masses.Length; massIndex++)
        {
            masses[massIndex] = new MassResults { Unused = keepsPlan ? [] : null };
        }
    }

    public bool WantsVolumes => request.Volumes is not null;

    public bool WantsCubes => request.Cubes is not null;

    public long Mass { get; private set; }

    public Int128 Power { get; private set; }

    /// <summary>As back ends hold it.</summary>
    public float PeakLocalSar { get; private set; }

    /// <summary>The time inside the sinks, summed over the threads.</summary>
    public TimeSpan WriteTime => Stopwatch.GetElapsedTime(0, writeTicks);

    /// <summary>Empty results for the same request, which keep the time spent.</summary>
    public SweepResults Afresh() => new(request, keepsPlan) { writeTicks = writeTicks };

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

        request.Cubes?.Accept(massIndex, cubes);
    }

    public void AddTotals(long mass, long power, float peakLocalSar)
    {
        lock (gate)
        {
            (Mass, Power, PeakLocalSar) = (Mass + mass, Power + power, Math.Max(PeakLocalSar, peakLocalSar));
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

    public void WriteLocal(Box box, ReadOnlySpan<float> densityKgM3, ReadOnlySpan<float> sarWKg)
    {
        long start = Stopwatch.GetTimestamp();
        request.Volumes?.WriteLocal(box, densityKgM3, sarWKg);
        Interlocked.Add(ref writeTicks, Stopwatch.GetTimestamp() - start);
    }

    public void WriteAverage(int massIndex, Box box, ReadOnlySpan<float> sarWKg, ReadOnlySpan<byte> status)
    {
        long start = Stopwatch.GetTimestamp();
        request.Volumes?.WriteAverage(massIndex, box, sarWKg, status);
        Interlocked.Add(ref writeTicks, Stopwatch.GetTimestamp() - start);
    }

    public MassAverage Result(int massIndex, CubePlan? known) =>
        new(request.MassesKg[massIndex], masses[massIndex].Peak, known?.Cells[massIndex] ?? masses[massIndex].Cells) { CellsWithoutCube = masses[massIndex].WithoutCube };

    /// <summary>The statuses found, unless there were too many unused cells to keep.</summary>
    public CubePlan? Plan()
    {
        if (Array.Exists(masses, results => results.Unused is null))
        {
            return null;
        }

        Array.ForEach(masses, results => results.Unused!.Sort());
        return new CubePlan(Array.ConvertAll(masses, results => results.Cells), Array.ConvertAll(masses, results => results.Unused!.ToArray()));
    }

    private sealed class MassResults
    {
        public readonly List<long> Distant = [];
        public double FloorWKg;
        public Cube? Peak;
        public CellCounts Cells;
        public long WithoutCube;
        public List<long>? Unused;
    }
}
