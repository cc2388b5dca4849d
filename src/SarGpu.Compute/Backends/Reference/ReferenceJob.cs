using System.Diagnostics;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Backends.Reference;

/// <summary>One averaging job with the whole volume in memory, parallel over x planes.</summary>
internal sealed class ReferenceJob(Scene scene, AveragingPass request)
{
    /// <summary>Density and SAR, five tables, and the valid cubes of two masses while one awaits the collector: all doubles.</summary>
    private const int BytesPerCell = 8 * (2 + 5 + 4);

    /// <summary>What a thread holds while it reads a plane, with room for what awaits the collector.</summary>
    private const int PlaneBytesPerCell = 256, PlaneBytesPerSource = 128;

    private readonly Grid grid = scene.Grid;
    private readonly int first = request.Planes?.First ?? 0, end = request.Planes?.End ?? scene.Grid.X.Count;
    private long readTicks, writeTicks, planesDone;

    public AverageFigures Run()
    {
        CheckBudget();
        double[] densityKgM3 = new double[grid.CellCount], sarWKg = new double[grid.CellCount];
        ForPlanes(0, grid.X.Count, i => Read(i, densityKgM3, sarWKg));
        var body = new ReferenceBody(grid, densityKgM3, sarWKg);
        BodyChecks.RequireMass(scene, body.MassKg, request.MassesKg);
        MassAverage[] averages = [.. request.MassesKg.Select((_, massIndex) => Average(body, massIndex))];
        double massKg = 0, powerW = 0, peakWKg = 0, densestKgM3 = 0;
        for (long cell = grid.IndexOf(first, 0, 0); cell < grid.IndexOf(end, 0, 0); cell++)
        {
            (int i, int j, int k) = grid.CellOf(cell);
            massKg += densityKgM3[cell] * grid.VolumeM3(i, j, k);
            powerW += densityKgM3[cell] * grid.VolumeM3(i, j, k) * sarWKg[cell];
            (peakWKg, densestKgM3) = (Math.Max(peakWKg, sarWKg[cell]), Math.Max(densestKgM3, densityKgM3[cell]));
        }

        request.Resources.Progress?.Report(1);
        return new AverageFigures
        {
            TissueMassKg = massKg,
            AbsorbedPowerW = powerW,
            PeakLocalSarWKg = peakWKg,
            MaxDensityKgM3 = densestKgM3,
            Averages = averages,
            ReadTime = TimeSpan.FromTicks(readTicks / request.Resources.Threads),
            WriteTime = TimeSpan.FromTicks(writeTicks / request.Resources.Threads),
        };
    }

    private void CheckBudget()
    {
        double corners = (grid.X.Count + 1.0) * (grid.Y.Count + 1) * (grid.Z.Count + 1);
        double planeBytes = (double)grid.Y.Count * grid.Z.Count * (PlaneBytesPerCell + (scene.Sources.Count * PlaneBytesPerSource));
        double neededBytes = (corners * BytesPerCell) + (request.Resources.Threads * planeBytes) + request.Resources.ReservedBytes;
        if (neededBytes > request.Resources.MemoryBytes || corners > Array.MaxLength)
        {
            throw new MachineException(
                $"{scene.Name}: the reference back end holds all {grid.CellCount:N0} cells at once and needs " +
                $"--memory {Math.Ceiling(neededBytes / (1 << 20))}M. Allow that, take a coarser --resolution, or use --backend cpu.");
        }
    }

    private void Read(int i, double[] densityKgM3, double[] sarWKg)
    {
        using var reader = new ReferenceSceneReader(scene);
        double[] density = reader.Density(Plane(i)), sar = reader.LocalSar(Plane(i), density);
        density.CopyTo(densityKgM3, grid.IndexOf(i, 0, 0));
        sar.CopyTo(sarWKg, grid.IndexOf(i, 0, 0));
        Interlocked.Add(ref readTicks, reader.ReadTime.Ticks);
        if (request.Volumes is { } sink && i >= first && i < end)
        {
            Write(() => sink.WriteLocal(Plane(i), Array.ConvertAll(density, value => (float)value), Array.ConvertAll(sar, value => (float)value)));
        }
    }

    private MassAverage Average(ReferenceBody body, int massIndex)
    {
        var averaging = new ReferenceAveraging(body, request.MassesKg[massIndex]);
        var result = new MassAverage(request.MassesKg[massIndex], null, default);
        ForPlanes(0, grid.X.Count, averaging.CentreCubes);
        ForPlanes(first, end, i =>
        {
            var averageWKg = new float[Plane(i).CellCount];
            var status = new byte[averageWKg.Length];
            List<Cube> cubes = averaging.Finish(i, averageWKg, status);
            Write(() => request.Volumes?.WriteAverage(massIndex, Plane(i), averageWKg, status));
            Write(() => request.Cubes?.Accept(massIndex, [.. cubes.Where(cube => cube.AverageWKg >= request.Cubes.FloorWKg(massIndex))]));
            long Count(CellStatus kind) => status.AsSpan().Count((byte)kind);
            lock (averaging)
            {
                result = result with
                {
                    Peak = cubes.Aggregate(result.Peak, (peak, cube) => peak is { } best && best.Outranks(cube) ? best : cube),
                    Cells = result.Cells + new CellCounts(Count(CellStatus.Valid), Count(CellStatus.Used), Count(CellStatus.Unused)),
                    CellsWithoutCube = result.CellsWithoutCube + Count(CellStatus.Valid) + Count(CellStatus.Unused) - cubes.DistinctBy(cube => cube.Cell).Count(),
                };
            }
        });
        return result;
    }

    private Box Plane(int i) => grid.Bounds with { X0 = i, X1 = i + 1 };

    private void Write(Action write)
    {
        long start = Stopwatch.GetTimestamp();
        write();
        Interlocked.Add(ref writeTicks, Stopwatch.GetElapsedTime(start).Ticks);
    }

    private void ForPlanes(int from, int to, Action<int> work)
    {
        double planesInAll = grid.X.Count + (request.MassesKg.Count * (grid.X.Count + end - first));
        request.Resources.For(from, to, i =>
        {
            work(i);
            request.Resources.Progress?.Report(Interlocked.Increment(ref planesDone) / planesInAll);
        });
    }
}
