using SarGpu.Compute.Model;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Mimo;
using SarGpu.Formats.Volumes;

namespace SarGpu.Tests.Formats;

[Collection(nameof(Imitations))]
public sealed class BinaryMutationTests(Imitations files)
{
    private static readonly ReaderOptions Options = new()
    {
        DensityKgM3 = 1000,
        ConductivitySM = 1.4,
        LengthUnitM = 1,
        Amplitude = Amplitude.Peak,
        MemoryBytes = 256 << 20,
    };

    [SkippableTheory]
    [InlineData("seed_volume.h5")]
    [InlineData("seed_gzip.h5")]
    [InlineData("seed_lzf.h5")]
    [InlineData("seed_openems.h5")]
    [InlineData("seed_cst.h5")]
    [InlineData("seed_points.h5")]
    [InlineData("seed_Output.h5")]
    [InlineData("seed_gprmax.h5")]
    [InlineData("seed_sim4life.mat")]
    [InlineData("seed_v5.mat")]
    [InlineData("seed_v7.mat")]
    [InlineData("seed_v73.mat")]
    [InlineData("seed_lists.mat")]
    [InlineData("seed_lists_73.mat")]
    [InlineData("seed_packed.h5")]
    [InlineData("seed_flat.npz")]
    [InlineData("seed_stored.npz")]
    [InlineData("seed_deflated.npz")]
    public void A_damaged_file_gives_a_result_or_a_message(string name) => Survives(name, path => ReadEveryCell(path, Options));

    [SkippableFact]
    public void So_does_a_damaged_lone_array() =>
        Survives("seed_field.npy", path => ReadEveryCell(path, Options with { Arrays = new() { AxisOrder = "cxyz", CellSizeM = [1e-3] } }));

    [SkippableFact]
    public void So_does_a_damaged_array_of_weights()
    {
        Python.Need("numpy");
        using var scratch = new Scratch();
        Python.Run($"import numpy as np; np.save(r'{scratch["w.npy"]}', np.array([[0.5, 0.1j], [-0.1j, 0.25]]))");
        BinaryMutations.Run(File.ReadAllBytes(scratch["w.npy"]), path =>
        {
            CodebookFile.Open(path, 2, null, []).At(1, null, []);
            CodebookFile.Read(path);
            ChannelFile.Read(path, 2, []);
            SignalsFile.Read(path, []);
            CovarianceFile.Read(path);
            PortsFile.Read(path, 2, null, []);
        });
    }

    [SkippableFact]
    public void So_do_damaged_labels()
    {
        File.WriteAllText(files["names.csv"], "name,density,conductivity\nSkin,1100,0.8\nBrain,1040,1.6\nEar,1150,1.2\n");
        Survives("sim4life_Input.h5", path => ReadEveryCell(files["seed_cst.h5"], Options with
        {
            MaterialsPaths = [path],
            TissueTablePath = files["names.csv"],
            AllowPartialCover = true,
        }));
    }

    [SkippableFact]
    public void So_does_a_damaged_table_of_tissues()
    {
        File.WriteAllText(files["seed.csv"], "label,name,density (kg/m3),conductivity\n1,Skin,1100,0.8\n2,\"Brain, grey\",1040,1.6\n7,Ear,1150,1.2\n");
        Survives("seed.csv", path => ReadEveryCell(files["labels.h5"], Options with { TissueTablePath = path, ExcludedTissues = ["ear"] }));
    }

    private static void ReadEveryCell(string path, ReaderOptions options)
    {
        using var opened = VolumeFiles.Open([path], options);
        Volume volume = opened.Volumes[0];
        IEnumerable<ICellArray> arrays = volume.Sources.SelectMany(
            source => source is FieldSource field ? [.. field.Components, field.Conductivity] : new[] { ((SarSource)source).Sar });
        foreach (ICellArray array in arrays.Append(volume.Density))
        {
            foreach (Box box in new BoxChunks(volume.Grid.Bounds, 1 << 14))
            {
                array.Values(box);
            }
        }
    }

    private void Survives(string name, Action<string> read) => BinaryMutations.Run(File.ReadAllBytes(files[name]), read);
}
