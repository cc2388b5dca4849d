namespace SarGpu.Formats.Arrays;

/// <summary>What a binary input may declare. Past these it is refused before memory is taken.</summary>
internal static class ReadLimits
{
    public const int CellsPerAxis = 100_000;

    public const long Elements = 1L << 42;

    public const int Rank = 8;

    public const int Sources = 1024;

    /// <summary>Of groups, structs and compound types.</summary>
    public const int Nesting = 16;

    /// <summary>Arrays and groups in a file that is searched by name.</summary>
    public const int Names = 20_000;

    public const int ChunkBytes = 1 << 30;

    /// <summary>Of one compressed array of a MAT v5 or .npz file.</summary>
    public const long UnpackedBytes = 64L << 30;

    /// <summary>The most that deflate can pack into one byte.</summary>
    public const int DeflateRatio = 1032;

    /// <summary>Declared bytes for each byte of the file. What deflate cannot reach is for chunks never written.</summary>
    public const int Expansion = 2000;

    /// <summary>Arrays up to this size may expand by any factor.</summary>
    public const int SmallArrayBytes = 16 << 20;
}
