using Microsoft.Win32.SafeHandles;

namespace SarGpu.Formats.Watching;

/// <summary>
/// The inputs of a job or of an open model. Whatever the readers open during <see cref="Run"/> is opened once, so that they all
/// see one version of it, and is checked before each result is given and each output is committed.
/// </summary>
internal sealed class InputWatch : IDisposable
{
    /// <summary>A merge may have more parts than a process may hold open. Further files are opened anew, and must not be replaced.</summary>
    private const int MostHeld = 64;

    private static readonly AsyncLocal<InputWatch?> Current = new();

    private readonly Dictionary<string, WatchedFile> files = [];
    private bool isDisposed;

    /// <summary>Opens a regular file. Its reader must call <see cref="WatchedFile.Release"/>.</summary>
    public static WatchedFile Open(string path) => Current.Value is { isDisposed: false } watch ? watch.Add(path) : new WatchedFile(path, isShared: false);

    /// <summary>Opens a file or a pipe to be read from its start.</summary>
    public static FileStream OpenStream(string path)
    {
        if (Current.Value?.Find(path) is null)
        {
            var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            if (!stream.CanSeek || stream.Length == 0)
            {
                return stream;
            }

            stream.Dispose();
        }

        WatchedFile file = Open(path);
        SafeFileHandle handle = file.IsShared ? new SafeFileHandle(file.Handle.DangerousGetHandle(), ownsHandle: false) : file.Handle;
        return new FileStream(handle, FileAccess.Read, bufferSize: 0) { Position = 0 };
    }

    /// <summary>Refuses to go on if an input of the job that is running has changed.</summary>
    public static void CheckCurrent() => Current.Value?.Check();

    /// <summary>Runs work that reads inputs. A change is reported in place of its result, and of whatever fault the change caused.</summary>
    public T Run<T>(Func<T> work)
    {
        Check();
        InputWatch? outer = Current.Value;
        Current.Value = this;
        try
        {
            return work();
        }
        finally
        {
            Current.Value = outer;
            Check();
        }
    }

    /// <summary>Closes files that later jobs do not depend on.</summary>
    public void Forget(IEnumerable<string> paths)
    {
        lock (files)
        {
            foreach (string path in paths)
            {
                if (files.Remove(path, out WatchedFile? file))
                {
                    file.Handle.Dispose();
                }
            }
        }
    }

    public void Dispose()
    {
        isDisposed = true;
        Forget([.. files.Keys]);
    }

    private WatchedFile? Find(string path)
    {
        lock (files)
        {
            return files.GetValueOrDefault(path);
        }
    }

    private WatchedFile Add(string path)
    {
        lock (files)
        {
            if (files.TryGetValue(path, out WatchedFile? known))
            {
                return known.IsShared ? known : known.Reopened();
            }

            return files[path] = new WatchedFile(path, isShared: files.Count < MostHeld);
        }
    }

    private void Check()
    {
        lock (files)
        {
            foreach (WatchedFile file in files.Values)
            {
                file.Check();
            }
        }
    }
}
