using System.Runtime.InteropServices;
using ILGPU;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Averaging.Sweeping;
using SarGpu.Compute.Model;
using SarGpu.Kernels.Averaging;
using SarGpu.Kernels.Averaging.Device;
using SarGpu.Kernels.Lanes;

namespace SarGpu.Compute.Backends.Gpu.Averaging;

/// <summary>Steps 1 to 3 for one mass in a tile on a device.</summary>
internal sealed class GpuMass(Tile tile, SweepJob job, GpuDevice gpu, GpuWindowMemory memory, int massIndex)
{
    private const int Six = CubeRules.FaceAnchors, OutputCells = 1 << 19;

    private readonly CubeBounds bounds = job.Bounds[massIndex];
    private readonly SegmentPainter painter = memory.Painters[massIndex];
    private readonly FoundCube[] found = new FoundCube[Six * GpuWindowMemory.FaceBatch];
    private readonly List<Cube> cubes = [];
    private int cleared = memory.Painters[massIndex].FirstPlane;
    private float[] averages = [];
    private byte[] statuses = [];

    private CubeFitter Fitter => new()
    {
        X = memory.X,
        Y = memory.Y,
        Z = memory.Z,
        Mass = memory.Mass,
        Power = memory.Power,
        Target = (float)bounds.Target,
        Enough = (float)bounds.Enough,
        SarPerRatio = (float)job.Scale.SarPerRatio,
    };

    public void Fit(int first, int end)
    {
        ClearSegmentsUpTo(job.Known is null ? tile.X.SegmentsPaintedBy(massIndex, end, bounds) : 0);
        var cells = new Box(first, end, tile.Y.Fitted[massIndex].First, tile.Y.Fitted[massIndex].End, tile.Z.Fitted[massIndex].First, tile.Z.Fitted[massIndex].End);
        float floor = (float)(job.Results.FloorWKg(massIndex) / job.Scene.SarUnitWKg * SweepResults.TieMargin);
        ArrayView<FoundCube> hottest = memory.Scratch.Cast<FoundCube>();
        gpu.Upload([0, BitConverter.SingleToInt32Bits(Math.Max(floor, 0))], memory.Counters);
        gpu.Launch(CubeKernels.FitCentred, (int)cells.CellCount, new CentredArguments
        {
            Fitter = Fitter,
            Painter = painter,
            Tissue = memory.Tissue,
            IsTissue = memory.IsTissue,
            Valid = memory.Valid[massIndex],
            Found = hottest,
            Counters = memory.Counters,
            Cells = GpuWindow.RangeOf(cells),
            Owned = GpuWindow.RangeOf(tile.Owned),
            MaxSide = bounds.MaxSide,
            DeepReach = bounds.DeepReach,
            VolumeSidePerLength = (float)job.Scale.VolumeSidePerLength,
            SolidFraction = (float)bounds.SolidFraction,
            FloorPerAverage = job.Results.WantsCubes ? 0 : (float)SweepResults.TieMargin,
            Volumes = job.Results.WantsVolumes ? 1 : 0,
            Paints = job.Known is null ? 1 : 0,
        });
        for (int done = 0, count = Listed(); done < count; done += found.Length)
        {
            Span<FoundCube> batch = found.AsSpan(0, Math.Min(found.Length, count - done));
            gpu.Download(hottest.SubView(done), batch);
            foreach (FoundCube cube in batch)
            {
                cubes.Add(CubeOf(cells, cube, CubeAnchor.Centre));
            }

            OfferCubes();
        }
    }

    public void Finish(int first, int end)
    {
        Box cells = tile.Owned with { X0 = first, X1 = end };
        ArrayView<int> list = memory.Slab(2);
        int unused = job.Known is { } known ? ListKnown(known.UnusedCells[massIndex], cells, list) : Classify(cells, list);
        List<(int Cell, float Average)> faceAverages = [];
        for (int done = 0; done < unused; done += GpuWindowMemory.FaceBatch)
        {
            FitFaces(cells, list.SubView(done, Math.Min(GpuWindowMemory.FaceBatch, unused - done)), faceAverages);
        }

        if (job.Results.WantsVolumes)
        {
            WriteVolumes(cells, faceAverages);
        }
    }

    private void ClearSegmentsUpTo(int end)
    {
        DeviceRing<int> segments = painter.Segments;
        while (cleared < end)
        {
            int planes = Math.Min(end - cleared, segments.Planes - (cleared % segments.Planes));
            gpu.Clear(segments.Values.SubView(segments.At(cleared, 0, 0), (long)planes * segments.Rows * segments.Columns));
            cleared += planes;
        }
    }

    private int Listed()
    {
        Span<int> count = stackalloc int[1];
        gpu.Download(memory.Counters, count);
        return count[0];
    }

    // Leaves the averages in slab 0, and returns how many cells are unused.
    private int Classify(Box cells, ArrayView<int> unused)
    {
        DeviceRing<int> segments = painter.Segments;
        int plane = segments.Rows * segments.Columns, columns = cells.Nx * cells.Nz;
        gpu.Launch(CoverKernels.Slide, plane, new SlideArguments
        {
            Axis = painter.X,
            Lines = segments.Values,
            Running = memory.Running[massIndex],
            Result = memory.Slab(0),
            Ring = segments.Planes,
            Width = plane,
            First = cells.X0,
            End = cells.X1,
        });
        gpu.Launch(CoverKernels.Slide, cells.Nx * segments.Columns, new SlideArguments
        {
            Axis = painter.Y,
            Lines = memory.Slab(0),
            Running = memory.Columns,
            Result = memory.Slab(1),
            Ring = segments.Rows,
            Width = segments.Columns,
            First = cells.Y0,
            End = cells.Y1,
        });
        gpu.Clear(memory.Counters);
        gpu.Launch(CoverKernels.Classify, (int)cells.CellCount, new StatusArguments
        {
            IsTissue = memory.IsTissue,
            Valid = memory.Valid[massIndex],
            Z = painter.Z,
            Paint = memory.Slab(1),
            Averages = memory.Slab(0).Cast<float>(),
            Statuses = memory.Statuses,
            Unused = unused,
            Counters = memory.Counters,
            Cells = GpuWindow.RangeOf(cells),
        });
        gpu.Launch(CoverKernels.Count, columns, new CountArguments { Statuses = memory.Statuses, Counts = memory.Columns, Rows = cells.Ny, Columns = cells.Nz });
        var counts = new int[2 * columns];
        gpu.Download(memory.Columns, counts.AsSpan());
        CellCounts total = default;
        for (int column = 0; column < columns; column++)
        {
            total += new CellCounts(counts[2 * column], counts[(2 * column) + 1], 0);
        }

        job.Results.AddCells(massIndex, total, [], []);
        return Listed();
    }

    private int ListKnown(long[] known, Box cells, ArrayView<int> list)
    {
        Box inGrid = tile.ToGrid(cells);
        int[] listed = [.. known.Select(job.Scene.Grid.CellOf).Where(c => inGrid.Contains(c.I, c.J, c.K)).Select(c => (int)inGrid.OffsetOf(c.I, c.J, c.K))];
        gpu.Upload(listed, list);
        return listed.Length;
    }

    private void FitFaces(Box cells, ArrayView<int> unused, List<(int Cell, float Average)> faceAverages)
    {
        int count = unused.IntLength;
        long longestProbe = Math.Max(AxisPiece.ProbeAt(tile.FaceReach) - 4, 2);
        gpu.Launch(CubeKernels.FitFaces, count, new FaceArguments
        {
            Fitter = Fitter,
            Cells = GpuWindow.RangeOf(cells),
            Unused = unused,
            Found = memory.Faces,
            Estimate = bounds.MaxSide,
            LongestProbe = longestProbe,
        });
        gpu.Download(memory.Faces, found.AsSpan(0, Six * count));
        List<long> all = [], distant = [];
        for (int cell = 0; cell < count; cell++)
        {
            ReadOnlySpan<FoundCube> six = found.AsSpan(Six * cell, Six);
            Eligibility<Real64> eligibility = Eligibility<Real64>.Open;
            foreach (FoundCube cube in six)
            {
                eligibility.See(new Real64(cube.Side > 0 ? cube.Side : AxisPiece.Endless));
            }

            double longest = eligibility.Longest.Value;
            float largest = 0;
            for (int face = 0; face < Six && longest <= longestProbe; face++)
            {
                if (six[face].Side > 0 && (eligibility.Admits(new Real64(six[face].Side)) & 1) != 0)
                {
                    cubes.Add(CubeOf(cells, six[face], (CubeAnchor)(face + 1)));
                    largest = Math.Max(largest, six[face].Average);
                }
            }

            all.Add(IndexOf(cells, six[0].Cell));
            distant.AddRange(longest <= longestProbe ? [] : [all[^1]]);
            faceAverages.Add((six[0].Cell, largest));
        }

        OfferCubes();
        job.Results.AddCells(massIndex, new CellCounts(0, 0, count), CollectionsMarshal.AsSpan(all), CollectionsMarshal.AsSpan(distant));
    }

    private void WriteVolumes(Box cells, List<(int Cell, float Average)> faceAverages)
    {
        faceAverages.Sort();
        int next = 0;
        foreach (Box part in new BoxChunks(cells, OutputCells))
        {
            (int first, int count) = ((int)cells.OffsetOf(part.X0, part.Y0, part.Z0), (int)part.CellCount);
            (averages, statuses) = count > averages.Length ? (new float[count], new byte[count]) : (averages, statuses);
            gpu.Download(memory.Slab(0).Cast<float>().SubView(first), averages.AsSpan(0, count));
            gpu.Download(memory.Statuses.SubView(first), statuses.AsSpan(0, count));
            for (; next < faceAverages.Count && faceAverages[next].Cell < first + count; next++)
            {
                averages[faceAverages[next].Cell - first] = faceAverages[next].Average;
            }

            Floats.Scale(averages.AsSpan(0, count), job.Scene.SarUnitWKg);
            job.Results.WriteAverage(massIndex, tile.ToGrid(part), averages.AsSpan(0, count), statuses.AsSpan(0, count));
        }
    }

    private long IndexOf(Box cells, int thread)
    {
        GpuWindow.RangeOf(cells).CellOf(thread, out int i, out int j, out int k);
        return tile.IndexIn(job.Scene.Grid, i, j, k);
    }

    private Cube CubeOf(Box cells, FoundCube cube, CubeAnchor anchor) =>
        new(IndexOf(cells, cube.Cell), anchor, cube.Side / job.Scale.PerM, cube.Average * job.Scene.SarUnitWKg);

    private void OfferCubes()
    {
        job.Results.Offer(massIndex, CollectionsMarshal.AsSpan(cubes));
        cubes.Clear();
    }
}
