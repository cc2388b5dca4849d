using System.Runtime.InteropServices;
using System.Security.Cryptography;
using SarGpu.Compute.Backends.Cpu;
using SarGpu.Compute.Scenes;
using SarGpu.Compute.Volumes;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>
/// One averaging job on any device. It surveys the body, cuts it into tiles that fit the memory, and sweeps a window along x through each.
/// Neither a resampled volume nor a table of the whole body ever exists.
/// </summary>
internal sealed class Sweep : IDisposable
{
    // For peaks alone, the total power is estimated from some planes, with this much room for a hot spot between them.
    private const int SampledPlanes = 12;
    private const double PowerHeadroom = 4096;

    private const int HostChunkCells = 16384;

    private readonly Scene scene;
    private readonly AverageRequest request;
    private readonly IWindowDevice device;
    private readonly Grid grid;
    private readonly Box asked;
    private readonly MemoryBudget budget;
    private readonly SceneReaders hostReaders, readers;

    private Sweep(Scene scene, AverageRequest request, IWindowDevice device)
    {
        (this.scene, this.request, this.device, grid) = (scene, request, device, scene.Grid);
        asked = grid.Bounds with { X0 = request.Planes?.First ?? 0, X1 = request.Planes?.End ?? grid.X.Count };
        budget = new MemoryBudget(scene, request, device);
        CancellationToken cancellation = request.Resources.Cancellation;
        hostReaders = new SceneReaders(scene, new Team(budget.Threads, cancellation), new CpuBackend().Open, HostChunkCells);
        readers = new SceneReaders(scene, new Team(device.ReaderThreads(budget.Threads), cancellation), device.OpenReader, device.ChunkCells);
    }

    private bool IsWhole => asked == grid.Bounds;

    public static AverageResult Run(Scene scene, AverageRequest request, IWindowDevice device)
    {
        using var sweep = new Sweep(scene, request, device);
        return sweep.Run();
    }

    public void Dispose()
    {
        hostReaders.Dispose();
        readers.Dispose();
    }

    private AverageResult Run()
    {
        using IncrementalHash? digest = request.Plans is not null && IsWhole ? IncrementalHash.CreateHash(HashAlgorithmName.SHA256) : null;
        BodyExtent own = Survey.Body(hostReaders, asked, digest);
        if (IsWhole)
        {
            BodyChecks.RequireMass(scene, own.MassKg, request.MassesKg);
        }

        string? bodyKey = digest is null ? null : KeyOf(digest);
        CubePlan? known = bodyKey is not null && request.Volumes is null ? request.Plans?.Find(bodyKey) : null;
        var tally = new Tally(request, keepsPlan: bodyKey is not null && known is null);
        FixedPoint scale = default;
        if (own.Tissue.IsEmpty)
        {
            WriteLocalSar(tally, asked);
        }
        else
        {
            SweepJob job = SweepBody(own, known, tally);
            (scale, tally) = (job.Scale, job.Tally);
        }

        WriteAir(tally, own.Tissue);
        if (bodyKey is not null && known is null && tally.Plan() is { } plan)
        {
            request.Plans?.Keep(bodyKey, plan);
        }

        request.Resources.Progress?.Report(1);
        return ResultOf(tally, scale, own, known);
    }

    private SweepJob SweepBody(BodyExtent own, CubePlan? known, Tally tally)
    {
        BodyExtent body = IsWhole ? own : WithMargins(own);
        Box window = request.Volumes is null ? body.Tissue : grid.Bounds with { X0 = body.Tissue.X0, X1 = body.Tissue.X1 };
        FixedPoint scale = FixedPoint.For(grid, body.MaxDensityKgM3);
        CubeBounds[] bounds = BoundsFor(body, scale);
        var planner = new TilePlanner(grid, window, (own.Tissue.X0, own.Tissue.X1), bounds, scale);
        Tile[] tiles = budget.Plan(planner, IsWhole);
        var sweep = new TileSweep(request, device, tiles, IsWhole ? body.Tissue : grid.Bounds, budget.DistantCells);
        SweepJob JobFor(double power, Tally results) => new(scene, readers, scale with { PerPower = FixedPoint.ScaleFor(power) }, bounds, results, known);
        SweepJob job;
        if (request.Volumes is null)
        {
            (double sampledPower, var hottest) = Survey.SamplePower(readers, window, 1 + (window.Nx / SampledPlanes));
            job = JobFor(sampledPower * PowerHeadroom, tally);
            if (sampledPower > 0 && sweep.Run(job, bounds.Length > 0 ? planner.Around(hottest, tiles[0].Schedule.SlabPlanes) : null))
            {
                return job;
            }
        }

        // Cold cells need every bit of the scale, so volumes get the exact total. So does a hot spot that the sample missed.
        job = JobFor(request.Volumes is null ? Survey.Power(readers, window, 1) : WriteLocalSar(tally, asked.Union(window)), request.Volumes is null ? tally.Afresh() : tally);
        return sweep.Run(job, pilot: null)
            ? job
            : throw new InputException($"{scene.Name}: the input changed while it was being read. Wait until it is written, and run again.");
    }

    // The planes around a part of the volume that its cubes need. Lighter tissue there makes the cubes, and so the margins, larger.
    private BodyExtent WithMargins(BodyExtent own)
    {
        BodyExtent body = own;
        for (Box seen = asked; ;)
        {
            FixedPoint scale = FixedPoint.For(grid, body.MaxDensityKgM3);
            CubeBounds[] bounds = BoundsFor(body, scale);
            (int first, int end) = TileAxis.Needed(
                new WindowAxis(grid.X, 0, grid.X.Count, scale), (own.Tissue.X0, own.Tissue.X1), bounds, TilePlanner.UsualFaceReach(bounds));
            Box needed = seen.Union(seen with { X0 = first, X1 = end });
            if (needed == seen)
            {
                return body;
            }

            body = body.Union(Survey.Body(hostReaders, needed with { X1 = seen.X0 }, null)).Union(Survey.Body(hostReaders, needed with { X0 = seen.X1 }, null));
            seen = needed;
        }
    }

    private CubeBounds[] BoundsFor(BodyExtent body, FixedPoint scale)
    {
        Box box = body.Tissue;
        WindowAxis x = new(grid.X, box.X0, box.X1, scale), y = new(grid.Y, box.Y0, box.Y1, scale), z = new(grid.Z, box.Z0, box.Z1, scale);
        (long, long) cells = (Math.Min(x.Narrowest, Math.Min(y.Narrowest, z.Narrowest)), Math.Max(x.Widest, Math.Max(y.Widest, z.Widest)));
        var bounds = new CubeBounds[request.MassesKg.Count];
        for (int mass = 0; mass < bounds.Length; mass++)
        {
            bounds[mass] = CubeBounds.For(request.MassesKg[mass], body, scale, cells, everyCube: request.Volumes is not null);
        }

        return bounds;
    }

    // Returns the power in the box, as the survey counts it.
    private double WriteLocalSar(Tally tally, Box box) => request.Volumes is null ? 0 : Survey.Power(readers, box, 1, (chunk, rows) =>
    {
        if (rows.X0 >= asked.X0 && rows.X0 < asked.X1)
        {
            Span<float> sar = chunk.Sar.AsSpan(0, (int)rows.CellCount);
            Floats.Scale(sar, scene.SarUnitWKg);
            tally.WriteLocal(rows, chunk.Density.AsSpan(0, sar.Length), sar);
        }
    });

    // The planes that the sweep leaves out.
    private void WriteAir(Tally tally, Box tissue)
    {
        if (request.Volumes is null)
        {
            return;
        }

        var zeros = new float[Math.Max(HostChunkCells, grid.Z.Count)];
        hostReaders.Team.For(asked.Nx, (_, plane) =>
        {
            int i = asked.X0 + plane;
            for (int mass = 0; mass < request.MassesKg.Count && (i < tissue.X0 || i >= tissue.X1); mass++)
            {
                foreach (Box rows in hostReaders.Chunks(asked, i))
                {
                    ReadOnlySpan<float> values = zeros.AsSpan(0, (int)rows.CellCount);
                    tally.WriteAverage(mass, rows, values, MemoryMarshal.AsBytes(values)[..values.Length]);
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

    private AverageResult ResultOf(Tally tally, FixedPoint scale, BodyExtent own, CubePlan? known)
    {
        var averages = new MassAverage[request.MassesKg.Count];
        for (int mass = 0; mass < averages.Length; mass++)
        {
            averages[mass] = tally.Result(mass, known);
        }

        return new AverageResult
        {
            TissueMassKg = own.Tissue.IsEmpty ? 0 : tally.Mass / scale.PerKg,
            AbsorbedPowerW = own.Tissue.IsEmpty ? 0 : (double)tally.Power / scale.PerPower * scene.SarUnitWKg,
            PeakLocalSarWKg = tally.PeakLocalSar * scene.SarUnitWKg,
            MaxDensityKgM3 = own.MaxDensityKgM3,
            Averages = averages,
            ReadTime = hostReaders.ReadTime + readers.ReadTime + device.ReadTime,
            WriteTime = tally.WriteTime / readers.Team.Size,
        };
    }
}
