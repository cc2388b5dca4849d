using System.Diagnostics;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Files;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Writing;

namespace SarGpu.Formats.Shards;

/// <summary>All the parts of one sharded volume, checked against each other. Only one is open at a time, however many there are.</summary>
internal sealed class ShardParts
{
    private const int ChunkCells = 1 << 20;

    private readonly Part[] parts;
    private readonly Grid grid;

    /// <param name="paths">In any order.</param>
    public ShardParts(IReadOnlyList<string> paths)
    {
        parts = [.. paths.Select(Describe).OrderBy(part => part.Header.Extent.Shard.Index)];
        CheckIdentity();
        CheckCover();
        using VolumeInput first = Open(parts[0].Path);
        double[] xEdgesM = [parts[0].XEdgesM[0], .. parts.SelectMany(part => part.XEdgesM.Skip(1))];
        grid = first.GridOfEdges([xEdgesM, Edges(first, "y"), Edges(first, "z")], 1);
        Summary = Combine();
        if (Summary.Result.Averages.FirstOrDefault(average => average.Peak is null) is { } empty)
        {
            throw new InputException($"{parts[0].Path}: no shard has a cube of {empty.MassKg * 1000:G6} g. Check the density, or give a smaller --mass.");
        }
    }

    /// <summary>As a single run gives it, except that the times are sums over the shards.</summary>
    public AverageSummary Summary { get; }

    /// <summary>The one that the shards were given.</summary>
    public Limit? Limit => parts[0].Header.Limit;

    /// <summary>Streams the parts into one volume.</summary>
    /// <returns>The summary, with the time that this took added.</returns>
    public AverageSummary Write(VolumeOutput output, Resources resources)
    {
        long start = Stopwatch.GetTimestamp();
        PartHeader header = parts[0].Header;
        using var file = OutputFile.Create(output.Path, [.. parts.Select(part => part.Path), .. header.Provenance.Inputs]);
        var writer = new VolumeWriter(file, new VolumeLayout(grid)
        {
            MassesKg = [.. header.Result.Averages.Select(average => average.MassKg)],
            FrequencyHz = header.FrequencyHz,
            IsCoarsened = header.IsCoarsened,
            Attributes = DriveAttributes.Of(header.Drive),
            Provenance = header.Provenance with { Command = $"{header.Provenance.Command}; ...; {output.Command}", Backend = Summary.Backend },
        });
        int capacity = (int)Math.Max(grid.Z.Count, Math.Min(ChunkCells, grid.CellCount));
        var buffers = (new float[capacity], new float[capacity], new byte[capacity]);
        foreach (Part part in parts.Where(part => !part.Header.Extent.IsEmpty))
        {
            Copy(part, writer, buffers, resources);
        }

        writer.Commit();
        return Summary with { Timing = Summary.Timing + new Timing { Write = Stopwatch.GetElapsedTime(start) } };
    }

    private static VolumeInput Open(string path) => new(InputFile.Open(path), new ReaderOptions(), new CacheBudget(0, 1));

    private static double[] Edges(VolumeInput part, string axis) => part.Hdf5!.Array($"{axis}_edges").ReadVector();

    private static Part Describe(string path)
    {
        using VolumeInput input = Open(path);
        return new Part(path, PartHeader.Read(input), Edges(input, "x"));
    }

    // The most common identity is taken for the right one, so that the message names the stray part.
    private void CheckIdentity()
    {
        Part usual = parts.GroupBy(part => Fingerprint.OfWords(part.Header.Identity.Select(fact => fact.ToString()).Order()))
            .MaxBy(group => group.Count())!.First();
        foreach (Part part in parts)
        {
            (Dictionary<string, string> own, Dictionary<string, string> others) = (part.Header.Identity, usual.Header.Identity);
            if (own.Keys.Union(others.Keys).FirstOrDefault(key => own.GetValueOrDefault(key) != others.GetValueOrDefault(key)) is { } differing)
            {
                throw new InputException(
                    $"{part.Path}: it comes from another run than {usual.Path}: they differ in {differing}. " +
                    "Compute every shard from the same files and options.");
            }
        }
    }

    private void CheckCover()
    {
        int count = parts[0].Header.Extent.Shard.Count, plane = 0;
        for (int index = 0; index < Math.Max(count, parts.Length); index++)
        {
            ShardExtent? extent = parts.ElementAtOrDefault(index)?.Header.Extent;
            if (index > 0 && extent?.Shard.Index < index)
            {
                throw new InputException($"{parts[index].Path}: shard {extent.Shard} is given twice, also as {parts[index - 1].Path}. Name each part once.");
            }

            if (extent?.Shard.Index != index)
            {
                var lacking = new Shard(index, count);
                throw new InputException(
                    $"{parts[0].Path}: its fellow shard {lacking} is missing. Compute it with --shard {lacking}, and name all {count} parts.");
            }

            plane = extent.FirstPlane == plane && parts[index].XEdgesM.Length == extent.EndPlane - plane + 1
                ? extent.EndPlane
                : throw new InputException($"{parts[index].Path}: its planes do not follow those of the part before it. Compute every shard again.");
        }
    }

    private AverageSummary Combine()
    {
        PartHeader[] headers = Array.ConvertAll(parts, part => part.Header);
        string backends = string.Join('+', headers.Select(header => header.Provenance.Backend).Distinct());
        return new AverageSummary(backends, grid, headers.Select(header => header.Result).Aggregate(Join), headers[0].DriveTotals)
        {
            Input = headers[0].Input is null ? null : headers.Select(header => header.Input!).Aggregate(InputComparison.Join),
            Assumptions = [.. headers.SelectMany(header => header.Warnings).Merged()],
            CutFaces = headers.Select(header => header.CutFaces).Aggregate((a, b) => a | b),
            Drive = headers[0].Drive,
            Tissues = TissueFigures.Join(headers.SelectMany(header => header.Tissues)),
            Timing = headers.Select(header => header.Timing).Aggregate((a, b) => a + b),
        };
    }

    private static AverageFigures Join(AverageFigures a, AverageFigures b) => new()
    {
        TissueMassKg = a.TissueMassKg + b.TissueMassKg,
        AbsorbedPowerW = a.AbsorbedPowerW + b.AbsorbedPowerW,
        PeakLocalSarWKg = Math.Max(a.PeakLocalSarWKg, b.PeakLocalSarWKg),
        MaxDensityKgM3 = Math.Max(a.MaxDensityKgM3, b.MaxDensityKgM3),
        Averages = [.. a.Averages.Zip(b.Averages, (one, other) => one with
        {
            Peak = other.Peak is { } peak && (one.Peak is null || peak.Outranks(one.Peak.Value)) ? peak : one.Peak,
            Cells = one.Cells + other.Cells,
            CellsWithoutCube = one.CellsWithoutCube + other.CellsWithoutCube,
        })],
    };

    private void Copy(Part part, VolumeWriter writer, (float[] First, float[] Second, byte[] Status) buffers, Resources resources)
    {
        using VolumeInput input = Open(part.Path);
        Grid own = grid with { X = new Axis(part.XEdgesM) };
        ICellArray Cells(string name) => input.RealCells(input.Hdf5!.Array(name), own);
        (ICellArray density, ICellArray sar) = (Cells("density"), Cells("sar"));
        (ICellArray Sar, ICellArray Status)[] averages =
            [.. part.Header.Result.Averages.Select(average => VolumeWriter.GroupOf(average.MassKg))
                .Select(group => (Cells($"{group}/sar"), Cells($"{group}/status")))];
        foreach (Box box in new BoxChunks(own.Bounds, buffers.Status.Length))
        {
            resources.Cancellation.ThrowIfCancellationRequested();
            Box placed = box with { X0 = box.X0 + part.Header.Extent.FirstPlane, X1 = box.X1 + part.Header.Extent.FirstPlane };
            Span<float> first = buffers.First.AsSpan(0, (int)box.CellCount), second = buffers.Second.AsSpan(0, first.Length);
            density.Read(box, first);
            sar.Read(box, second);
            writer.WriteLocal(placed, first, second);
            for (int mass = 0; mass < averages.Length; mass++)
            {
                averages[mass].Sar.Read(box, first);
                averages[mass].Status.Read(box, second);
                writer.WriteAverage(mass, placed, first, Narrow(second, buffers.Status));
            }

            resources.Progress?.Report(placed.X1 / (double)grid.X.Count);
        }
    }

    private static Span<byte> Narrow(ReadOnlySpan<float> values, byte[] bytes)
    {
        for (int at = 0; at < values.Length; at++)
        {
            bytes[at] = float.ConvertToIntegerNative<byte>(values[at]);
        }

        return bytes.AsSpan(0, values.Length);
    }

    private sealed record Part(string Path, PartHeader Header, double[] XEdgesM);
}
