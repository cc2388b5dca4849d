namespace SarGpu.Tests.Batches;

public class KillTests
{
    [Fact]
    public void A_batch_killed_at_twenty_moments_ends_as_an_undisturbed_one()
    {
        using var batch = new BatchScratch();
        Array.ForEach(["a", "b", "c"], name => new BodyFile().Write(batch[$"in/{name}.h5"]));
        string manifest = batch.Manifest("""
            defaults = { mass = 1, output = "{name}.h5" }
            case = [
                { each = "in/*.h5" },
                { name = "peaks alone", files = "in/a.h5", output = false },
                { name = "sharded", files = "in/a.h5", shards = 3, power = 2 },
            ]
            """);
        Assert.Equal(8, batch.Computed(manifest));
        Directory.Move(batch.Results, batch["undisturbed"]);
        string[] undisturbed = Files(batch["undisturbed"]);
        var random = new Random(8);
        HashSet<int> stepsLeft = [];

        for (int round = 0; round < 20; round++)
        {
            // A moment is counted in files that have appeared, and not in seconds, so that it falls amid the work on any machine.
            (int files, int delayMs) = (random.Next(1, undisturbed.Length + 1), random.Next(4));
            Sargpu.Process("batch", manifest, "-o", batch.Results).Run(process =>
            {
                Processes.Await(() => process.HasExited || Files(batch.Results).Length >= files, "the batch");
                Thread.Sleep(delayMs);
                process.Kill();
            });

            stepsLeft.Add(batch.Computed(manifest));

            Assert.Equal(BatchScratch.SummariesIn(batch["undisturbed"]), BatchScratch.SummariesIn(batch.Results));
            Assert.Equal(undisturbed, Files(batch.Results));
            Assert.All(["a.h5", "b.h5", "c.h5", "sharded.h5"], name =>
                AveragedFile.AssertSame(batch[$"undisturbed/{name}"], Path.Combine(batch.Results, name), "1g"));
            Directory.Delete(batch.Results, recursive: true);
        }

        Assert.True(stepsLeft.Count >= 3, $"The kills did not fall at different stages: {string.Join(", ", stepsLeft)} steps were left.");
    }

    private static string[] Files(string folder) => Directory.Exists(folder)
        ? [.. Directory.GetFiles(folder, "*", SearchOption.AllDirectories).Select(file => Path.GetRelativePath(folder, file)).Order(StringComparer.Ordinal)]
        : [];
}
