using System.Runtime.CompilerServices;
using PureHDF;
using PureHDF.VOL.Native;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Files;

namespace SarGpu.Formats.Hdf5;

/// <summary>An HDF5 input. PureHDF parses its structure, behind a guard that turns any damage into a message.</summary>
internal sealed class Hdf5File : IDisposable
{
    private readonly GuardedStream stream;
    private readonly NativeFile native;

    private Hdf5File(InputFile file, long superblock, CacheBudget caches)
    {
        (File, Caches) = (file, caches);
        Span<byte> head = stackalloc byte[48];
        file.Read(superblock, head);
        (OffsetBytes, LengthBytes) = head[8] < 2 ? (head[13], head[14]) : (head[9], head[10]);
        long statedBase = superblock;
        if (OffsetBytes == 8)
        {
            // The base address and, two addresses on, the file's end. A user block that was added later moves both.
            byte[] addresses = ReadAt(superblock + (head[8] switch { 0 => 24, 1 => 28, _ => 12 }), 24);
            statedBase = BitConverter.ToInt64(addresses) == 0 ? 0 : superblock;
            file.Require(superblock - statedBase, BitConverter.ToInt64(addresses, 16));
        }

        BaseAddress = superblock;
        stream = new GuardedStream(new SuperblockFirst(file, superblock, statedBase), file.Length - superblock + statedBase);
        native = Guard(() => H5File.Open(stream, leaveOpen: true));
        Root = new Hdf5Node(this, native, "");
    }

    public InputFile File { get; }

    public CacheBudget Caches { get; }

    public Hdf5Node Root { get; }

    /// <summary>What the file's addresses count from: past a user block, as in MATLAB's files.</summary>
    public long BaseAddress { get; }

    public int OffsetBytes { get; }

    public int LengthBytes { get; }

    /// <summary>Null when the file is not HDF5.</summary>
    public static Hdf5File? TryOpen(InputFile file, CacheBudget caches)
    {
        ReadOnlySpan<byte> signature = [0x89, (byte)'H', (byte)'D', (byte)'F', 0x0D, 0x0A, 0x1A, 0x0A];
        Span<byte> found = stackalloc byte[signature.Length];
        for (long at = 0; at + found.Length <= file.Length; at = Math.Max(512, 2 * at))
        {
            file.Read(at, found);
            if (found.SequenceEqual(signature))
            {
                return new Hdf5File(file, at, caches);
            }
        }

        return null;
    }

    /// <summary>The group or dataset at an address, under a path; null for a named type.</summary>
    public Hdf5Node? NodeAt(ulong address, string path) =>
        Guard(() => PureHdfInternals.ObjectAt(native, address)) is (NativeGroup or NativeDataset) and var item
            ? new Hdf5Node(this, item, path)
            : null;

    public byte[] ReadAt(long offset, int count)
    {
        File.Require(offset, count);
        var bytes = new byte[count];
        File.Read(offset, bytes);
        return bytes;
    }

    /// <summary>Runs one call into PureHDF, alone. That library reports damage with exceptions of every type.</summary>
    public T Guard<T>(Func<T> call)
    {
        lock (stream)
        {
            try
            {
                stream.Renew();
                return call();
            }
            catch (Exception error) when (error is not (InputException or MachineException))
            {
                if (error.GetBaseException().Message.Contains("layout message version '5'", StringComparison.Ordinal))
                {
                    throw File.Error(
                        "it has a dataset in the newest layout of HDF5 2.0, which is not read. Save it without libver=\"latest\".",
                        error);
                }

                string cause = error.GetBaseException() switch
                {
                    EndOfStreamException => "it points past its own end",
                    OutOfMemoryException or OverflowException => "it declares an impossible size",
                    Exception other => string.Concat(other.Message.TrimEnd('.').Take(120)),
                };
                throw File.Error($"its HDF5 structure is damaged, or uses a feature that is not supported ({cause}). Export it again.", error);
            }
        }
    }

    public void Dispose()
    {
        native.Dispose();
        stream.Dispose();
    }

    /// <summary>The file with its superblock in place of the user block too, since PureHDF looks for it only at 0 and 512.</summary>
    private sealed class SuperblockFirst(InputFile file, long superblock, long statedBase) : IByteSource
    {
        public void Read(long offset, Span<byte> bytes)
        {
            int before = (int)Math.Clamp(statedBase - offset, 0, bytes.Length);
            int held = (int)Math.Clamp(file.Length - superblock - offset, 0, before);
            bytes[..before].Clear();
            if (held > 0)
            {
                file.Read(superblock + offset, bytes[..held]);
            }

            file.Read(superblock - statedBase + offset + before, bytes[before..]);
        }
    }

    /// <summary>A loop among a damaged file's pointers must keep reading, so here is where it is stopped.</summary>
    private sealed class GuardedStream(IByteSource bytes, long length) : ByteStream(bytes, 0, length)
    {
        private long bytesLeft;

        public void Renew() => bytesLeft = Math.Min((4 * Length) + (64 << 10), 128 << 20);

        public override int Read(Span<byte> buffer)
        {
            int count = base.Read(buffer);
            bytesLeft -= count;
            return bytesLeft >= 0 && RuntimeHelpers.TryEnsureSufficientExecutionStack() ? count : throw new InvalidDataException("it runs in a loop");
        }
    }
}
