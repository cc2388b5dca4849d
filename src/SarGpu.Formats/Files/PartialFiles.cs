using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;

namespace SarGpu.Formats.Files;

/// <summary>
/// The files in which outputs grow: <c>.NAME.MARK.partial</c> beside the target. The mark's 32 digits name the machine (8) and the
/// process (8) that write it, because a lock may not reach from one node to another. The rest of it is random.
/// </summary>
internal static class PartialFiles
{
    private const string Suffix = ".partial";
    private const int MarkDigits = 32, FieldDigits = 8;

    /// <summary>Whether a process on another machine lives cannot be known, so its file must lie untouched for this long.</summary>
    private static readonly TimeSpan ForeignPatience = TimeSpan.FromDays(7);

    private static readonly string Machine = MachineMark();
    private static readonly HashSet<string> Pending = [];
    private static PosixSignalRegistration[] signals = [];

    /// <summary>Makes a new one, which a signal or the end of the process removes, and clears away what killed runs left.</summary>
    public static (string Path, FileStream Stream) Create(string target)
    {
        string folder = Path.GetDirectoryName(target)!;
        string name = Path.GetFileName(target);

        // Shortened, so that the longest name that a file system takes still has room for the rest.
        string prefix = $".{name[..Math.Min(name.Length, 64)]}.";
        RemoveAbandoned(folder, prefix);
        string path = Path.Combine(folder, $"{prefix}{Machine}{Environment.ProcessId:x8}{Random.Shared.NextInt64():x16}{Suffix}");
        lock (Pending)
        {
            if (signals.Length == 0)
            {
                signals = [OnSignal(PosixSignal.SIGINT), OnSignal(PosixSignal.SIGTERM), OnSignal(PosixSignal.SIGHUP), OnSignal(PosixSignal.SIGQUIT)];
                AppDomain.CurrentDomain.ProcessExit += (_, _) => RemovePending();
            }

            // Windows removes an open file only if it is shared for that. Elsewhere only None takes a lock.
            FileShare share = OperatingSystem.IsWindows() ? FileShare.Delete : FileShare.None;
            var stream = new FileStream(path, FileMode.CreateNew, FileAccess.ReadWrite, share, bufferSize: 0);
            Pending.Add(path);
            return (path, stream);
        }
    }

    /// <summary>Renames a finished one, unless a signal has removed it.</summary>
    public static void Move(string path, string destination, bool overwrite)
    {
        lock (Pending)
        {
            File.Move(Pending.Contains(path) ? path : throw new OperationCanceledException(), destination, overwrite);
            Pending.Remove(path);
        }
    }

    /// <summary>Removes one, unless it has been moved.</summary>
    public static void Remove(string path)
    {
        lock (Pending)
        {
            try
            {
                if (Pending.Remove(path))
                {
                    File.Delete(path);
                }
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // The next run for this target removes it.
            }
        }
    }

    private static PosixSignalRegistration OnSignal(PosixSignal signal) => PosixSignalRegistration.Create(signal, _ => RemovePending());

    private static void RemovePending()
    {
        lock (Pending)
        {
            Pending.ToList().ForEach(Remove);
        }
    }

    private static void RemoveAbandoned(string folder, string prefix)
    {
        string pattern = $"{prefix}{new string('?', MarkDigits)}{Suffix}";
        foreach (string path in Directory.EnumerateFiles(folder, pattern, new EnumerationOptions { AttributesToSkip = 0 }))
        {
            try
            {
                if (IsAbandoned(path))
                {
                    File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.None, FileOptions.DeleteOnClose).Dispose();
                }
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // A lock shows that it is in use after all, or it is another user's.
            }
        }
    }

    private static bool IsAbandoned(string path)
    {
        ReadOnlySpan<char> mark = path.AsSpan()[^(MarkDigits + Suffix.Length)..];
        return mark.StartsWith(Machine)
            && int.TryParse(mark.Slice(FieldDigits, FieldDigits), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out int process)
            ? !IsAlive(process)
            : DateTime.UtcNow - File.GetLastWriteTimeUtc(path) > ForeignPatience;
    }

    private static bool IsAlive(int processId)
    {
        try
        {
            Process.GetProcessById(processId).Dispose();
            return true;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }

    /// <summary>FNV-1a of the host's name and, since containers number their processes apart, of the namespace of those numbers.</summary>
    private static string MachineMark()
    {
        string? numbering = OperatingSystem.IsLinux() ? new FileInfo("/proc/self/ns/pid").LinkTarget : null;
        uint hash = 2166136261;
        foreach (char letter in $"{Environment.MachineName} {numbering}")
        {
            hash = (hash ^ letter) * 16777619;
        }

        return $"{hash:x8}";
    }
}
