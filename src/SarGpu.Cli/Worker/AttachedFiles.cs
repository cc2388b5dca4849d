using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Microsoft.Win32.SafeHandles;

namespace SarGpu.Cli.Worker;

/// <summary>
/// The arrays that one call gives in place of files, such as a codebook. Each comes as the bytes of a .npy file, and gets a
/// path for as long as the call lasts, so that it is read by the same rules. On Linux that file has no name on any disk.
/// </summary>
internal sealed partial class AttachedFiles : IDisposable
{
    private const uint CloseOnExec = 1;

    private readonly List<(string Path, string Option, SafeFileHandle Handle)> files = [];

    /// <returns>The setting that gives the option these bytes.</returns>
    public Setting Add(string option, Block bytes)
    {
        (string path, SafeFileHandle handle) = Create();
        files.Add((path, option, handle));
        RandomAccess.Write(handle, bytes.Bytes, 0);
        return new Setting(option, path);
    }

    /// <summary>A text with each option's name in place of its file's path, which means nothing to the user.</summary>
    public string Renamed(string text) => files.Aggregate(text, (renamed, file) =>
        Regex.Replace(renamed, $@"{Regex.Escape(file.Path)}(?!\d)", file.Option.TrimStart('-').Replace('-', '_')));

    public void Dispose() => files.ForEach(file => file.Handle.Dispose());

    private static (string Path, SafeFileHandle Handle) Create()
    {
        if (OperatingSystem.IsLinux() && CreateInMemory("sargpu", CloseOnExec) is >= 0 and int descriptor)
        {
            return ($"/proc/self/fd/{descriptor}", new SafeFileHandle(descriptor, ownsHandle: true));
        }

        string path = Path.Combine(Path.GetTempPath(), $"sargpu-{Guid.NewGuid():N}.npy").Replace('\\', '/');
        return (path, File.OpenHandle(path, FileMode.CreateNew, FileAccess.Write, FileShare.Read | FileShare.Delete, FileOptions.DeleteOnClose));
    }

    [LibraryImport("libc", EntryPoint = "memfd_create", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int CreateInMemory(string name, uint flags);
}
