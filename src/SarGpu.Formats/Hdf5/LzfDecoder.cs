using System.Runtime.CompilerServices;

namespace SarGpu.Formats.Hdf5;

/// <summary>
/// LZF, h5py's fast filter. A control byte below 32 starts a run of that many literals plus one. Any other holds a match's length
/// less 2 in its top three bits (7 adds the next byte) and, with the byte after, its distance less 1.
/// </summary>
internal static class LzfDecoder
{
    /// <returns>The decoded length, or -1 for data that are damaged or do not fit.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Decode(ReadOnlySpan<byte> stored, Span<byte> bytes)
    {
        int written = 0;
        for (int at = 0; at < stored.Length;)
        {
            int control = stored[at++], length = control < 32 ? control + 1 : (control >> 5) + 2;
            if (at + (control < 32 ? length : length == 9 ? 2 : 1) > stored.Length)
            {
                return -1;
            }

            length += control >= 32 && length == 9 ? stored[at++] : 0;
            int distance = control < 32 ? 0 : ((control & 31) << 8) + stored[at++] + 1;
            if (distance > written || length > bytes.Length - written)
            {
                return -1;
            }

            if (distance == 0)
            {
                stored.Slice(at, length).CopyTo(bytes[written..]);
                (at, written) = (at + length, written + length);
                continue;
            }

            // Byte by byte, since a match may overlap its own output.
            for (int end = written + length; written < end; written++)
            {
                bytes[written] = bytes[written - distance];
            }
        }

        return written;
    }
}
