using System.Diagnostics;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>Gathers a job's results from every thread, and hands them on to the request's sinks.</summary>
internal sealed class Tally
{
    /// <summary>Cubes that round to the same float as the peak may still take its place.</summary>
    public const double TieMargin = 1 - 1e-6;

    private readonly AveragingPass request;
    private readonly bool keepsPlan;
    private readonly Lock gate = new();
    private readonly MassTally[] masses;
    private long writeTicks;

    public Tally(AveragingPass request, bool keepsPlan)
    {
        (this.request, this.keepsPlan) = (request, keepsPlan);
        masses = new MassTally[request.MassesKg.Count];
        for (int mass = 0; mass < masses.Length; mass++)
        {
            masses[mass] = new MassTally { Unused = keepsPlan ? [] : null };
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

    /// <summary>An empty tally for the same request, which keeps the time spent.</summary>
    public Tally Afresh() => new(request, keepsPlan) { writeTicks = writeTicks };

    /// <summary>A cube with a lower average is of interest to nobody.</summary>
    public double FloorWKg(int mass) => Math.Min(Volatile.Read(ref masses[mass].FloorWKg), request.Cubes?.FloorWKg(mass) ?? double.PositiveInfinity);

    /// <summary>Takes the floors from a tally of cubes that this one will be offered too.</summary>
    public void ExpectThePeaksOf(Tally pilot)
    {
        for (int mass = 0; mass < masses.Length; mass++)
        {
            masses[mass].FloorWKg = pilot.masses[mass].FloorWKg * TieMargin;
        }
    }

    public void Offer(int mass, ReadOnlySpan<Cube> cubes)
    {
        lock (gate)
        {
            MassTally tally = masses[mass];
            foreach (Cube cube in cubes)
            {
                if (tally.Peak is not { } peak || cube.Outranks(peak))
                {
                    tally.Peak = cube;
                    Volatile.Write(ref tally.FloorWKg, Math.Max(tally.FloorWKg, cube.AverageWKg * TieMargin));
                }
            }
        }

        request.Cubes?.Accept(mass, cubes);
    }

    public void AddTotals(long mass, long power, float peakLocalSar)
    {
        lock (gate)
        {
            (Mass, Power, PeakLocalSar) = (Mass + mass, Power + power, Math.Max(PeakLocalSar, peakLocalSar));
        }
    }

    /// <summary>Counts finished cells. <paramref name="distant"/> are the unused ones whose face cubes outgrew the window.</summary>
    public void AddCells(int mass, CellCounts counts, ReadOnlySpan<long> unused, ReadOnlySpan<long> distant)
    {
        lock (gate)
        {
            MassTally tally = masses[mass];
            tally.Cells += counts;
            tally.Distant.AddRange(distant);
            tally.Unused = tally.Cells.Unused * masses.Length > CubePlanCache.MaxUnusedCells ? null : tally.Unused;
            tally.Unused?.AddRange(unused);
        }
    }

    public void AddCellsWithoutCube(int mass, int cells) => Interlocked.Add(ref masses[mass].WithoutCube, cells);

    /// <summary>The cells that await their face cubes. Only between steps.</summary>
    public List<long> Distant(int mass) => masses[mass].Distant;

    public void WriteLocal(Box box, ReadOnlySpan<float> densityKgM3, ReadOnlySpan<float> sarWKg)
    {
        long start = Stopwatch.GetTimestamp();
        request.Volumes?.WriteLocal(box, densityKgM3, sarWKg);
        Interlocked.Add(ref writeTicks, Stopwatch.GetTimestamp() - start);
    }

    public void WriteAverage(int mass, Box box, ReadOnlySpan<float> sarWKg, ReadOnlySpan<byte> status)
    {
        long start = Stopwatch.GetTimestamp();
        request.Volumes?.WriteAverage(mass, box, sarWKg, status);
        Interlocked.Add(ref writeTicks, Stopwatch.GetTimestamp() - start);
    }

    public MassAverage Result(int mass, CubePlan? known) =>
        new(request.MassesKg[mass], masses[mass].Peak, known?.Cells[mass] ?? masses[mass].Cells) { CellsWithoutCube = masses[mass].WithoutCube };

    /// <summary>The statuses found, unless there were too many unused cells to keep.</summary>
    public CubePlan? Plan()
    {
        if (Array.Exists(masses, tally => tally.Unused is null))
        {
            return null;
        }

        Array.ForEach(masses, tally => tally.Unused!.Sort());
        return new CubePlan(Array.ConvertAll(masses, tally => tally.Cells), Array.ConvertAll(masses, tally => tally.Unused!.ToArray()));
    }

    private sealed class MassTally
    {
        public readonly List<long> Distant = [];
        public double FloorWKg;
        public Cube? Peak;
        public CellCounts Cells;
        public long WithoutCube;
        public List<long>? Unused;
    }
}
