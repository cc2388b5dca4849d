using SarGpu.Compute.Averaging;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Fitting;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Scans;
using SarGpu.Formats.Volumes;

namespace SarGpu.Formats.Mimo;

/// <summary>Where a study's matrices come from, and how the files are to be read.</summary>
/// <param name="Paths">Fields; or one file of matrices; or, with <see cref="SettingsPath"/>, the SAR at each setting.</param>
/// <param name="Request">The masses and the resources.</param>
internal sealed record MatrixOrigin(IReadOnlyList<string> Paths, AveragingPass Request)
{
    public string? SettingsPath { get; init; }

    /// <summary>If not, a file of matrices gives all the masses that it has, and must have only <see cref="RequiredMassKg"/>.</summary>
    public bool AreMassesChosen { get; init; }

    public double? RequiredMassKg { get; init; }

    public IReadOnlyList<double> SourcePowerW { get; init; } = [];

    public Resampling Resampling { get; init; } = new();

    public ReaderOptions Reading { get; init; } = new();
}

/// <summary>The open inputs of a study, as matrices.</summary>
internal sealed class MatrixInputs : IDisposable
{
    private readonly MatrixOrigin origin;
    private readonly IBackend backend;
    private VolumeFiles? volumes;

    public MatrixInputs(MatrixOrigin origin, IBackend backend)
    {
        (this.origin, this.backend) = (origin, backend);
        try
        {
            Matrices = origin.SettingsPath is { } settings ? Fitted(settings) : Stored() ?? (CubeMatrices)Fields();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public CubeMatrices Matrices { get; }

    /// <summary>Empty for stored matrices and scans.</summary>
    public IReadOnlyList<VolumeFile> Files => volumes?.Files ?? [];

    /// <summary>Set when the matrices are fitted.</summary>
    public FitResidual? Fit { get; private set; }

    /// <summary>Ask after computing, which can add some.</summary>
    public IReadOnlyList<Warning> Warnings => [.. volumes?.Warnings ?? [], .. Matrices.Warnings, .. Fit?.Warnings() ?? []];

    public void Dispose() => volumes?.Dispose();

    /// <summary>Files that bear the settings' names are matched by name, since a shell may list them in another order.</summary>
    private static IReadOnlyList<string> InOrderOf(IReadOnlyList<Excitation> settings, IReadOnlyList<string> paths)
    {
        ILookup<string, string> byName = paths.ToLookup(path => Path.GetFileNameWithoutExtension(path), StringComparer.OrdinalIgnoreCase);
        string[] named = [.. settings.SelectMany(setting => byName[setting.Name].Take(1)).Distinct()];
        return named.Length == paths.Count && named.Length == settings.Count ? named : paths;
    }

    private FieldMatrices Fields()
    {
        (Scene scene, AveragingPass request) = OpenVolumes(origin.Paths, new Drive { SourcePowerW = origin.SourcePowerW });
        return new FieldMatrices(scene, backend, request);
    }

    private CubeMatrices Fitted(string settingsPath)
    {
        if (origin.SourcePowerW.Count > 0)
        {
            throw new InputException($"{settingsPath}: it gives the powers at which the SAR was taken. Leave out --source-power.");
        }

        var fit = new ScalarFit(CodebookFile.Read(settingsPath), settingsPath);
        IReadOnlyList<string> paths = InOrderOf(fit.Settings, origin.Paths);
        return Path.GetExtension(paths[0]).ToUpperInvariant() is ".CSV" or ".TSV" ? FromScans(fit, paths) : FromVolumes(fit, paths);
    }

    private FittedMatrices FromVolumes(ScalarFit fit, IReadOnlyList<string> paths)
    {
        (Scene scene, AveragingPass request) = OpenVolumes(paths, new Drive { Rule = Combine.Power, SourcePowerW = [1] });
        RequireOneForEach(fit, scene.Sources.Count, "volumes");
        var fitted = new FittedMatrices(fit, scene, backend, request);
        Fit = fitted.Residual();
        return fitted;
    }

    private StoredMatrices FromScans(ScalarFit fit, IReadOnlyList<string> paths)
    {
        RequireOneForEach(fit, paths.Count, "scans");
        if (origin.Resampling != new Resampling())
        {
            throw new InputException($"{paths[0]}: scans are interpolated as 'scan' does it. Leave out --resolution and --interpolation.");
        }

        ReaderOptions reading = origin.Reading;
        var options = new ScanOptions { LengthUnitMm = reading.LengthUnitM * 1000 };
        var fitted = new FittedScans(fit, [.. paths.Select(path => ScanReader.Read(path, options))]);
        Fit = fitted.Residual();
        return fitted.Matrices(origin.Request.MassesKg, reading.FrequenciesHz is [var hz, ..] ? hz : null, backend, origin.Request.Resources);
    }

    private void RequireOneForEach(ScalarFit fit, int count, string what)
    {
        if (count != fit.Settings.Count)
        {
            throw new InputException(
                $"{origin.SettingsPath}: it has {fit.Settings.Count} settings, but the inputs hold {count} {what}. Give one for each row, in the rows' order.");
        }
    }

    private (Scene, AveragingPass) OpenVolumes(IReadOnlyList<string> paths, Drive drive)
    {
        volumes = VolumeFiles.Open(paths, origin.Reading);
        Resources resources = origin.Request.Resources;
        return (
            Scene.Create(volumes.Volumes, drive, origin.Resampling),
            origin.Request with { Resources = resources with { ReservedBytes = resources.ReservedBytes + volumes.CacheBytes } });
    }

    private StoredMatrices? Stored()
    {
        string path = origin.Paths[0];
        if (MatrixFile.TryRead(path, origin.Request.Resources.MemoryBytes) is not { } set)
        {
            return null;
        }

        if (origin.Paths.Count > 1 || origin.SourcePowerW.Count > 0 || origin.Resampling != new Resampling())
        {
            throw new InputException($"{path}: it holds finished matrices. Give it alone, without --source-power, --resolution or --interpolation.");
        }

        MassMatrices Of(double massKg) => set.Masses.FirstOrDefault(mass => Math.Abs(mass.MassKg - massKg) < 1e-6 * massKg) is { } found
            ? found with { MassKg = massKg }
            : throw new InputException(
                $"{path}: it has matrices for {string.Join(" and ", set.Masses.Select(mass => $"{mass.MassKg * 1000:G6} g"))}, not for {massKg * 1000:G6} g. "
                + "Export them again with that --mass.");

        MassMatrices[] masses = origin.AreMassesChosen ? [.. origin.Request.MassesKg.Select(Of)]
            : origin.RequiredMassKg is { } requiredKg ? [Of(requiredKg)]
            : [.. set.Masses];
        return StoredMatrices.Of(path, set with { Masses = masses }, backend, origin.Request.Resources);
    }
}
