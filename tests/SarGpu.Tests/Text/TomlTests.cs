using SarGpu.Formats.Text;

namespace SarGpu.Tests.Text;

public sealed class TomlTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Nested_tables_keep_their_values_and_lines()
    {
        TomlSection root = Read("a.b = 1\n\n[[band]]\nname = 1950\n[[band.antenna]]\npower = [1, 0.5]\n[[band]]\nantenna = [{ power = 2 }]\n");
        IReadOnlyList<TomlSection> bands = root.Sections("band");

        Assert.Equal(1, root.Section("a").Number("b"));
        Assert.Equal([3, 7], bands.Select(band => band.Line));
        Assert.Equal("1950", bands[0].Text("name"));
        Assert.Equal([1, 0.5, 2], bands.SelectMany(band => band.Sections("antenna")).SelectMany(antenna => antenna.Numbers("power")));
    }

    [Theory]
    [InlineData("\nfrequncy_mhz = 1", "line 2: unknown key \"frequncy_mhz\". Did you mean \"frequency_mhz\"?")]
    [InlineData("colour = 1", "Use one of: frequency_mhz, zoom.")]
    [InlineData("zoom = 1\nzoom = 2", "line 2: \"zoom\" is already set on line 1")]
    [InlineData("\n\nfrequency_mhz = 1,5", "line 3: this is not valid TOML")]
    [InlineData("frequency_mhz = \"2 GHz\"", "line 1: \"frequency_mhz\" must be a finite number")]
    [InlineData("\nzoom = 'absent.csv'", "line 2: the file \"absent.csv\" does not exist")]
    public void A_fault_is_named_with_its_line(string text, string expected)
    {
        InputException error = Assert.Throws<InputException>(() =>
        {
            TomlSection root = Read(text);
            root.AllowOnly("frequency_mhz", "zoom");
            return (root.Number("frequency_mhz"), root.ExistingFile("zoom"));
        });

        Assert.Contains(expected, error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("[")]
    [InlineData("{a=")]
    public void Endless_nesting_is_refused(string opening) =>
        Assert.Throws<InputException>(() => Read("a = " + string.Concat(Enumerable.Repeat(opening, 100_000))));

    private TomlSection Read(string text)
    {
        File.WriteAllText(scratch["t.toml"], text);
        return TomlFile.Read(scratch["t.toml"]);
    }
}
