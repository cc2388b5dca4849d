using SarGpu.Compute.Averaging;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Fitting;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Inputs;
using SarGpu.Formats.Mimo;
using SarGpu.Formats.Scans;

namespace SarGpu.Running;

/// <summary>
/// A model's inputs as matrices: of its fields, from a file of matrices, or fitted to its scalar SAR. They outlive a study,
/// so each study's progress and cancellation are relayed to them.
/// </summary>
internal sealed class MatrixInputs : IProgress<double>, IDisposable
{
    private readonly OpenInputs inputs;
    private readonly MatrixOrigin origin;
    private readonly CubePlanCache? plans;
    private readonly CancellationTokenSource stop = new();
    private readonly Resources resources;
    private IProgress<double>? watcher;

    private MatrixInputs(OpenInputs inputs, MatrixOrigin origin, CubePlanCache? plans)
    {
        this.inputs = inputs;
        this.origin = origin;
        this.plans = plans;
        resources = origin.Resources with { Progress = this, Cancellation = stop.Token };
        using IDisposable watching = Watch(origin.Resources.Progress, origin.Resources.Cancellation);
        Matrices = origin.SettingsPath is { } settings ? Fitted(settings) : Stored() ?? (CubeMatrices)Fields();
    }

    public CubeMatrices Matrices { get; }

    /// <summary>Set when the matrices are fitted.</summary>
    public FitResidual? Fit { get; private set; }

    /// <summary>Those of the sources, where they are known.</summary>
    public IEnumerable<double?> FrequenciesHz =>
        (Matrices is VolumeMatrices || Matrices.FrequenciesHz.Count > 0 ? Matrices.FrequenciesHz : inputs.ReaderOptions.FrequenciesHz).Cast<double?>();

    /// <summary>The tissues that a file of matrices was made without.</summary>
    public IReadOnlyList<string> ExcludedTissues { get; private set; } = [];

    /// <summary>Ask after computing, which can add some.</summary>
    public IReadOnlyList<Warning> Warnings =>
        [.. inputs.Warnings, .. Matrices.Warnings, .. (Matrices as VolumeMatrices)?.Resampling?.Warnings ?? [], .. Fit?.Warnings() ?? []];

    /// <summary>The matrices that the inputs kept from their last study if those serve, and else new ones.</summary>
    public static MatrixInputs For(OpenInputs inputs, MatrixOrigin origin, CubePlanCache? plans)
    {
        if (inputs.Matrices is { stop.IsCancellationRequested: false } kept && kept.origin.SharesMatricesWith(origin))
        {
            return kept;
        }

        inputs.Matrices?.Dispose();
        inputs.Matrices = null;
        return inputs.Matrices = new MatrixInputs(inputs, origin, plans);
    }

    /// <summary>As <see cref="JobSize"/> counts it. Only a study of fields is large.</summary>
    public static double SizeOf(OpenInputs inputs, StudyRequest request) =>
        request.SettingsPath is not null || (inputs.Paths is [var path, ..] && (IsScan(path) || MatrixFile.Is(path)))
            ? 0
            : JobSize.OfStudy(inputs.SceneAt(new Drive(), request.ToResampling()));

    /// <summary>Whether such files are the scans of a fit, and no volumes.</summary>
    public static bool IsScan(string path) => Path.GetExtension(path).ToUpperInvariant() is ".CSV" or ".TSV";

    /// <summary>Relays one study's progress and cancellation, until the result is disposed of.</summary>
    public IDisposable Watch(IProgress<double>? progress, CancellationToken cancellation)
    {
        watcher = progress;
        return cancellation.Register(stop.Cancel);
    }

    public void Report(double value) => watcher?.Report(value);

    public void Dispose() => stop.Dispose();

    /// <summary>Files that bear the settings' names are matched by name, since a shell may list them in another order.</summary>
    private static IReadOnlyList<string> InOrderOf(IReadOnlyList<Excitation> settings, IReadOnlyList<string> paths)
    {
        ILookup<string, string> byName = paths.ToLookup(path => Path.GetFileNameWithoutExtension(path), StringComparer.OrdinalIgnoreCase);
        string[] named = [.. settings.SelectMany(setting => byName[setting.Name].Take(1)).Distinct()];
        return named.Length == paths.Count && named.Length == settings.Count ? named : paths;
    }

    private FieldMatrices Fields()
    {
        Scene scene = inputs.SceneAt(new Drive(), origin.Resampling);
        return new FieldMatrices(scene, origin.Backend, Pass());
    }

    private CubeMatrices Fitted(string settingsPath)
    {
        if (inputs.SourcePowerW.Count > 0)
        {
            throw new InputException($"{settingsPath}: it gives the powers at which the SAR was taken. Leave out --source-power.");
        }

        var fit = new ScalarFit(CodebookFile.Read(settingsPath), settingsPath);
        IReadOnlyList<string> paths = InOrderOf(fit.Settings, inputs.Paths);
        return paths is [var first, ..] && IsScan(first) ? FromScans(fit, paths) : FromVolumes(fit, paths);
    }

    private FittedMatrices FromVolumes(ScalarFit fit, IReadOnlyList<string> paths)
    {
        IReadOnlyList<Volume> volumes = inputs.Volumes;
        List<string> given = [.. inputs.Paths];
        var scene = Scene.Create(
            paths.SequenceEqual(given) ? volumes : [.. paths.Select(path => volumes[given.IndexOf(path)])],
            new Drive { Rule = Combine.Power, SourcePowerW = [1] },
            origin.Resampling);
        RequireOneForEach(fit, scene.Sources.Count, "volumes");
        var fitted = new FittedMatrices(fit, scene, origin.Backend, Pass());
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

        ReaderOptions reading = inputs.ReaderOptions;
        var options = new ScanOptions { LengthUnitMm = reading.LengthUnitM * 1000 };
        var fitted = new FittedScans(fit, [.. paths.Select(path => ScanReader.Read(path, options))]);
        Fit = fitted.Residual();
        return fitted.Matrices(origin.MassesKg, reading.FrequenciesHz is [var hz, ..] ? hz : null, origin.Backend, resources);
    }

    private void RequireOneForEach(ScalarFit fit, int count, string what)
    {
        if (count != fit.Settings.Count)
        {
            throw new InputException(
                $"{origin.SettingsPath}: it has {fit.Settings.Count} settings, but the inputs hold {count} {what}. "
                + "Give one for each row, in the rows' order.");
        }
    }

    private AveragingPass Pass() => new(origin.MassesKg) { Resources = inputs.BesideReaders(resources), Plans = plans };

    private StoredMatrices? Stored()
    {
        if (inputs.Paths is not [var path, ..] || MatrixFile.TryRead(path, resources.MemoryBytes) is not { } set)
        {
            return null;
        }

        if (inputs.Paths.Count > 1 || (inputs.SourcePowerW.Count > 0 && set.HasUnit) || origin.Resampling != new Resampling())
        {
            throw new InputException(
                $"{path}: it holds finished matrices. Give it alone, without {(set.HasUnit ? "--source-power, " : "")}--resolution or --interpolation.");
        }

        ExcludedTissues = set.ExcludedTissues;
        set = inputs.SourcePowerW.Count > 0 ? set.At(DriveLists.Expand(inputs.SourcePowerW, set.SourceNames.Count, "--source-power", 1)) : set;
        if (set.Masses is [{ HasMass: false } unstated])
        {
            double massKg = origin.ChosenMassesKg is [] or [_] ? origin.ChosenMassesKg.FirstOrDefault(double.NaN) : throw new InputException(
                $"{path}: its matrices are of one mass, which it does not state. Give that one with --mass.");
            set = set with { Masses = [unstated with { MassKg = massKg }] };
        }

        MassMatrices Of(double massKg) => set.Masses.FirstOrDefault(mass => Math.Abs(mass.MassKg - massKg) < 1e-6 * massKg) is { } found
            ? found with { MassKg = massKg }
            : throw new InputException(
                $"{path}: it has matrices for {string.Join(" and ", set.Masses.Select(mass => $"{mass.MassKg * 1000:G6} g"))}, "
                + $"not for {massKg * 1000:G6} g. Export them again with that --mass.");
        MassMatrices[] masses = !set.Masses[0].HasMass ? [set.Masses[0]]
            : origin.ChosenMassesKg.Length > 0 ? [.. origin.MassesKg.Select(Of)]
            : origin.RequiredMassKg is { } requiredKg ? [Of(requiredKg)]
            : [.. set.Masses];
        return StoredMatrices.Of(path, set with { Masses = masses }, origin.Backend, resources);
    }
}
