using System.Runtime.InteropServices;
using System.Text.Json;
using SarGpu.Compute.Model;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Volumes;

namespace SarGpu.Tests.Formats;

[Collection(nameof(Imitations))]
public sealed class ImportTests(Imitations files)
{
    private const string Liquid = "--density 1000 --conductivity 1.4";

    [SkippableTheory]
    [InlineData("openems_10.h5")]
    [InlineData("openems_20.h5")]
    [InlineData("openems_29.h5")]
    [InlineData("openems_2026.h5")]
    [InlineData("e-field (f=1.95) [AC1].h5")]
    [InlineData("SAR (f=447) [AC1] (Point).h5")]
    [InlineData("cst_points.h5")]
    [InlineData("cst_loss.h5")]
    [InlineData("sim4life.mat")]
    [InlineData("sim4life_nodes.mat")]
    [InlineData("sim4life_sar.mat")]
    [InlineData("sim4life_73.mat")]
    [InlineData("gprmax.h5")]
    public void A_solver_export_gives_the_peaks_with_no_option_but_the_materials(string name) => Imitations.AssertPeaks(files.Average(name, Liquid));

    [SkippableTheory]
    [InlineData("openems_two.h5", "--frequency 1950")]
    [InlineData("gprmax_shuffled.h5", "--frequency 2000")]
    [InlineData("two_snapshots.mat", "--field-array Snapshot0")]
    [InlineData("no_unit_cst.h5", "--length-unit mm")]
    [InlineData("no_amplitude.h5", "--amplitude peak")]
    [InlineData("v5.mat", "--length-unit mm --amplitude peak")]
    [InlineData("v5_struct.mat", "--length-unit mm --amplitude peak --field-array run.E")]
    [InlineData("v5_meshgrid.mat", "--length-unit m")]
    [InlineData("v5_big_endian.mat", "--length-unit mm")]
    [InlineData("v73.mat", "--length-unit mm --amplitude peak")]
    [InlineData("v73_channels.mat", "--length-unit mm --amplitude peak --axis-order xyzcs")]
    [InlineData("v73_channels.mat", "--length-unit mm --amplitude peak")]
    [InlineData("named.h5", "--length-unit m --amplitude rms --field-array /a/data --axis-arrays u,v,w")]
    [InlineData("parts.h5", "--amplitude peak")]
    [InlineData("units.h5", "")]
    [InlineData("plain.npz", "--length-unit m --amplitude peak")]
    [InlineData("deflated.npz", "--length-unit m")]
    [InlineData("field.npy", "--cell-size 2,2.5,1.5 --amplitude peak --axis-order xyzc")]
    [InlineData("pairs.npy", "--cell-size 2,2.5,1.5 --amplitude peak --axis-order cxyzp --field-array pairs")]
    [InlineData("values.npy", "--cell-size 2,2.5,1.5 --axis-order zyx --sar-array values")]
    public void Options_supply_what_a_file_leaves_open(string name, string options) =>
        Imitations.AssertPeaks(files.Average(name, $"{Liquid} {options}"), atOrigin: options.Contains("--cell-size"));

    [SkippableFact]
    public void Every_spelling_of_HDF5_gives_the_peaks()
    {
        string[] paths = Directory.GetFiles(files[""], "spelling_*");
        Assert.Equal(24, paths.Length);
        Assert.All(paths, path => Imitations.AssertPeaks(files.Average(path)));
    }

    // The mean of four edges is off by (h²/8) times the second derivatives across them: up to 0.7 % of E here, and twice that of SAR.
    [SkippableFact]
    public void A_staggered_field_gives_the_peaks_to_its_interpolation_error() =>
        Imitations.AssertPeaks(files.Average("sim4life_Output.h5", Liquid), 0.015);

    [SkippableFact]
    public void A_staggered_field_that_is_linear_is_exact_at_the_cell_centres()
    {
        using var opened = VolumeFiles.Open([files["sim4life_linear.h5"]]);
        var box = new Box(2, 13, 1, 15, 3, 17);
        foreach ((int axis, ICellArray component) in ((FieldSource)opened.Volumes[0].Sources[0]).Components.Index())
        {
            float[] expected =
                TestVolumes.Phasors(Imitations.Grid, (x, y, z) => new System.Numerics.Complex(axis, 1) * (x + (2 * y) + (3 * z)) * 1e-3).Values(box);
            Assert.Equal(expected, component.Values(box), (a, b) => Math.Abs(a - b) < 1e-7);
        }
    }

    [SkippableTheory]
    [InlineData(1L << 30)]
    [InlineData(60_000)]
    [InlineData(0)]
    public void Any_box_of_any_chunk_layout_is_exact_from_several_threads_under_any_budget(long memoryBytes)
    {
        byte[] stored = File.ReadAllBytes(files["noise.npy"]);
        var expected = new MemoryArray(Imitations.Grid, MemoryMarshal.Cast<byte, float>(stored.AsSpan(stored.Length - (4 * 13 * 15 * 17))).ToArray());
        string[] paths = Directory.GetFiles(files[""], "chunks_*");
        Assert.Equal(16, paths.Length);
        Assert.All(paths, path =>
        {
            using var opened = VolumeFiles.Open([path], new ReaderOptions { MemoryBytes = memoryBytes, Threads = 2 });
            Assert.InRange(opened.CacheBytes, 0, (memoryBytes / 4) + 5000);
            Parallel.For(0, 40, new ParallelOptions { MaxDegreeOfParallelism = 4 }, seed =>
            {
                var random = new Random(seed);
                (int i, int j, int k) = (random.Next(13), random.Next(15), random.Next(17));
                Box box = seed == 0 ? Imitations.Grid.Bounds : new(i, random.Next(i, 13) + 1, j, random.Next(j, 15) + 1, k, random.Next(k, 17) + 1);
                Assert.Equal(expected.Values(box), ((SarSource)opened.Volumes[0].Sources[0]).Sar.Values(box));
            });
        });
    }

    [SkippableTheory]
    [InlineData("v5_struct.mat")]
    [InlineData("gprmax.h5")]
    public void Data_unpacked_into_a_temporary_file_equal_those_unpacked_in_memory(string name)
    {
        float[] Read(long memoryBytes)
        {
            using var opened = VolumeFiles.Open(
                [files[name]], new ReaderOptions { MemoryBytes = memoryBytes, LengthUnitM = 1, Amplitude = Amplitude.Peak });
            Assert.Equal(memoryBytes == 0, opened.CacheBytes == 0);
            Volume volume = opened.Volumes[0];
            return (volume.Sources[0] is FieldSource field ? field.Components[1] : ((SarSource)volume.Sources[0]).Sar).Values(volume.Grid.Bounds);
        }

        Assert.Equal(Read(1L << 30), Read(0));
    }

    [SkippableFact]
    public void A_format_is_told_by_content_and_not_by_name()
    {
        File.Copy(files["sim4life.mat"], files["misnamed.h5"]);
        Assert.Equal("Sim4Life MATLAB export", files.Run("info", "misnamed.h5").Succeeded().Json.Text("files.0.format"));
    }

    [SkippableFact]
    public void Info_says_where_each_assumption_came_from()
    {
        JsonElement file = files.Run("info", "e-field (f=1.95) [AC1].h5", $"{Liquid} --source-power 0.5").Succeeded().Json.At("files.0");
        var origins = file.At("assumptions").EnumerateArray().ToDictionary(fact => fact.Text("topic"), fact => (fact.Text("value"), fact.Text("from")));
        Assert.Equal(("CST HDF5", "file"), origins["format"]);
        Assert.Equal(("mm", "file"), origins["length unit"]);
        Assert.Equal(("peak", "convention"), origins["amplitude"]);
        Assert.Equal(("0.5 W", "option"), origins["source power"]);
        Assert.Equal("option", origins["density"].Item2);
        Assert.Equal(1.95e9, file.Number("sources.0.frequency_hz"));
        Assert.Equal([13, 15, 17], file.Numbers("grid.shape"));
        Assert.Equal([16, 41.5, 45.5], file.Numbers("grid.max_mm"), (a, b) => Math.Abs(a - b) < 1e-9);
        Close.Relative(26 * 37.5 * 25.5e-6, file.Number("tissue_mass_kg"), 1e-9);
    }

    [Fact]
    public void Info_prints_a_table_of_the_sample()
    {
        string table = Sargpu.Run("info", Sample.Head).Succeeded().Out;
        Assert.All(["SarGpu volume", "27 x 58 x 50", "1950 MHz", "peak", "convention"], phrase => Assert.Contains(phrase, table));
    }
}
