using System.Text.Json;

namespace SarGpu.Tests.Formats;

/// <summary><c>info</c> describes every kind of file, and a command that needs a volume says what it was given instead.</summary>
public sealed class OtherFileTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("1950_zoom.csv", "measured scan", "sargpu scan")]
    [InlineData("1950_area.csv", "area scan", "sargpu multiband")]
    [InlineData("study.toml", "study", "sargpu multiband")]
    public void The_sample_study_is_described(string name, string kind, string use) =>
        AssertDescribed(Path.Combine(Needs.RepositoryRoot, "data", "study", name), kind, use);

    [Theory]
    [InlineData("name,power_1,phase_1\na,1,0\n", "codebook", "--codebook")]
    [InlineData("label,name,density\n1,Skin,1100\n", "tissues", "--tissues")]
    [InlineData("1,0.1-0.2j\n0.1+0.2j,2\n", "square table", "--covariance")]
    [InlineData("time,a,b\n0,1+1j,2j\n1,1,1j\n", "signals", "--signals")]
    [InlineData("1+1j,2j,0.5,1j\n", "table of numbers", "--channel")]
    [InlineData("! two ports\n# GHz S RI R 50\n1.95 0.1 0 0 0 0 0 0.1 0\n", "Touchstone", "--s-parameters")]
    [InlineData("[[case]]\nfiles = ['a.h5']\n", "manifest", "sargpu batch")]
    [InlineData("x [mm],y [mm],z [mm],SAR [W/kg]\n0,0,4,1\n0,9,4,2\n0,18,4,2\n9,0,4,1\n9,9,4,3\n9,18,4,3\n18,0,4,1\n18,9,4,1\n18,18,4,1\n", "area scan", "scan")]
    [InlineData("<!DOCTYPE html>\n<html lang=\"en\"></html>", "HTML", "browser")]
    [InlineData("%PDF-1.4\n", "PDF", "viewer")]
    public void So_is_each_kind_of_text(string text, string kind, string use)
    {
        File.WriteAllText(scratch["file"], text);
        AssertDescribed(scratch["file"], kind, use);
    }

    [Fact]
    public void So_is_what_the_commands_write_also_beside_a_volume()
    {
        string body = new BodyFile().Write(scratch["body.h5"]);
        string[] cheaply = ["--mass", "1", "--backend", "cpu", "-o"];
        Sargpu.Run(["matrices", Sample.Head, "--cube", "62,10,0", .. cheaply, scratch["q.h5"]]).Succeeded();
        Sargpu.Run(["average", body, "--shard", "1/2", .. cheaply, scratch["part.h5"]]).Succeeded();
        File.WriteAllText(scratch["result.json"], Sargpu.Run(["average", body, "--json", .. cheaply, scratch["result.h5"]]).Succeeded().Out);
        Sargpu.Run("export", scratch["result.h5"], "-o", scratch["result.vtr"]).Succeeded();
        Sargpu.Run("settings", "4", "-o", scratch["settings.csv"]).Succeeded();
        Sargpu.Run(["sweep", scratch["q.h5"], "--codebook", scratch["settings.csv"], .. cheaply, scratch["sweep.csv"]]).Succeeded();
        File.WriteAllText(scratch["cases.toml"], $"[[case]]\nfiles = ['{body}']\n");
        Sargpu.Run("batch", scratch["cases.toml"], "--backend", "cpu", "-o", scratch["batch"]).Succeeded();

        AssertDescribed(scratch["q.h5"], "SAR matrices", "sargpu worst-case");
        AssertDescribed(scratch["part.h5"], "shard", "sargpu merge");
        string[] names = ["result.json", "result.h5", "result.vtr", "settings.csv", "sweep.csv", "batch", "batch/summary.csv", "part.h5"];
        JsonElement files = Sargpu.Json(["info", .. names.Select(name => scratch[name])]).At("files");
        Assert.All(
            files.EnumerateArray().Zip(["JSON", "SarGpu volume", "VTK", "settings", "sweep", "batch's folder", "batch's summary", "shard"]),
            file => Assert.Contains(file.Second, file.First.Text("format")));
        Assert.Equal("1/2", files.Text("7.assumptions.1.value"));
    }

    [Fact]
    public void A_file_of_no_known_kind_is_not_called_damaged()
    {
        File.WriteAllText(scratch["note.txt"], "Measured on Tuesday.\n");
        Outcome outcome = Sargpu.Run("info", scratch["note.txt"]);
        outcome.Refused("not recognised");
        Assert.DoesNotContain("damaged", outcome.Error);
    }

    private static void AssertDescribed(string path, string kind, string use)
    {
        string table = Sargpu.Run("info", path).Succeeded().Out.ReplaceLineEndings(" ");
        Assert.Contains(kind, table);
        Sargpu.Run("average", path, "--backend", "cpu").Refused(kind, use);
    }
}
