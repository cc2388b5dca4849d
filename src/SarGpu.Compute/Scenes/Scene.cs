using SarGpu.Compute.Model;

namespace SarGpu.Compute.Scenes;

/// <summary>A body on one grid with its driven sources, checked. It describes the work; a back end does it.</summary>
internal sealed class Scene
{
    private readonly SceneInputs inputs;
    private readonly int[] groupOf;

    private Scene(SceneInputs inputs, Drive drive, Resampling resampling, Material? body = null)
    {
        (this.inputs, Drive, Resampling) = (inputs, drive, resampling);
        List<Warning> warnings = [.. inputs.Warnings];
        Density = body ?? (resampling.ResolutionM is null ? null : inputs.Density.Finer) ?? inputs.Density;
        warnings.AddRange(Density.Grid == InputGrid ? Volumes.Select(volume => volume.Finer?.IfUnused).OfType<Warning>() : []);
        Grid = TargetGrid.For(Density, resampling.ResolutionM);
        Sources = inputs.SourcesAt(drive.SourcePowerW);
        Rule = SourceGrouping.RuleFor(Sources, drive, warnings);
        Groups = SourceGrouping.Group(Sources, Rule, drive, warnings);
        groupOf = new int[Sources.Count];
        for (int group = 0; group < Groups.Length; group++)
        {
            Array.ForEach(Groups[group].Sources, source => groupOf[source.Index] = group);
        }

        warnings.AddRange(DriveChecks.Of(Volumes, drive, Rule));
        inputs.CheckBodies(Groups, warnings);
        SarUnitWKg = inputs.Levels.SarUnitWKg(Groups);
        Warnings = warnings;
        Tables = new ResamplingTables(Density.Grid, Grid, Grid, Method);
        WholeCells = Grid;
        bool remaps = Method == Interpolation.Conservative && Grid != Density.Grid;
        Grid pieces = TargetGrid.Pieces(Grid, Density, remaps ? [] : Sources);
        if (remaps)
        {
            TargetGrid.CheckRemap(Density, pieces, warnings);
        }

        Scene? onBody = remaps ? new Scene(inputs, drive, resampling with { ResolutionM = null }, Density) : null;
        Pieces = pieces == Grid ? null : remaps && pieces == Density.Grid ? onBody : new Scene(this, pieces, onBody);
        Before = Pieces ?? onBody;
    }

    // The same scene on the pieces of its cells.
    private Scene(Scene whole, Grid pieces, Scene? beforeRemap)
    {
        (inputs, Drive, Resampling, Density) = (whole.inputs, whole.Drive, whole.Resampling, whole.Density);
        (Sources, Rule, Groups, groupOf) = (whole.Sources, whole.Rule, whole.Groups, whole.groupOf);
        (SarUnitWKg, Warnings) = (whole.SarUnitWKg, whole.Warnings);
        (Grid, WholeCells, Before) = (pieces, whole.Grid, beforeRemap);
        Tables = new ResamplingTables(Density.Grid, pieces, whole.Grid, Method);
    }

    public IReadOnlyList<Volume> Volumes => inputs.Volumes;

    public Drive Drive { get; }

    public Resampling Resampling { get; }

    /// <summary>The grid of the results.</summary>
    public Grid Grid { get; }

    /// <summary>The body: the density of the input that has the most cells, or with a resolution the finer materials behind it.</summary>
    public Material Density { get; }

    /// <summary>The grid of the results when no resolution is given.</summary>
    public Grid InputGrid => inputs.Density.Grid;

    /// <summary>In the order of the inputs, then within each.</summary>
    public IReadOnlyList<SceneSource> Sources { get; }

    /// <summary>The rule within one frequency, as given or chosen; <see cref="Combine.Tvs"/> under a covariance.</summary>
    public Combine Rule { get; }

    /// <summary>Under any rule but <see cref="Combine.Power"/>, one group for each frequency.</summary>
    public SourceGroup[] Groups { get; }

    /// <summary>What messages about the body call it.</summary>
    public string Name => Density.Name;

    /// <summary>Whether any input lies on another grid than the results.</summary>
    public bool IsResampled => Density.Grid != Grid || Sources.Any(source => source.Grid != Grid);

    public Interpolation Method => Resampling.Method ?? Interpolation.Cubic;

    /// <summary>
    /// Where a cell is larger than an input's, the scene in which it is cut at their edges. It takes the mass and the
    /// absorbed power of those pieces. Null if no cell is.
    /// </summary>
    public Scene? Pieces { get; }

    /// <summary>The cells that this scene's are pieces of; its own grid if they are not.</summary>
    public Grid WholeCells { get; }

    /// <summary>
    /// The scene whose absorbed power this one takes: its <see cref="Pieces"/>, else under a conservative remap the one on
    /// the body's grid. Null if the sources are summed here.
    /// </summary>
    public Scene? Before { get; }

    /// <summary>The scene in which each source has values of its own, and they are summed.</summary>
    public Scene Summed => Before?.Summed ?? this;

    /// <summary>From the cells of <see cref="Before"/> to this scene's.</summary>
    public GridTables TablesFromBefore => Tables.Get(Pieces is null ? TableKind.Overlap : TableKind.Mean, Before!.Grid);

    public ResamplingTables Tables { get; }

    /// <summary>W/kg for a local SAR of 1 as back ends hold it: a power of two that keeps unnormalised fields within a float's range.</summary>
    public double SarUnitWKg { get; }

    /// <summary>V/m for a field of 1 as back ends hold it.</summary>
    public double FieldUnitVM => Math.Sqrt(SarUnitWKg);

    /// <summary>Choices made for the user, to be shown with the result.</summary>
    public IReadOnlyList<Warning> Warnings { get; }

    /// <summary>Checks the inputs against each other and the options. It reads a few planes, and the materials where several inputs have them.</summary>
    public static Scene Create(IReadOnlyList<Volume> volumes, Drive? drive = null, Resampling? resampling = null) =>
        new(new SceneInputs(volumes), drive ?? new Drive(), resampling ?? new Resampling());

    /// <summary>The same inputs under another drive, without reading them again.</summary>
    public Scene With(Drive drive) => new(inputs, drive, Resampling);

    /// <summary>The same inputs on another grid, without reading them again.</summary>
    public Scene With(Resampling resampling) => new(inputs, Drive, resampling);

    /// <summary>The same inputs under another drive and on another grid.</summary>
    public Scene With(Drive drive, Resampling resampling) => new(inputs, drive, resampling);

    /// <summary>The conductivity that the sums use for a field.</summary>
    public Material ConductivityOf(SceneSource source)
    {
        Material shared = Groups[groupOf[source.Index]].Conductivity!;
        return shared.Finer?.Grid == Density.Grid ? shared.Finer : shared;
    }

    /// <summary>The density on a source's own grid. Inputs on the body's grid have been shown to have the body's.</summary>
    public Material TissueOf(SceneSource source) =>
        source.Grid == Density.Grid ? Density : (Density.Grid == InputGrid ? null : source.ClearTissue) ?? source.Tissue;

    /// <summary>The conductivity on a source's own grid, if there is one.</summary>
    public Material? ConductivityBeside(SceneSource source) => !source.IsField ? null
        : Groups[groupOf[source.Index]].Conductivity is { } shared && shared.Grid == source.Grid ? shared
        : source.Conductivity!.Grid == source.Grid ? source.Conductivity
        : null;

    /// <summary>Whether a source on another mesh reaches the grid by a conservative remap of its own, which SAR alone can.</summary>
    public bool IsRemappedAlone(SceneSource source) =>
        !source.IsField && Method == Interpolation.Conservative && Density.Grid == InputGrid;
}
