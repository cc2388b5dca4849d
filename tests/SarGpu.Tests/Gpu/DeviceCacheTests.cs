using SarGpu.Formats.Files;

namespace SarGpu.Tests.Gpu;

public sealed class DeviceCacheTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_file_that_is_cut_short_or_changed_anywhere_is_as_good_as_absent()
    {
        var cache = new DeviceCacheFolder(scratch.Folder);
        cache.Keep("kernel", "its text");
        string file = Assert.Single(Directory.GetFiles(scratch.Folder));
        byte[] sound = File.ReadAllBytes(file);
        Assert.Equal("its text", cache.Find("kernel"));
        Assert.Null(cache.Find("another"));

        for (int at = 0; at < sound.Length; at++)
        {
            File.WriteAllBytes(file, sound[..at]);
            Assert.Null(cache.Find("kernel"));
            File.WriteAllBytes(file, [.. sound[..at], (byte)(sound[at] ^ 1), .. sound[(at + 1)..]]);
            Assert.Null(cache.Find("kernel"));
        }
    }

    [Fact]
    public void A_folder_that_cannot_be_made_keeps_nothing()
    {
        File.WriteAllText(scratch["file"], "");
        var cache = new DeviceCacheFolder(scratch["file/cache"]);

        cache.Keep("kernel", "its text");

        Assert.Null(cache.Find("kernel"));
    }

    [Fact]
    public void Old_entries_go_and_other_files_stay()
    {
        File.WriteAllText(scratch["notes.txt"], "");
        var earlier = new DeviceCacheFolder(scratch.Folder);
        for (int n = 0; n < 600; n++)
        {
            earlier.Keep($"{n}", "");
        }

        new DeviceCacheFolder(scratch.Folder).Keep("newest", "");

        Assert.Equal(512 + 2, Directory.GetFiles(scratch.Folder).Length);
        Assert.True(File.Exists(scratch["notes.txt"]));
    }
}
