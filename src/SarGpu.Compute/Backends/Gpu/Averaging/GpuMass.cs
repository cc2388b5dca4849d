using ILGPU;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.Model;
using SarGpu.Kernels.Averaging;
using SarGpu.Kernels.Averaging.Device;
using SarGpu.Kernels.Groups;

namespace SarGpu.Compute.Backends.Gpu.Averaging;

/// <summary>Steps 1 to 3 for one mass in a tile on a device.</summary>
internal sealed class GpuMass
{
    // A display's watchdog ends a launch after two seconds. This many of the costliest threads take a small part of that.
    private const int MostFittedBlocks = (1 << 21) / CentredKernels.BlockCells;

    private const int LeastSlideRun = 16;

    private readonly Tile tile;
    private readonly SweepJob job;
    private readonly GpuDevice gpu;
    private readonly GpuWindowMemory memory;
    private readonly MassMemory own;
    private readonly int massIndex;
    private readonly CubeBounds bounds;
    private readonly MassDownloads downloads;
    private int cleared, knownUnused;

    // The cells of the fit whose cubes are still on the device.
    private Box fitted;

    public GpuMass(Tile tile, SweepJob job, GpuDevice gpu, GpuWindowMemory memory, int massIndex)
    {
        this.tile = tile;
        this.job = job;
        this.gpu = gpu;
        this.memory = memory;
        this.massIndex = massIndex;
        own = memory.Masses[massIndex];
        bounds = job.Bounds[massIndex];
        downloads = new MassDownloads(tile, job, gpu, massIndex);
        cleared = own.Painter.FirstPlane;
        gpu.Upload<CellReach>([.. Reaches(tile.X.Cells), .. Reaches(tile.Y.Cells), .. Reaches(tile.Z.Cells)], own.Reaches);
    }

    public bool AwaitsCubes => !fitted.IsEmpty;

    private float Floor => (float)Math.Max(job.Results.FloorWKg(massIndex) / job.Scene.SarUnitWKg * SweepResults.TieMargin, 0);

    private CubeFitter Fitter => new()
    {
        AxisX = memory.X,
        AxisY = memory.Y,
        AxisZ = memory.Z,
        Mass = memory.Mass,
        Powers = memory.Power.Values,
        Target = (float)bounds.Target,
        Enough = (float)bounds.Enough,
        SarPerRatio = (float)job.Scale.SarPerRatio,
    };

    public void QueueFit(int first, int end)
    {
        ClearSegmentsUpTo(job.Known is null ? tile.X.SegmentsPaintedBy(massIndex, end, bounds) : 0);
        (int First, int End) y = tile.Y.Fitted[massIndex], z = tile.Z.Fitted[massIndex];
        fitted = new Box(first, end, y.First, y.End, z.First, z.End);
        var fit = new CentredArguments
        {
            Fitter = Fitter,
            Painter = own.Painter,
            Tissues = memory.Tissue.Values,
            TissueRing = memory.Tissue.Ring,
            TissueTurn = memory.Tissue.Turn,
            IsTissue = memory.IsTissue,
            Valid = own.Valid,
            Reaches = own.Reaches,
            Blocks = memory.Blocks,
            Found = own.Found,
            Counters = memory.Counters.SubView(massIndex, 1),
            Cells = GpuWindow.RangeOf(fitted),
            Owned = GpuWindow.RangeOf(tile.Owned),
            MaxSide = bounds.MaxSide,
            VolumeSidePerLength = (float)job.Scale.VolumeSidePerLength,
            NarrowestCell = Math.Min(tile.X.Cells.Narrowest, Math.Min(tile.Y.Cells.Narrowest, tile.Z.Cells.Narrowest)),
            SolidFraction = bounds.DeepReach > 0 ? (float)bounds.SolidFraction : 2,
            FloorPerAverage = job.Results.WantsCubes ? 0 : (float)SweepResults.TieMargin,
            Paints = job.Known is null ? 1 : 0,
        };
        gpu.Upload([new StepCounters { FloorBits = BitConverter.SingleToInt32Bits(Floor) }], fit.Counters);
        int blocks = CentredKernels.BlockCount(fit.Cells);
        gpu.Launch(CentredKernels.SortBlocks, blocks, fit);
        for (; fit.FirstListed < blocks; fit.FirstListed += MostFittedBlocks)
        {
            int threads = Math.Min(blocks - fit.FirstListed, MostFittedBlocks) * CentredKernels.BlockCells;
            gpu.Launch(CentredKernels.FitCentred, threads, fit);
        }
    }

    /// <summary>Passes on the cubes that the last fit listed, unless that is done.</summary>
    public void TakeCubes(int count)
    {
        downloads.OfferCubes(fitted, own.Found, AwaitsCubes ? count : 0);
        fitted = default;
    }

    /// <summary>Lists the unused cells, and unless the statuses are known, counts the others.</summary>
    public void QueueStatuses(Box cells)
    {
        if (job.Known is { } known)
        {
            Box inGrid = tile.ToGrid(cells);
            int[] listed =
            [
                .. known.UnusedCells[massIndex].Select(job.Scene.Grid.CellOf)
                    .Where(cell => inGrid.Contains(cell.I, cell.J, cell.K))
                    .Select(cell => (int)inGrid.OffsetOf(cell.I, cell.J, cell.K)),
            ];
            gpu.Upload<int>(listed, memory.Unused);
            knownUnused = listed.Length;
            return;
        }

        SlidePaint(cells);
        gpu.Upload([default], memory.FinishCounters);
        var statuses = new StatusArguments
        {
            IsTissue = memory.IsTissue,
            Valid = own.Valid,
            Z = own.Painter.Z,
            Paint = memory.PaintAlongY,
            Averages = memory.Averages,
            Statuses = memory.Statuses,
            Unused = memory.Unused,
            Counters = memory.FinishCounters,
            Cells = GpuWindow.RangeOf(cells),
            PaintWidth = own.Painter.Segments.Columns,
            Bits = own.Painter.Bits,
        };
        gpu.Launch(CoverKernels.Classify<PortableGroup>, (statuses.Runs + IGroup.Size - 1) / IGroup.Size, IGroup.Size, statuses);
    }

    /// <summary>Fits the face cubes, and writes the volumes.</summary>
    /// <param name="cells">Those of <see cref="QueueStatuses"/>.</param>
    /// <param name="counted">What it counted.</param>
    public void Finish(Box cells, StepCounters counted)
    {
        int unused = job.Known is null ? counted.Unused : knownUnused;
        long[] kept = downloads.CellsOf(cells, memory.Unused, job.Results.ListsUnused(massIndex) ? unused : 0);
        job.Results.AddCells(massIndex, new CellCounts(counted.Valid, counted.Used, unused), kept, []);
        for (int done = 0; done < unused; done += memory.FaceBatch)
        {
            FitFaces(cells, memory.Unused.SubView(done, Math.Min(memory.FaceBatch, unused - done)));
        }

        if (job.Results.WantsVolumes)
        {
            downloads.WriteVolumes(cells, memory.Averages, memory.Statuses);
        }
    }

    // The cells within each distance of a cell's centre, the background around the window included.
    private CellReach[] Reaches(WindowAxis axis)
    {
        CellSpan Around(int cell, long distance)
        {
            int first = axis.CellAt(axis.Centre(cell) - distance), end = axis.CellAt(axis.Centre(cell) + distance) + 1;
            return new CellSpan { First = first, End = end, Length = axis.Edge(end) - axis.Edge(first) };
        }

        var reaches = new CellReach[axis.Count];
        for (int cell = 0; cell < reaches.Length; cell++)
        {
            reaches[cell] = new CellReach { Outer = Around(cell, bounds.MaxReach), Deep = Around(cell, bounds.DeepReach) };
        }

        return reaches;
    }

    private void ClearSegmentsUpTo(int end)
    {
        DeviceRing<int> segments = own.Painter.Segments;
        while (cleared < end)
        {
            int planes = Math.Min(end - cleared, segments.Planes - (cleared % segments.Planes));
            gpu.Clear(segments.Values.SubView(segments.At(cleared, 0, 0), (long)planes * segments.Rows * segments.Columns));
            cleared += planes;
        }
    }

    private void SlidePaint(Box cells)
    {
        // A run no shorter than a segment reads each segment at most twice.
        static int RunLength(SegmentAxis axis, int cell) => Math.Max(LeastSlideRun, axis.EndOver[cell] - axis.FirstOver[cell]);
        DeviceRing<int> segments = own.Painter.Segments;
        var alongX = new SlideArguments
        {
            Axis = own.Painter.X,
            Lines = segments.Values,
            Result = memory.PaintAlongX,
            Ring = segments.Planes,
            Width = segments.Rows * segments.Columns,
            First = cells.X0,
            End = cells.X1,
            RunLength = RunLength(tile.X.Segments[massIndex], (cells.X0 + cells.X1) / 2),
            Bits = own.Painter.Bits,
        };
        var alongY = new SlideArguments
        {
            Axis = own.Painter.Y,
            Lines = memory.PaintAlongX,
            Result = memory.PaintAlongY,
            Ring = segments.Rows,
            Width = segments.Columns,
            First = cells.Y0,
            End = cells.Y1,
            RunLength = RunLength(tile.Y.Segments[massIndex], (cells.Y0 + cells.Y1) / 2),
            Bits = own.Painter.Bits,
        };
        gpu.Launch(CoverKernels.Slide, alongX.Runs * alongX.Width, alongX);
        gpu.Launch(CoverKernels.Slide, cells.Nx * alongY.Runs * alongY.Width, alongY);
    }

    private void FitFaces(Box cells, ArrayView<int> unused)
    {
        long longestProbe = Math.Max(AxisPiece.ProbeAt(tile.FaceReach) - 4, 2);
        Span<StepCounters> counted = [default];
        gpu.Upload(counted, memory.FinishCounters);
        gpu.Launch(FaceKernels.FitFaces, unused.IntLength, new FaceArguments
        {
            Fitter = Fitter,
            Cells = GpuWindow.RangeOf(cells),
            Unused = unused,
            Fitted = memory.FittedFaces,
            Estimate = bounds.MaxSide,
            LongestProbe = longestProbe,
        });
        gpu.Launch(FaceKernels.ChooseFaces, unused.IntLength, new ChoiceArguments
        {
            Fitted = memory.FittedFaces,
            Found = memory.FoundFaces,
            Distant = memory.Distant,
            Averages = memory.Averages,
            Counters = memory.FinishCounters,
            LongestProbe = longestProbe,
            Floor = Floor,
            Volumes = job.Results.WantsVolumes ? 1 : 0,
        });
        gpu.Download(memory.FinishCounters, counted);
        downloads.OfferCubes(cells, memory.FoundFaces, counted[0].Found);
        job.Results.AddCells(massIndex, default, [], downloads.CellsOf(cells, memory.Distant, counted[0].Distant));
    }
}
