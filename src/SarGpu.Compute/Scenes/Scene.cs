using SarGpu.Compute.Model;

namespace SarGpu.Compute.Scenes;

/// <summary>A body on one grid with its driven sources, checked. It describes the work; a back end does it.</summary>
internal sealed class Scene
{
    private readonly SceneInputs inputs;

    private Scene(SceneInputs inputs, Drive drive, Resampling resampling)
    {
        (this.inputs, Drive, Resampling) = (inputs, drive, resampling);
        List<Warning> warnings = [.. inputs.Warnings];
        Grid = TargetGrid.For(inputs.Density, resampling.ResolutionM);
        Sources = inputs.SourcesAt(drive.SourcePowerW);
        Rule = SourceGrouping.RuleFor(Sources, drive, warnings);
        Groups = SourceGrouping.Group(Sources, Rule, drive, warnings);
        inputs.CheckBodies(Groups, warnings);
        SarUnitWKg = inputs.Levels.SarUnitWKg(Groups);
        Warnings = warnings;
        Tables = new ResamplingTables(Density.Grid, Grid);
        if (resampling.Method == Interpolation.Conservative && Grid != Density.Grid)
        {
            TargetGrid.CheckRemap(Density, Grid, warnings);
            BeforeRemap = With(resampling with { ResolutionM = null });
        }
    }

    public IReadOnlyList<Volume> Volumes => inputs.Volumes;

    public Drive Drive { get; }

    public Resampling Resampling { get; }

    /// <summary>The grid of the results.</summary>
    public Grid Grid { get; }

    /// <summary>The body: the density of the input that has the most cells.</summary>
    public Material Density => inputs.Density;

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

    /// <summary>Under a conservative remap, the scene on the body's grid in which the sources are summed first.</summary>
    public Scene? BeforeRemap { get; }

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

    public SourceGroup GroupOf(int source) => Array.Find(Groups, group => group.Sources.Contains(Sources[source]))!;

    /// <summary>How a source reaches the grid. Fields are smooth within a tissue; SAR jumps between tissues, where a cubic would ring.</summary>
    public Interpolation MethodFor(SceneSource source) => source.IsField
        ? Resampling.Method == Interpolation.Linear ? Interpolation.Linear : Interpolation.Cubic
        : Resampling.Method ?? Interpolation.Linear;

    /// <summary>Refuses to give a field by itself where the scene's SAR is not made from it.</summary>
    public void CheckReadable(SceneSource source)
    {
        if (source.IsField && BeforeRemap is not null)
        {
            throw new InputException($"{source.Name}: --interpolation conservative remaps SAR, and this job needs the field. Use cubic or linear.");
        }
    }
}
