using SarGpu.Formats.Arrays;
using SarGpu.Formats.Files;
using SarGpu.Formats.Hdf5;

namespace SarGpu.Formats.Containers;

/// <summary>An input file, the container that it turns out to be, and whatever must be closed with it.</summary>
internal class OpenFile(InputFile file, CacheBudget caches) : IDisposable
{
    // Past this, the page cache behind a temporary file is as quick as fresh memory.
    private const int MaxHeldBytes = 64 << 20;

    private readonly List<IDisposable> owned = [file];
    private Hdf5File? hdf5;
    private ArrayFile? arrayFile;
    private bool triedHdf5;

    public InputFile File => file;

    public string Path => file.Path;

    public CacheBudget Caches => caches;

    /// <summary>The file as a list of arrays, or null when it is not HDF5, MATLAB or NumPy.</summary>
    public ArrayFile? ArrayFile => arrayFile ??= ArrayFile.TryOpen(this);

    /// <summary>The root group, or null when the file is not HDF5.</summary>
    public Hdf5Node? Hdf5
    {
        get
        {
            if (!triedHdf5)
            {
                (hdf5, triedHdf5) = (Hdf5File.TryOpen(file, caches), true);
                owned.AddRange(hdf5 is null ? [] : [hdf5]);
            }

            return hdf5?.Root;
        }
    }

    /// <inheritdoc cref="InputFile.Error"/>
    public InputException Error(string causeAndRemedy, Exception? cause = null) => file.Error(causeAndRemedy, cause);

    /// <summary>Disposes the resource together with the file.</summary>
    public T Own<T>(T resource)
        where T : IDisposable
    {
        owned.Add(resource);
        return resource;
    }

    /// <summary>Zeroed room for unpacked data, which lasts as long as the file: in memory while the budget allows, else on disk.</summary>
    public ScratchBytes Scratch(long bytes) => Own(new ScratchBytes(Path, bytes, inMemory: bytes <= MaxHeldBytes && caches.TryHold(bytes)));

    public void Dispose()
    {
        owned.Reverse();
        owned.ForEach(resource => resource.Dispose());
        owned.Clear();
    }
}
