using SarGpu.Formats.Arrays;
using SarGpu.Formats.Files;

namespace SarGpu.Formats.Containers;

/// <summary>A deflate stream can only be read from its start, so it is unpacked once, into memory or a temporary file.</summary>
internal static class Unpacking
{
    private const int BufferBytes = 1 << 16;

    /// <summary>The first bytes of a stream, or all of a shorter one.</summary>
    public static byte[] Peek(OpenFile input, Func<Stream> open, int count) => Guarded(input, () =>
    {
        using Stream stream = open();
        var head = new byte[count];
        return head[..stream.ReadAtLeast(head, count, throwOnEndOfStream: false)];
    });

    /// <param name="input">The file.</param>
    /// <param name="open">Opens the unpacked stream.</param>
    /// <param name="length">The length that it declares.</param>
    /// <param name="packedLength">Its length in the file.</param>
    /// <param name="observe">Sees every byte in order, for a checksum.</param>
    public static IByteSource Unpack(OpenFile input, Func<Stream> open, long length, long packedLength, Action<ReadOnlySpan<byte>>? observe = null)
    {
        if (length < 0 || length / ReadLimits.DeflateRatio > packedLength)
        {
            throw input.File.Damaged($"it declares {length:N0} bytes of data in {packedLength:N0} compressed bytes");
        }

        if (length > ReadLimits.UnpackedBytes)
        {
            throw input.Error(
                $"an array unpacks to {length:N0} bytes, past the limit of {ReadLimits.UnpackedBytes >> 30} GiB. Save it uncompressed, or as HDF5.");
        }

        ScratchBytes scratch = input.Scratch(length);
        return Guarded(input, () =>
        {
            using Stream stream = open();
            var buffer = new byte[Math.Min(length + 1, BufferBytes)];
            long done = 0;

            // Reading on to the end is what makes zlib check its sum.
            for (int count; done <= length && (count = stream.Read(buffer)) > 0; done += count)
            {
                scratch.Write(done, buffer.AsSpan(0, (int)Math.Min(count, length - done)));
                observe?.Invoke(buffer.AsSpan(0, count));
            }

            return done == length ? scratch : throw input.File.Damaged("compressed data are not as long as they declare");
        });
    }

    /// <summary>Runs a call into zlib or the zip reader.</summary>
    public static T Guarded<T>(OpenFile input, Func<T> call)
    {
        try
        {
            return call();
        }
        catch (Exception error) when (error is InvalidDataException or IOException or NotSupportedException or ArgumentException)
        {
            throw input.File.Damaged("its compressed data are cut short or cannot be unpacked", error);
        }
    }
}
