using SarGpu.Compute.Averaging.Coarse;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>What a device gives to a sweep. One serves one job.</summary>
internal interface IWindowDevice : IDisposable
{
    /// <summary>The planes that it likes to take in one step.</summary>
    int SlabPlanes(int threads);

    /// <summary>The most that it can hold, whatever the job's budget.</summary>
    long CapacityBytes { get; }

    /// <summary>What would raise that.</summary>
    string CapacityRemedy => "Give a larger --memory";

    /// <summary>The time that its windows spent in the inputs, other than through the job's readers.</summary>
    TimeSpan ReadTime { get; }

    /// <summary>Whether its windows can leave out the <see cref="SweepGoal.Averages"/>, and are much quicker then.</summary>
    bool FindsStatusesAlone => false;

    /// <summary>A reader that works on the host, one for each thread: for the survey and the distant cubes.</summary>
    ISceneReader OpenReader(Scene scene);

    /// <summary>Fills a coarse body that has power; null, with nothing done, where the host's own survey is as quick.</summary>
    BodyExtent? Survey(CoarseBody coarse, ParallelLoop loop, IProgress<double> progress) => null;

    long BytesFor(Tile tile, bool volumes);

    /// <summary>Says that this tile will come, so that a smaller one before it can use the same memory.</summary>
    void Reserve(Tile tile, SweepJob job)
    {
    }

    IWindow Open(Tile tile, SweepJob job);
}

/// <summary>The rings of tables and paint of one tile, and the steps on them. Results go to the job's <see cref="SweepResults"/>.</summary>
internal interface IWindow : IDisposable
{
    /// <inheritdoc cref="StepKind.Load"/>
    /// <returns>False if the power did not fit its integer scale.</returns>
    bool Load(int first, int end);

    /// <inheritdoc cref="StepKind.Fit"/>
    void Fit(int massIndex, int first, int end);

    /// <inheritdoc cref="StepKind.Finish"/>
    void Finish(int first, int end);
}

/// <summary>What all the tiles of a job share.</summary>
/// <param name="Scene">The work.</param>
/// <param name="Readers">The host's readers of it.</param>
/// <param name="Scale">The integer units.</param>
/// <param name="Bounds">The cubes of each mass.</param>
/// <param name="Results">Where the results go.</param>
/// <param name="Known">The statuses, if an earlier job on this body found them.</param>
internal sealed record SweepJob(Scene Scene, SceneReaders Readers, FixedPoint Scale, CubeBounds[] Bounds, SweepResults Results, CubePlan? Known)
{
    /// <summary>W/kg for one integer power in one integer mass.</summary>
    public double WKgPerRatio => Scale.SarPerRatio * Scene.SarUnitWKg;
}
