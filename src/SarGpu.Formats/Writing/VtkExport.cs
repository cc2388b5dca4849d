using System.Runtime.InteropServices;
using System.Text;
using System.Xml.Linq;
using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Files;
using SarGpu.Formats.Hdf5;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Volumes;

namespace SarGpu.Formats.Writing;

/// <summary>
/// A SarGpu volume as a VTK rectilinear grid in millimetres, for ParaView. VTK wants x fastest and the volume has z fastest,
/// so cells are transposed. That is why this is no XDMF file, which could only point at the arrays and would show x and z swapped.
/// </summary>
internal static class VtkExport
{
    private const int BlockCells = 1 << 22;

    /// <returns>The names of the arrays.</returns>
    public static IReadOnlyList<string> Write(string volumePath, string path, Resources resources)
    {
        var options = new Inputs.ReaderOptions { MemoryBytes = resources.MemoryBytes, Threads = 1 };
        using var files = VolumeFiles.Open([volumePath], options);
        using var input = new VolumeInput(InputFile.Open(volumePath), options, new CacheBudget(resources.MemoryBytes / 4, 1));
        Grid grid = files.Volumes[0].Grid;
        CellData[] arrays = files.Volumes[0] is { Density: { } density, Sources: [SarSource { Sar: var sar }] }
            ? [new("density", density), new("sar", sar), .. Averages(input, grid)]
            : throw input.Error("it is not one SAR volume with its density. Run 'sargpu average' on it with -o, and export what that writes.");
        input.Caches.Share();

        double[][] edgesMm = [.. Enumerable.Range(0, 3).Select(axis => Array.ConvertAll(grid[axis].EdgesM, edgeM => edgeM * 1000))];
        long[] sizes = [.. edgesMm.Select(edges => 8L * edges.Length), .. arrays.Select(array => array.CellBytes * grid.CellCount)];
        long[] offsets = [.. Enumerable.Range(0, sizes.Length + 1).Select(count => sizes.Take(count).Sum(size => sizeof(long) + size))];
        string[] around = Describe(grid, arrays, offsets).ToString().Split("_</AppendedData>");
        byte[] head = Encoding.UTF8.GetBytes($"{around[0]}_");

        using var file = OutputFile.Create(path, [volumePath]);
        file.RequireSpace(head.Length + offsets[^1]);
        file.Write(0, head);
        for (int part = 0; part < sizes.Length; part++)
        {
            long start = head.Length + offsets[part];
            file.Write(start, BitConverter.GetBytes(sizes[part]));
            if (part < edgesMm.Length)
            {
                file.Write(start + sizeof(long), MemoryMarshal.AsBytes(edgesMm[part].AsSpan()));
            }
            else
            {
                Transpose(arrays[part - edgesMm.Length], grid, file, start + sizeof(long), resources.Cancellation);
            }

            resources.Progress?.Report(offsets[part + 1] / (double)offsets[^1]);
        }

        file.Write(head.Length + offsets[^1], Encoding.UTF8.GetBytes($"\n  </AppendedData>{around[1]}\n"));
        file.Commit();
        return [.. arrays.Select(array => array.Name)];
    }

    private static IEnumerable<CellData> Averages(VolumeInput input, Grid grid)
    {
        foreach (Hdf5Node mass in input.Hdf5?.Find("average") is { IsGroup: true } all ? all.Members.Where(member => member.IsGroup) : [])
        {
            yield return new CellData($"sar_{mass.Name}", input.RealCells(mass.Array("sar"), grid));
            yield return new CellData($"status_{mass.Name}", input.RealCells(mass.Array("status"), grid), IsStatus: true);
        }
    }

    private static XElement Describe(Grid grid, CellData[] arrays, long[] offsets)
    {
        XElement DataArray(string name, string type, int part) =>
            new("DataArray",
                new XAttribute("Name", name), new XAttribute("type", type), new XAttribute("format", "appended"), new XAttribute("offset", offsets[part]));
        string extent = $"0 {grid.X.Count} 0 {grid.Y.Count} 0 {grid.Z.Count}";
        var piece = new XElement(
            "Piece",
            new XAttribute("Extent", extent),
            new XElement("Coordinates", "xyz".Select((axis, part) => DataArray($"{axis}_mm", "Float64", part))),
            new XElement("CellData", new XAttribute("Scalars", "sar"),
                arrays.Select((array, place) => DataArray(array.Name, array.IsStatus ? "UInt8" : "Float32", 3 + place))));
        return new XElement(
            "VTKFile",
            new XAttribute("type", "RectilinearGrid"),
            new XAttribute("version", "1.0"),
            new XAttribute("byte_order", "LittleEndian"),
            new XAttribute("header_type", "UInt64"),
            new XElement("RectilinearGrid", new XAttribute("WholeExtent", extent), piece),
            new XElement("AppendedData", new XAttribute("encoding", "raw"), "_"));
    }

    /// <summary>Goes through slabs of y, which both files hold in long runs.</summary>
    private static void Transpose(CellData array, Grid grid, OutputFile file, long start, CancellationToken cancellation)
    {
        (int nx, int ny, int nz) = (grid.X.Count, grid.Y.Count, grid.Z.Count);
        int rows = (int)Math.Clamp(BlockCells / ((long)nx * nz), 1, ny);
        float[] block = new float[checked(nx * rows * nz)], run = new float[nx * rows];
        float unit = (float)array.Cells.Unit;
        for (int first = 0; first < ny; first += rows)
        {
            cancellation.ThrowIfCancellationRequested();
            Box box = grid.Bounds with { Y0 = first, Y1 = Math.Min(first + rows, ny) };
            array.Cells.Read(box, block.AsSpan(0, (int)box.CellCount));
            for (int k = 0; k < nz; k++)
            {
                for (int j = 0; j < box.Ny; j++)
                {
                    for (int i = 0; i < nx; i++)
                    {
                        run[(j * nx) + i] = unit * block[(((i * box.Ny) + j) * nz) + k];
                    }
                }

                ReadOnlySpan<byte> bytes = array.IsStatus ? Array.ConvertAll(run, status => (byte)status) : MemoryMarshal.AsBytes(run.AsSpan());
                file.Write(start + ((((long)k * ny) + first) * nx * array.CellBytes), bytes[..(box.Ny * nx * array.CellBytes)]);
            }
        }
    }

    private sealed record CellData(string Name, ICellArray Cells, bool IsStatus = false)
    {
        public int CellBytes => IsStatus ? sizeof(byte) : sizeof(float);
    }
}
