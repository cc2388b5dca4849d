using System.Runtime.InteropServices;

namespace SarGpu.Formats.Files;

/// <summary>What a path really names, through links.</summary>
internal static partial class FileIdentity
{
    private const int MaxLinks = 40;

    /// <summary>How this system compares paths: Windows and macOS ignore letter case.</summary>
    public static StringComparison Comparison => OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;

    /// <summary>Whether two paths name one file. Hard links are seen on Linux; symbolic links everywhere.</summary>
    public static bool Same(string first, string second) =>
        Status(first) is { } a && Status(second) is { } b
            ? (a.DeviceMajor, a.DeviceMinor, a.Inode) == (b.DeviceMajor, b.DeviceMinor, b.Inode)
            : string.Equals(RealPath(first), RealPath(second), Comparison);

    /// <summary>Whether the path names a device, a pipe or a socket.</summary>
    public static bool IsSpecial(string path) => Status(path) is { } status
        ? (status.Mode & 0xF000) is not (0x8000 or 0x4000)
        : OperatingSystem.IsWindows() ? Path.GetFullPath(path) is ['\\', '\\', '.', '\\', .. var device] && !device.Contains(':')
        : !OperatingSystem.IsLinux() && RealPath(path).StartsWith("/dev/", StringComparison.Ordinal);

    /// <summary>The full path with every symbolic link followed. The file need not exist.</summary>
    public static string RealPath(string path) => Follow(Path.GetFullPath(path), MaxLinks);

    private static string Follow(string fullPath, int linksLeft)
    {
        if (Path.GetDirectoryName(fullPath) is not { } parent)
        {
            return fullPath;
        }

        string folder = Follow(parent, linksLeft);
        string path = Path.Combine(folder, Path.GetFileName(fullPath));
        return linksLeft > 0 && new FileInfo(path).LinkTarget is { } target ? Follow(Path.GetFullPath(target, folder), linksLeft - 1) : path;
    }

    private static Statx? Status(string path)
    {
        const int WorkingFolder = -100, TypeAndInode = 0x101;
        try
        {
            return OperatingSystem.IsLinux() && GetStatus(WorkingFolder, Path.GetFullPath(path), 0, TypeAndInode, out Statx status) == 0
                ? status
                : null;
        }
        catch (Exception error) when (error is EntryPointNotFoundException or DllNotFoundException)
        {
            return null;
        }
    }

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int GetStatus(int folder, string path, int flags, uint mask, out Statx status);

    // Unlike stat, statx has one layout on every architecture.
    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private readonly struct Statx
    {
        [FieldOffset(28)] public readonly ushort Mode;
        [FieldOffset(32)] public readonly ulong Inode;
        [FieldOffset(136)] public readonly uint DeviceMajor;
        [FieldOffset(140)] public readonly uint DeviceMinor;
    }
}
