using System.Diagnostics;
using SarGpu.Cli.Output;

namespace SarGpu.Tests.Manual;

/// <summary>A shell in a folder that has a clone's <c>data</c> and recipes, with <c>sargpu</c> on its search path.</summary>
internal sealed class Terminal : IDisposable
{
    private readonly Scratch scratch = new();

    public Terminal()
    {
        Processes.Need("sh");
        foreach (string folder in new[] { "data", "docs/recipes" })
        {
            foreach (string file in Directory.GetFiles(Path.Combine(Needs.RepositoryRoot, folder), "*", SearchOption.AllDirectories))
            {
                string copy = scratch[Path.GetRelativePath(Needs.RepositoryRoot, file)];
                Directory.CreateDirectory(Path.GetDirectoryName(copy));
                File.Copy(file, copy);
            }
        }

        Directory.CreateDirectory(scratch["bin"]);
        File.WriteAllText(scratch["bin/sargpu"], $"#!/bin/sh\nexec {ShellText.Join(Sargpu.Launcher)} \"$@\"\n");
        Run("chmod +x bin/sargpu").Succeeded();
    }

    public string this[string name] => scratch[name];

    public Outcome Run(string command)
    {
        ProcessStartInfo start = Processes.Describe("sh", "-c", command);
        start.WorkingDirectory = scratch.Folder;
        start.Environment["PATH"] = $"{scratch["bin"]}:{start.Environment["PATH"]}";
        return start.Run();
    }

    public void Dispose() => scratch.Dispose();
}
