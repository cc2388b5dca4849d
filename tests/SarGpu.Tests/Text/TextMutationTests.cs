using System.Text;
using SarGpu.Batches.Cases;
using SarGpu.Batches.State;
using SarGpu.Compute.Model;
using SarGpu.Compute.Multiband;
using SarGpu.Compute.Scans;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Materials;
using SarGpu.Formats.Mimo;
using SarGpu.Formats.Scans;
using SarGpu.Formats.Volumes;
using SarGpu.Tests.Formats;
using SarGpu.Tests.Scans;

namespace SarGpu.Tests.Text;

/// <summary>Damaged text gives a finite result or a message. See <see cref="BinaryMutations"/> for how to run more inputs.</summary>
public sealed class TextMutationTests : IDisposable
{
    private static readonly string[] Tokens =
    [
        "", "0", "-1", "7", "0.05", "1e308", "-1e308", "1e-320", "1e11", "99999999999999999999", "nan", "inf", "1,040", "1.2.3", "j", "2j", "e",
        "\"", "'", "\"\"", ",", ";", "\t", " ", "\n", "\r", "#", "[", "]", "[[", "(", ")", "{", "}", "=", ".", "\\", "\0", "\u001b", "\uFEFF",
        "１", "é", "[mm]", "true", "[]", "band", "antenna", "zoom", "x",
    ];

    private static readonly double[] Three = [0, 6, 12];
    private static readonly double[] Depths = [2, 5, 8, 11];

    private readonly Lab lab = new();

    public void Dispose() => lab.Dispose();

    [Fact]
    public void Scan() => Survives(
        ["Title", "X [mm],y_mm,z_mm,SAR (W/kg),ex,ey,ez", .. Lab.Rows((x, y, z) => $"{Lab.Spot(5, 6, 1)(x, y, z):G4},1,2,0", Three, Three, Depths)],
        path => Assert.True(double.IsFinite(ScanPeaks.Of(ScanReader.Read(path, new ScanOptions()), [0.001]).Cubes[0].SarWKg)));

    [Fact]
    public void Study()
    {
        string zoom = lab.Scan(Lab.Spot(5, 6, 1), Three, Three, Depths), area = lab.Scan(Lab.Spot(5, 6, 1), Three, Three, [2]);
        string study = $$"""
            limit = "fcc"
            rules = 'iec'
            [[band]]
            name = "a"
            frequency_mhz = 1950
            range_mhz = [1920, 1980]
            conductivity = 1.4
            [[condition]]
            position = "left"
            band = [{ name = "a", channel = 1920, sar_1g = 0.5 }, { name = "a", channel = "highest", area = '{{area}}' }]
            [[condition]]
            [[condition.band]]
            frequency_mhz = 2450
            channels_mhz = [2412, 2462]
            combine = "fcs"
            [[condition.band.antenna]]
            power_w = 0.5
            zoom = ['{{zoom}}']
            [[condition.band.antenna]]
            phase_deg = 90
            sar_1g = 0.25
            """;
        Survives([study], path => Assert.True(double.IsFinite(Assessment.Run(StudyReader.Read(path), 0.001).Governing.Deciding.SarWKg.Value)));
    }

    [Fact]
    public void Cst() => Survives(
        ["x [mm] y [mm] z [mm] ExRe [V/m] ExIm [V/m] EyRe [V/m] EyIm [V/m] EzRe [V/m] EzIm [V/m]", "-----", .. FieldRows(1)], ReadEveryCell);

    [Fact]
    public void Hfss() => Survives(
        [
            "Grid Output Min: [0mm 0mm 0mm] Max: [1mm 1mm 2mm] Grid Size: [1mm 1mm 1mm]",
            "X, Y, Z, Complex Vector data \"<Ex,Ey,Ez>\"",
            .. FieldRows(0.001),
        ],
        ReadEveryCell);

    [Fact]
    public void HfssWithoutPoints() => Survives(
        ["Grid Output Min: [0mm 0mm 0mm] Max: [1mm 1mm 2mm] Grid Size: [1mm 1mm 1mm]", "Scalar data \"ComplexMag_E\"", .. Enumerable.Repeat("4.25", 12)],
        ReadEveryCell);

    [Fact]
    public void Comsol() => Survives(
        [
            "% Version: COMSOL 6.2", "% Length unit: mm", "% Input power: 250 mW",
            "% x y z emw.Ex (V/m) @ freq=1.95 emw.Ey (V/m) @ freq=1.95 emw.Ez (V/m) @ freq=1.95 rho (kg/m^3)",
            .. Lab.Rows((x, y, z) => "1.5-2i,3,4.25+5e-1i,1000", [0, 1], [0, 1], [0, 1, 2]).Select(row => row.Replace(',', ' ')),
        ],
        ReadEveryCell);

    [Fact]
    public void VoxelBody()
    {
        using var scratch = new Scratch();
        File.WriteAllBytes(scratch["body.raw"], [0, 1, 1, 2, 2, 1, 0, 0, 1, 2, 1, 0]);
        string[] description =
            ["1\t0.5\t1\t0\tA/Skin", "2\t1\t1\t1\tA/Grey matter", "", "Grid extent (number of cells)", "nx\t2", "ny\t2", "nz\t3", "", "Spatial steps [m]", "dx\t0.001", "dy\t0.001", "dz\t0.002"];
        Survives(description, path =>
        {
            File.Copy(path, scratch["body.txt"], overwrite: true);
            using var opened = VolumeFiles.Open([scratch["body.raw"]]);
            Assert.Equal(12, opened.Volumes[0].Grid.CellCount);
        });
    }

    [Fact]
    public void CstMaterials() => Survives(
        ["// name, number, eps, mu, sigma, rho", "Dry skin\t1\t38\t1\t0.8\t1.1e+03", "Bone, cortical\t2\t11\t1\t0.3\t1900"],
        path => Assert.NotEmpty(new TissueTable(path, ["Bone", "cortical"]).ExcludedNames));

    [Fact]
    public void Codebook() =>
        Survives(["name;power_1;phase_1;power_2 (mW);phase_2", "\"a; b\";0,5;0;250;90", "c;1;-45,5;0;0"], path => CodebookFile.Read(path, 2));

    [Fact]
    public void Weights() => Survives(
        ["name,layer,re_1,im_1,re_2,im_2", "a,1,0.5,0,0,0.5", "a,2,0.5,0,0,-0.5"], path => CodebookFile.Open(path, 2, null, []).At(1, null, []));

    [Fact]
    public void Channel() => Survives(["rx,h1,h2", "a,1,0.1-0.2j", "b,(0.1+0.2j),2"], path => ChannelFile.Read(path, 2, []));

    [Theory]
    [InlineData("! two ports\n# MHz S DB R 50\n900 -14 0 -8 90 -8 90 -10 60\n1000 -13 5 -8 80 -8 80 -11 50\n900 1.5 0.3 45 0.2")]
    [InlineData("[Version] 2.0\n# GHz S RI R 50\n[Number of Ports] 2\n[Number of Frequencies] 2\n[Reference] 50\n75\n[Matrix Format] Lower\n"
        + "[Network Data]\n0.9 0.2 0\n0 0.4 0.1 0.2\n1 0.1 0 0 0.4 0.1 0.3\n[End]")]
    public void Touchstone(string text) => Survives([text], path =>
    {
        var ports = TouchstoneFile.Read(path, 2, 950e6, []);
        Assert.True(double.IsFinite(ports.Accepted.Norm + ports.EnvelopeCorrelation(null)[0][1] + ports.Check(null).Count()));
    });

    [Fact]
    public void Covariance() => Survives(["1,0.1-0.2j", "(0.1+0.2j),2"], path => CovarianceFile.Read(path));

    [Fact]
    public void Signals() => Survives(["a\tb", "1+1j\t0.5-1j", "-1+0j\t2j", "0.25\t-1-1j"], path => SignalsFile.Read(path, []));

    [Fact]
    public void BatchManifest()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["a.h5"], "");
        string manifest = $$"""
            [defaults]
            mass = [1, 10]
            [[case]]
            name = "one"
            files = ['{{scratch["a.h5"]}}']
            phase = [0, -90.5]
            output = "{name}.h5"
            shards = 2
            [[case]]
            command = "worst-case"
            files = '{{scratch["a.h5"]}}'
            total_power = 1
            mass = false
            """;
        var folder = new BatchFolder(scratch["results"]);
        Survives([manifest], path => Manifest.AddTo(new CaseList(folder, [], 0), path, folder));
    }

    private static IEnumerable<string> FieldRows(double step) =>
        Lab.Rows((x, y, z) => "1.5e+01,-2,3,4.25,5,6", [0, step], [0, step], [0, step, 2 * step]).Select(row => row.Replace(',', ' '));

    private static void ReadEveryCell(string path)
    {
        using var opened = VolumeFiles.Open([path], new ReaderOptions { DensityKgM3 = 1000, ConductivitySM = 1.4 });
        Volume volume = opened.Volumes[0];
        foreach (ICellArray array in volume.Sources.SelectMany(source => source.Arrays))
        {
            array.Values(volume.Grid.Bounds);
        }
    }

    private static void Survives(string[] lines, Action<string> read)
    {
        string clean = string.Join('\n', lines);
        BinaryMutations.Run(Encoding.UTF8.GetBytes(clean), read, random =>
        {
            string text = Enumerable.Range(0, random.Next(1, 4)).Aggregate(clean, (edited, _) => edited.Length == 0 ? edited : Edit(edited, random));
            byte[] bytes = (random.Next(20) == 0 ? Encoding.Unicode : Encoding.UTF8).GetBytes(text);
            if (bytes.Length > 0 && random.Next(10) == 0)
            {
                bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            }

            return bytes;
        });
    }

    private static string Edit(string text, Random random)
    {
        // Headers are short and hold most of the grammar, so the start gets more than its share.
        int at = random.Next(random.Next(3) == 0 ? Math.Min(text.Length, 120) : text.Length);
        (int Start, int End) Between(string marks) =>
            (text.AsSpan(0, at).LastIndexOfAny(marks) + 1, text.AsSpan(at).IndexOfAny(marks) is >= 0 and var n ? at + n : text.Length);
        ((int word, int wordEnd), (int line, int lineEnd)) = (Between(" ,;\t\n[]'\""), Between("\n"));
        string token = Tokens[random.Next(Tokens.Length)];
        return random.Next(12) switch
        {
            < 5 => text[..word] + token + text[wordEnd..],
            < 7 => text.Insert(at, token),
            7 => text.Remove(at, 1),
            8 => text[..line] + text[lineEnd..],
            9 => text.Insert(text.LastIndexOf('\n', random.Next(text.Length)) + 1, $"{text[line..lineEnd]}\n"),
            10 => wordEnd > word ? text.Replace(text[word..wordEnd], token, StringComparison.Ordinal) : text,
            _ => text[..at],
        };
    }
}
