using System.Numerics;
using SarGpu.Formats.Files;

namespace SarGpu.Formats.Arrays;

/// <summary>A source that is stored in chunks, and caches them.</summary>
internal interface IChunkedSource : IByteSource
{
    /// <summary>Asks for room for the chunks that a pass along x needs over a volume (nx, ny, nz), which is read in tiles of so many planes and rows.</summary>
    void Expect(StoredArray volume, int planes, int rows);

    /// <summary>As <see cref="BlockReader.Read"/>, a chunk at a time. False when the block's axes are not dimensions of the stored array.</summary>
    bool TryRead<TValue>(NumberRun run, ReadOnlySpan<BlockAxis> axes, Span<TValue> values, double scale)
        where TValue : struct, INumberBase<TValue>;
}
