using System.Text.Json;
using SarGpu.Compute.Model;
using SarGpu.Formats.Files;
using SarGpu.Formats.Volumes;
using SarGpu.Formats.Writing;

namespace SarGpu.Tests.Formats;

public sealed class VolumeWriterTests : IDisposable
{
    private static readonly Grid Grid = TestVolumes.Graded(5, 6, 7, 2);

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [SkippableFact]
    public void Boxes_written_in_any_order_by_several_threads_are_read_by_h5py()
    {
        Box[] boxes =
            [.. Enumerable.Range(1, 3).SelectMany(i => new Box[] { new(i, i + 1, 0, 4, 0, 7), new(i, i + 1, 4, 6, 0, 3), new(i, i + 1, 4, 6, 3, 7) })];
        new Random(1).Shuffle(boxes);
        var numbers = new MemoryArray(Grid, Enumerable.Range(0, (int)Grid.CellCount).Select(n => (float)n).ToArray());
        using (var file = OutputFile.Create(scratch["out.h5"], []))
        {
            var layout =
                new VolumeLayout(Grid) { Planes = (1, 4), MassesKg = [1e-3, 0.5e-3], Provenance = new("sargpu average 頭.h5", ["頭.h5", "b"], "cpu") };
            var writer = new VolumeWriter(file, layout);
            Parallel.ForEach(boxes, box =>
            {
                float[] values = numbers.Values(box);
                writer.WriteLocal(box, values, [.. values.Select(value => 2 * value)]);
                writer.WriteAverage(1, box, [.. values.Select(value => 3 * value)], [.. values.Select(value => (byte)(value % 4))]);
            });
            writer.AppendGroup("late", new Dictionary<string, object> { ["text"] = new string('x', 9000), ["peaks"] = new[] { 1.5, 2.5 } });
            writer.Commit();
        }

        JsonElement read = Python.Run(
            """
            f = h5py.File(sys.argv[1]); n = np.arange(210).reshape(5, 6, 7)[1:4]
            for name, want in {'density': n, 'sar': 2 * n, 'average/0.5g/sar': 3 * n, 'average/0.5g/status': n % 4, 'average/1g/sar': 0 * n}.items():
                assert np.array_equal(f[name], want), name
            assert f['average/1g/status'].dtype == 'u1' and f['sar'].dtype == 'f4' and len(f['late'].attrs['text']) == 9000
            print(
                json.dumps(dict(x=list(f['x_edges']), inputs=list(f.attrs['inputs']), format=f.attrs['format'], peaks=list(f['late'].attrs['peaks']))))
            """,
            scratch["out.h5"]).Json;
        Assert.Equal(Grid.X.EdgesM[1..5], read.Numbers("x"));
        Assert.Equal(["頭.h5", "b"], read.Texts("inputs"));
        Assert.Equal("sargpu", read.Text("format"));
        Assert.Equal([1.5, 2.5], read.Numbers("peaks"));
    }

    [SkippableFact]
    public void Fields_of_several_sources_are_complex_to_h5py_and_read_back()
    {
        float[] values = [.. Enumerable.Range(0, 2 * (int)Grid.CellCount).Select(n => (float)n)];
        using (var file = OutputFile.Create(scratch["out.h5"], []))
        {
            var writer = new VolumeWriter(
                file, new VolumeLayout(Grid) { Sources = 2, FieldAmplitude = Amplitude.Rms, FrequencyHz = 9e8, SourcePowerW = [2, 3] });
            writer.WriteField(1, 2, Grid.Bounds, values);
            writer.Commit();
        }

        Python.Run("e = h5py.File(sys.argv[1])['e_field']; assert e.dtype == 'c8' and e.shape == (2, 3, 5, 6, 7) and e[1, 2, 0, 0, 1] == 2 + 3j", scratch["out.h5"]);
        using var files = VolumeFiles.Open([scratch["out.h5"]]);
        var second = (FieldSource)files.Volumes[0].Sources[1];
        Assert.Equal((Amplitude.Rms, 9e8, 3.0), (second.Amplitude, second.FrequencyHz.Value, second.SourcePowerW.Value));
        Assert.Equal(values, second.Components[2].Values(Grid.Bounds));
        Assert.Equal(0, files.CacheBytes);
    }

    [SkippableFact]
    public void A_part_with_no_planes_is_still_a_file()
    {
        using (var file = OutputFile.Create(scratch["out.h5"], []))
        {
            new VolumeWriter(file, new VolumeLayout(Grid) { Planes = (2, 2), MassesKg = [1e-3] }).Commit();
        }

        Python.Run("assert h5py.File(sys.argv[1])['average/1g/sar'][:].shape == (0, 6, 7)", scratch["out.h5"]);
    }

    [SkippableFact]
    public void Cells_past_four_gigabytes_land_in_their_place()
    {
        Skip.IfNot(OperatingSystem.IsLinux() && new DriveInfo(scratch.Folder).AvailableFreeSpace > 20e9, "Needs sparse files and 20 GB free.");
        Grid large = TestVolumes.Uniform(2200, 1000, 1000, 1);
        var last = new Box(2199, 2200, 999, 1000, 998, 1000);
        using (var file = OutputFile.Create(scratch["out.h5"], []))
        {
            var writer = new VolumeWriter(file, new VolumeLayout(large));
            writer.WriteLocal(last, [1000, 1001], [5, 6]);
            writer.WriteLocal(new Box(1100, 1101, 0, 1, 0, 1), [1000], [1]);
            writer.Commit();
        }

        Python.Run(
            "f = h5py.File(sys.argv[1]); assert list(f['sar'][-1, -1, -3:]) == [0, 5, 6] and f['density'][-1, -1, -1] == 1001", scratch["out.h5"]);
        using var files = VolumeFiles.Open([scratch["out.h5"]]);
        Assert.Equal([5f, 6f], ((SarSource)files.Volumes[0].Sources[0]).Sar.Values(last));
    }
}
