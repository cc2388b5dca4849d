namespace SarGpu.Tests.Support;

/// <summary>What some tests need beyond a bare clone. Without it they skip, except in CI, where they fail.</summary>
internal static class Needs
{
    public static string RepositoryRoot { get; } = FindRoot(AppContext.BaseDirectory);

    public static void That(bool present, string what)
    {
        Assert.True(present || Environment.GetEnvironmentVariable("CI") != "true", $"CI must provide {what}.");
        Skip.IfNot(present, $"Needs {what}.");
    }

    /// <summary>The full path of a file or folder under <c>../shared</c>.</summary>
    public static string Shared(string relativePath)
    {
        string path = Path.GetFullPath(Path.Combine(RepositoryRoot, "..", "shared", relativePath));
        That(Path.Exists(path), $"../shared/{relativePath}");
        return path;
    }

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "SarGpu.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder));
}
