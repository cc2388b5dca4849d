using System.Runtime.InteropServices;
using System.Security.Cryptography;
using SarGpu.Compute.Averaging.Distant;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>
/// One averaging job on any device. It surveys the body, cuts it into tiles that fit the memory, and sweeps a window along x through each.
/// Neither a resampled volume nor a table of the whole body ever exists.
/// </summary>
internal sealed class BodySweep : IDisposable
{
    // For peaks alone, the total power is estimated from some planes, with this much room for a hot spot between them.
    private const int SampledPlanes = 12;
    private const double PowerHeadroom = 4096;

    private const int HostChunkCells = 16384;

    // The survey of this many cells takes a noticeable time.
    private const long SlowSurveyCells = 1L << 28;

    private readonly Scene scene;
    private readonly AveragingPass request;
    private readonly IWindowDevice device;
    private readonly Grid grid;
    private readonly Box asked;
    private readonly MemoryBudget budget;
    private readonly SceneReaders hostReaders, readers;

    private BodySweep(Scene scene, AveragingPass request, IWindowDevice device)
    {
        (this.scene, this.request, this.device, grid) = (scene, request, device, scene.Grid);
        asked = grid.Bounds with { X0 = request.Planes?.First ?? 0, X1 = request.Planes?.End ?? grid.X.Count };
        budget = new MemoryBudget(scene, request, device);
        CancellationToken cancellation = request.Resources.Cancellation;
        hostReaders = new SceneReaders(scene, new ParallelLoop(budget.Threads, cancellation), device.OpenHostReader, HostChunkCells);
        readers = new SceneReaders(scene, new ParallelLoop(device.ReaderThreads(budget.Threads), cancellation), device.OpenReader, device.ChunkCells);
    }

    private bool IsWhole => asked == grid.Bounds;

    public static AverageFigures Run(Scene scene, AveragingPass request, IWindowDevice device)
    {
        using var sweep = new BodySweep(scene, request, device);
        return sweep.Run();
    }

    public void Dispose()
    {
        hostReaders.Dispose();
        readers.Dispose();
    }

    private AverageFigures Run()
    {
        CheckOnTheInputGrid();
        using IncrementalHash? digest = request.Plans is not null && IsWhole ? IncrementalHash.CreateHash(HashAlgorithmName.SHA256) : null;
        BodyExtent own = Survey.Body(hostReaders, asked, digest);
        if (IsWhole)
        {
            BodyChecks.RequireMass(scene, own.MassKg, request.MassesKg);
        }

        string? bodyKey = digest is null ? null : KeyOf(digest);
        CubePlan? known = bodyKey is not null && request.Volumes is null ? request.Plans?.Find(bodyKey) : null;
        var results = new SweepResults(request, keepsPlan: bodyKey is not null && known is null);
        FixedPoint scale = default;
        if (!own.Tissue.IsEmpty)
        {
            SweepJob job = SweepBody(own, known, results);
            (scale, results) = (job.Scale, job.Results);
        }
        else if (request.Volumes is not null)
        {
            WriteLocalSar(results, asked);
        }

        WriteAir(results, own.Tissue);
        if (bodyKey is not null && known is null && results.Plan() is { } plan)
        {
            request.Plans?.Keep(bodyKey, plan);
        }

        request.Resources.Progress?.Report(1);
        return ResultOf(results, scale, own, known);
    }

    // A much finer grid has the same densities and extent as its input, so a budget that is too small can be refused before the long survey.
    private void CheckOnTheInputGrid()
    {
        Grid input = scene.Density.Grid;
        if (!IsWhole || grid.CellCount < Math.Max(SlowSurveyCells, 8 * input.CellCount))
        {
            return;
        }

        using var inputReaders = new SceneReaders(scene.With(new Resampling()), hostReaders.Loop, device.OpenHostReader, HostChunkCells);
        BodyExtent body = Survey.Body(inputReaders, input.Bounds, digest: null);
        int CellsBelow(int axis, int inputCell) => NearestArray.CellsAtCentres(input[axis], grid[axis]).Count(cell => cell < inputCell);
        (int x0, int x1, int y0, int y1, int z0, int z1) = body.Tissue;
        var tissue = new Box(CellsBelow(0, x0), CellsBelow(0, x1), CellsBelow(1, y0), CellsBelow(1, y1), CellsBelow(2, z0), CellsBelow(2, z1));
        if (!tissue.IsEmpty)
        {
            new Layouts(hostReaders, request, budget, asked, body with { Tissue = tissue }).First();
        }
    }

    private SweepJob SweepBody(BodyExtent own, CubePlan? known, SweepResults results)
    {
        var layouts = new Layouts(hostReaders, request, budget, asked, own);
        Layout layout = layouts.First();

        // Cold cells need every bit of the scale, so volumes get the exact total.
        bool exact = request.Volumes is not null;
        (double power, Tile? pilot) = exact ? (WriteLocalSar(results, asked.Union(layout.Window)), null) : Sample(layout);
        while (true)
        {
            var job = new SweepJob(scene, readers, layout.Scale with { PerPower = FixedPoint.ScaleFor(power) }, layout.Bounds, results, known);
            var wider = new Lazy<Layout?>(() => layouts.Wider(layout));
            var sweep = new TileSweep(request, device, layout.Tiles, new DistantCubes(job, layout.Reachable, budget.DistantCells), () => wider.Value is not null);

            // A sample that saw no power gives no scale.
            switch (exact || power > 0 ? sweep.Run(job, pilot) : SweepEnd.PowerOverflowed)
            {
                case SweepEnd.Done:
                    return job;
                case SweepEnd.TooManyDistantCubes:
                    layout = wider.Value!;
                    break;
                case SweepEnd.PowerOverflowed when exact:
                    throw new InputException($"{scene.Name}: the input changed while it was being read. Wait until it is written, and run again.");
            }

            (results, pilot) = (results.Afresh(), null);
            (power, exact) = (Survey.Power(readers, layout.Window, stride: 1), true);
        }
    }

    // An upper bound on the power that nearly always holds, and a tile around the hottest cell seen.
    private (double Power, Tile? Pilot) Sample(Layout layout)
    {
        (double power, var hottest) = Survey.SamplePower(readers, layout.Window, 1 + (layout.Window.Nx / SampledPlanes));
        return (power * PowerHeadroom, layout.Bounds.Length > 0 ? layout.Planner.Around(hottest, layout.Tiles[0].Schedule.SlabPlanes) : null);
    }

    // Returns the power in the box, as the survey counts it.
    private double WriteLocalSar(SweepResults results, Box box) => Survey.Power(readers, box, stride: 1, (chunk, rows) =>
    {
        if (rows.X0 >= asked.X0 && rows.X0 < asked.X1)
        {
            Span<float> sar = chunk.Sar.AsSpan(0, (int)rows.CellCount);
            Floats.Scale(sar, scene.SarUnitWKg);
            results.WriteLocal(rows, chunk.Density.AsSpan(0, sar.Length), sar);
        }
    });

    // The planes that the sweep leaves out.
    private void WriteAir(SweepResults results, Box tissue)
    {
        if (request.Volumes is null)
        {
            return;
        }

        var zeros = new float[Math.Max(HostChunkCells, grid.Z.Count)];
        hostReaders.Loop.For(asked.Nx, (_, plane) =>
        {
            int i = asked.X0 + plane;
            for (int massIndex = 0; massIndex < request.MassesKg.Count && (i < tissue.X0 || i >= tissue.X1); massIndex++)
            {
                foreach (Box rows in hostReaders.Chunks(asked, i))
                {
                    ReadOnlySpan<float> values = zeros.AsSpan(0, (int)rows.CellCount);
                    results.WriteAverage(massIndex, rows, values, MemoryMarshal.AsBytes(values)[..values.Length]);
                }
            }
        });
    }

    private string KeyOf(IncrementalHash densities)
    {
        foreach (double[] values in (double[][])[grid.X.EdgesM, grid.Y.EdgesM, grid.Z.EdgesM, [.. request.MassesKg]])
        {
            densities.AppendData(BitConverter.GetBytes(values.Length));
            densities.AppendData(MemoryMarshal.AsBytes(values.AsSpan()));
        }

        return Convert.ToHexString(densities.GetHashAndReset());
    }

    private AverageFigures ResultOf(SweepResults results, FixedPoint scale, BodyExtent own, CubePlan? known)
    {
        var averages = new MassAverage[request.MassesKg.Count];
        for (int massIndex = 0; massIndex < averages.Length; massIndex++)
        {
            averages[massIndex] = results.Result(massIndex, known);
        }

        return new AverageFigures
        {
            TissueMassKg = own.Tissue.IsEmpty ? 0 : results.Mass / scale.PerKg,
            AbsorbedPowerW = own.Tissue.IsEmpty ? 0 : (double)results.Power / scale.PerPower * scene.SarUnitWKg,
            PeakLocalSarWKg = results.PeakLocalSar * scene.SarUnitWKg,
            MaxDensityKgM3 = own.MaxDensityKgM3,
            Averages = averages,
            ReadTime = hostReaders.ReadTime + readers.ReadTime + device.ReadTime,
            WriteTime = results.WriteTime / readers.Loop.Workers,
        };
    }
}
