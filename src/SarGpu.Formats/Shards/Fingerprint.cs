using System.IO.Hashing;
using System.Reflection;
using System.Text;
using SarGpu.Formats.Files;

namespace SarGpu.Formats.Shards;

/// <summary>Short texts that change when a file, a list of words or the program does.</summary>
internal static class Fingerprint
{
    private const int BlockBytes = 1 << 14, WholeBlocks = 512, SampledBlocks = 64;

    /// <summary>With the commit, where the program was built from one.</summary>
    public static string ProgramVersion { get; } =
        typeof(Fingerprint).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public static string OfWords(IEnumerable<string> words) => $"{XxHash128.HashToUInt128(Encoding.UTF8.GetBytes(string.Join('\0', words))):x32}";

    /// <summary>
    /// A file of up to 8 MiB is hashed whole. Reading a larger one would cost as much as the job, so it counts by its length,
    /// the second of its last change, and blocks from all along it. The path never counts.
    /// </summary>
    public static string OfFile(string path)
    {
        try
        {
            using var file = InputFile.Open(path);
            long blocks = ((file.Length - 1) / BlockBytes) + 1, taken = blocks <= WholeBlocks ? blocks : SampledBlocks;
            var hash = new XxHash128();
            Span<byte> block = stackalloc byte[BlockBytes];
            for (long n = 0; n < taken; n++)
            {
                long offset = n * (blocks - 1) / Math.Max(1, taken - 1) * BlockBytes;
                Span<byte> bytes = block[..(int)Math.Min(BlockBytes, file.Length - offset)];
                file.Read(offset, bytes);
                hash.Append(bytes);
            }

            string changed = taken == blocks ? "" : $" {File.GetLastWriteTimeUtc(FileIdentity.RealPath(path)):s}";
            return $"{file.Length} {hash.GetCurrentHashAsUInt128():x32}{changed}";
        }
        catch (Exception error) when (error is InputException or MachineException)
        {
            return "unreadable";
        }
    }
}
