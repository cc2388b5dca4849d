using SarGpu.Formats.Files;

namespace SarGpu.Tests.Formats;

public sealed class OutputFileTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(true, "new")]
    [InlineData(false, "old")]
    public void The_target_changes_only_on_commit_and_nothing_else_is_left(bool commit, string expected)
    {
        File.WriteAllText(scratch["out"], "old");
        using (var file = OutputFile.Create(scratch["out"], []))
        {
            file.WriteText("new");
            Assert.Equal("old", File.ReadAllText(scratch["out"]));
            if (commit)
            {
                file.Commit();
            }
        }

        Assert.Equal(expected, File.ReadAllText(Assert.Single(Directory.GetFiles(scratch.Folder))));
    }

    [SkippableTheory]
    [InlineData("in")]
    [InlineData("./in")]
    [InlineData("soft")]
    [InlineData("hard")]
    [InlineData("folder/in")]
    public void An_output_that_is_an_input_is_refused_through_any_link(string name)
    {
        Skip.IfNot(OperatingSystem.IsLinux());
        File.WriteAllText(scratch["in"], "precious");
        File.CreateSymbolicLink(scratch["soft"], "in");
        Directory.CreateSymbolicLink(scratch["folder"], scratch.Folder);
        Processes.Run("ln", scratch["in"], scratch["hard"]).Succeeded();
        Assert.Contains(
            "also an input", Assert.Throws<InputException>(() => OutputFile.Create(scratch[name], [scratch["other"], scratch["in"]])).Message);
    }

    [SkippableTheory]
    [InlineData("absent/out", "folder does not exist")]
    [InlineData(".", "is a folder")]
    [InlineData("pipe", "device")]
    public void A_path_that_cannot_take_a_file_is_refused_at_once(string name, string cause)
    {
        Skip.IfNot(OperatingSystem.IsLinux());
        Processes.Run("mkfifo", scratch["pipe"]).Succeeded();
        Assert.Contains(cause, Assert.Throws<InputException>(() => OutputFile.Create(scratch[name], [])).Message);
    }

    [Fact]
    public void What_a_killed_run_left_is_removed_and_a_live_run_is_left_alone()
    {
        string abandoned = scratch[$".out.{Guid.NewGuid():N}.partial"];
        File.WriteAllText(abandoned, "half");
        File.SetLastWriteTimeUtc(abandoned, DateTime.UtcNow.AddDays(-8));
        using var first = OutputFile.Create(scratch["out"], []);
        using var second = OutputFile.Create(scratch["out"], []);
        first.WriteText("first");
        first.Commit();
        Assert.False(File.Exists(abandoned));
        Assert.Equal("first", File.ReadAllText(scratch["out"]));
    }

    [Fact]
    public void An_output_larger_than_the_free_space_is_a_fault_of_the_machine()
    {
        using var file = OutputFile.Create(scratch["out"], []);
        Assert.Contains("too full", Assert.Throws<MachineException>(() => file.RequireSpace(1L << 60)).Message);
    }
}
