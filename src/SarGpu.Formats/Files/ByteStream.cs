namespace SarGpu.Formats.Files;

/// <summary>A buffered, seekable stream over a range of an <see cref="IByteSource"/>.</summary>
internal class ByteStream(IByteSource source, long start, long length) : Stream
{
    private readonly byte[] window = new byte[4096];
    private long windowStart;
    private int windowLength;

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => length;

    public override long Position { get; set; }

    public override int Read(Span<byte> buffer)
    {
        if (Position < 0 || Position >= length)
        {
            return 0;
        }

        int count = (int)Math.Min(buffer.Length, length - Position);
        if (count >= window.Length)
        {
            source.Read(start + Position, buffer[..count]);
        }
        else
        {
            if (Position < windowStart || Position + count > windowStart + windowLength)
            {
                (windowStart, windowLength) = (Position, (int)Math.Min(window.Length, length - Position));
                source.Read(start + windowStart, window.AsSpan(0, windowLength));
            }

            window.AsSpan((int)(Position - windowStart), count).CopyTo(buffer);
        }

        Position += count;
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + (origin == SeekOrigin.Begin ? 0 : origin == SeekOrigin.Current ? Position : length);

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
