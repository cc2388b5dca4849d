using SarGpu.Formats.Shards;
using SarGpu.Formats.Volumes.Readers;
using SarGpu.Options;

namespace SarGpu.Running;

/// <summary>What all the shards of one volume must agree on: their inputs' fingerprints, and the options that shape the result.</summary>
internal static class ShardIdentity
{
    /// <summary>Options in which shards may differ, and those that a part's header compares by their values.</summary>
    private static readonly string[] LeftOut =
        ["--backend", "--shard", "--mass", "--limit", "--region", "--exposure", "--accept", "--body-mass"];

    public static Dictionary<string, string> Of(Job job)
    {
        var identity = new Dictionary<string, string> { ["their input files"] = Fingerprint.OfWords(job.Files.Select(Fingerprint.OfFile)) };
        foreach (IGrouping<string, string> given in job.Settings().GroupBy(setting => setting.Option, setting => setting.Value ?? ""))
        {
            OptionRole role = job.Kind.Find(given.Key)!.Role;
            if (role is OptionRole.Value or OptionRole.InputFile && !LeftOut.Contains(given.Key))
            {
                identity[given.Key] = string.Join(' ', role == OptionRole.InputFile ? given.SelectMany(WithPair).Select(Fingerprint.OfFile) : given);
            }
        }

        return identity;
    }

    private static IEnumerable<string> WithPair(string path) => VoxelBodyReader.FilesBeside(path).Prepend(path);
}
