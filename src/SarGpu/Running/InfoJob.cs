using SarGpu.Compute.Averaging.Summaries;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Volumes;

namespace SarGpu.Running;

/// <summary>Describes volumes as they are read, and says of any other file what it is and which command it is for.</summary>
internal static class InfoJob
{
    public static InfoResult Run(OpenInputs inputs, CancellationToken cancellation)
    {
        Dictionary<string, OtherFile> others = inputs.Paths.Distinct().Select(BatchFolderAt).OfType<OtherFile>().ToDictionary(other => other.Path);
        while (true)
        {
            string[] volumePaths = [.. inputs.Paths.Where(path => !others.ContainsKey(path))];
            try
            {
                // A model keeps its files open, so only a mixed list is opened apart.
                using VolumeFiles? apart = others.Count > 0 && volumePaths.Length > 0 ? VolumeFiles.Open(volumePaths, inputs.ReaderOptions) : null;
                VolumeFiles? volumes = others.Count == 0 ? inputs.Open() : apart;
                IReadOnlyList<string> names = others.Count == 0 ? [.. volumes!.Volumes.Select(volume => volume.Name)] : inputs.Paths;
                return Describe(names, others, volumes, cancellation);
            }
            catch (InputException error) when (OtherFile.Behind(error) is { } other && volumePaths.Contains(other.Path))
            {
                others[other.Path] = other;
            }
        }
    }

    private static InfoResult Describe(
        IReadOnlyList<string> paths, Dictionary<string, OtherFile> others, VolumeFiles? volumes, CancellationToken cancellation)
    {
        List<FileDescription> files = [];
        List<Warning> aboutBodies = [];
        var unread = new Queue<VolumeFile>(volumes?.Files ?? []);
        foreach (string path in paths)
        {
            if (others.TryGetValue(path, out OtherFile? other))
            {
                files.Add(new FileDescription(other));
                continue;
            }

            VolumeFile file = unread.Dequeue();
            Volume volume = file.Volume;
            BodyCensus? body = volume.Density is { } density
                ? BodyCensus.Of(new Material(volume.Name, volume.Grid, density), file.Tissues, cancellation)
                : null;
            files.Add(new FileDescription(file, body));
            aboutBodies.AddRange(body?.Warnings.Select(warning => warning.About(volume.Name)) ?? []);
            aboutBodies.AddRange(VolumeChecks.Of([volume], everyCell: true));
        }

        return new InfoResult(files, [.. volumes?.Warnings ?? [], .. aboutBodies]);
    }

    private static OtherFile? BatchFolderAt(string path) => !File.Exists(Path.Combine(path, "state", "cases.json")) ? null
        : new OtherFile("a batch's folder", "Its results are in summary.csv and summary.json, and 'sargpu batch' with this folder resumes it.") { Path = path };
}
