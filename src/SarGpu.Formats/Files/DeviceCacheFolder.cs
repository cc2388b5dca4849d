using System.IO.Hashing;
using System.Text;
using SarGpu.Compute.Model;

namespace SarGpu.Formats.Files;

/// <summary>
/// Compiled kernels and passed self-tests, one to a file. A file starts with a checksum of its key and its text,
/// so one that is damaged, cut short or another's is as good as absent. Any number of processes may share the folder.
/// </summary>
internal sealed class DeviceCacheFolder(string folder) : IDeviceCache
{
    /// <summary>Names another folder than the user's; or, if it is <c>off</c>, none.</summary>
    public const string Variable = "SARGPU_CACHE";

    private const string Extension = ".sargpu-cache";
    private const int ChecksumBytes = 16, MostBytes = 16 << 20, MostFiles = 512;

    private bool pruned;

    /// <summary>The user's cache; null if it is turned off, or the user has no home.</summary>
    public static DeviceCacheFolder? Default => Environment.GetEnvironmentVariable(Variable) switch
    {
        "off" => null,
        { Length: > 0 } named => new DeviceCacheFolder(named),
        _ => UserCaches() is { } caches ? new DeviceCacheFolder(Path.Combine(caches, "sargpu")) : null,
    };

    public string? Find(string key)
    {
        try
        {
            var file = new FileInfo(PathOf(key));
            if (!file.Exists || file.Length is < ChecksumBytes or > MostBytes)
            {
                return null;
            }

            ReadOnlySpan<byte> bytes = File.ReadAllBytes(file.FullName);
            bool sound = bytes.Length >= ChecksumBytes && bytes[..ChecksumBytes].SequenceEqual(Checksum(key, bytes[ChecksumBytes..]));
            return sound ? Encoding.UTF8.GetString(bytes[ChecksumBytes..]) : null;
        }
        catch (Exception error) when (IsFileFault(error))
        {
            return null;
        }
    }

    public void Keep(string key, string text)
    {
        try
        {
            Directory.CreateDirectory(folder);
            Prune();
            byte[] bytes = Encoding.UTF8.GetBytes(text);

            // A reader that meets the file half written finds the checksum wrong, and compiles for itself.
            File.WriteAllBytes(PathOf(key), [.. Checksum(key, bytes), .. bytes]);
        }
        catch (Exception error) when (IsFileFault(error))
        {
            // The next process compiles again.
        }
    }

    private static string? UserCaches()
    {
        static string Special(Environment.SpecialFolder which) =>
            Environment.GetFolderPath(which, Environment.SpecialFolderOption.DoNotVerify);
        string home = Special(Environment.SpecialFolder.UserProfile);
        string caches = OperatingSystem.IsWindows() ? Special(Environment.SpecialFolder.LocalApplicationData)
            : OperatingSystem.IsMacOS() ? Path.Combine(home, "Library", "Caches")
            : Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { Length: > 0 } xdg ? xdg
            : Path.Combine(home, ".cache");
        return Path.IsPathRooted(caches) ? caches : null;
    }

    private static bool IsFileFault(Exception error) =>
        error is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException;

    private static byte[] Checksum(string key, ReadOnlySpan<byte> text)
    {
        var hash = new XxHash128();
        hash.Append(Encoding.UTF8.GetBytes(key));
        hash.Append(text);
        return hash.GetCurrentHash();
    }

    private string PathOf(string key) => Path.Combine(folder, Convert.ToHexStringLower(Checksum(key, [])) + Extension);

    // Each version and driver leaves some dozens of files. The oldest go, and never a file that is not ours.
    private void Prune()
    {
        if (!pruned)
        {
            pruned = true;
            FileInfo[] files = new DirectoryInfo(folder).GetFiles("*" + Extension);
            foreach (FileInfo old in files.OrderByDescending(file => file.LastWriteTimeUtc).Skip(MostFiles))
            {
                old.Delete();
            }
        }
    }
}
