using System.Buffers.Binary;
using System.Globalization;

namespace SarGpu.Tests.Formats;

/// <summary>Damages a binary file in seeded ways. <c>SARGPU_MUTATIONS</c> sets how many inputs each test tries.</summary>
internal static class BinaryMutations
{
    private static readonly int Count = int.Parse(Environment.GetEnvironmentVariable("SARGPU_MUTATIONS") ?? "150", CultureInfo.InvariantCulture);
    private static readonly long[] Extremes = [0, 1, -1, 255, 65535, 1 << 20, int.MaxValue, uint.MaxValue, 1L << 40, long.MaxValue, long.MinValue];

    /// <summary>Each input must be read, or refused with an <see cref="InputException"/> of one line, within the time allowed.</summary>
    /// <param name="clean">The undamaged file.</param>
    /// <param name="read">Reads the file at a path.</param>
    /// <param name="mutate">Makes a damaged file in another way, as for text.</param>
    public static void Run(byte[] clean, Action<string> read, Func<Random, byte[]> mutate = null)
    {
        using var scratch = new Scratch();
        File.WriteAllBytes(scratch["input"], clean);
        read(scratch["input"]);

        // Most of a small HDF5 file is empty space, so the damage is aimed near bytes that are set.
        int[] set = [.. Enumerable.Range(0, clean.Length).Where(at => clean[at] != 0)];
        int seed = 0, refused = 0;
        Task trials = Task.Factory.StartNew(TryAll, TaskCreationOptions.LongRunning);
        for (int before = -1; !trials.Wait(TimeSpan.FromSeconds(20)); before = Volatile.Read(ref seed))
        {
            Assert.True(Volatile.Read(ref seed) != before, $"Seed {before} hangs.");
        }

        Assert.True(refused > 0, "No damage was noticed, so the file cannot have been read.");

        void TryAll()
        {
            for (; seed < Count; seed++)
            {
                File.Delete(scratch["input"]);
                File.WriteAllBytes(scratch["input"], mutate?.Invoke(new Random(seed)) ?? Mutate(clean, set, new Random(seed)));
                Exception error = Record.Exception(() => read(scratch["input"]));
                Assert.True(error is null || (error is InputException && !error.Message.Any(char.IsControl)), $"Seed {seed}: {error}");
                refused += error is null ? 0 : 1;
            }
        }
    }

    private static byte[] Mutate(byte[] clean, int[] set, Random random)
    {
        byte[] bytes = [.. clean, .. new byte[8]];
        int length = clean.Length;
        for (int edits = random.Next(1, 4); edits > 0; edits--)
        {
            int at = Math.Clamp(set[random.Next(set.Length)] + random.Next(-3, 5), 0, clean.Length - 1);
            switch (random.Next(16))
            {
                case < 4: bytes[at] ^= (byte)(1 << random.Next(8)); break;
                case < 7: bytes[at] = (byte)random.Next(256); break;
                case < 9: bytes[at] += (byte)random.Next(-2, 3); break;
                case < 11: BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(at & ~3), (int)Extremes[random.Next(Extremes.Length)]); break;
                case < 12: BinaryPrimitives.WriteInt64LittleEndian(bytes.AsSpan(at & ~7), Extremes[random.Next(Extremes.Length)]); break;

                // One address in place of another makes loops.
                case < 15: Array.Copy(bytes, set[random.Next(set.Length)] & ~7, bytes, at & ~7, 8); break;
                default: length = at; break;
            }
        }

        return bytes[..length];
    }
}
