using SarGpu.Compute.Averaging;
using SarGpu.Running;

namespace SarGpu;

/// <summary>
/// An open body and its sources. It keeps its checked inputs, its cubes and its matrices, so later calls are quicker than the
/// first. Calls on one model take turns, and one that fails or is cancelled leaves it usable. See <see cref="Engine"/> for what they throw.
/// </summary>
public sealed class Model : IDisposable
{
    private readonly Engine engine;
    private readonly Job opening;
    private readonly OpenInputs inputs;
    private readonly Lock turn = new();
    private bool isDisposed;

    internal Model(Engine engine, Job opening, OpenInputs inputs)
    {
        this.engine = engine;
        this.opening = opening;
        this.inputs = inputs;
    }

    /// <summary>Null for a model that serves one job alone, and so need not learn its cubes.</summary>
    internal CubePlanCache? Plans { get; set; } = new();

    /// <inheritdoc cref="AverageRequest"/>
    public AverageResult Average(AverageRequest? request = null, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        (AverageResult)Run(request ?? new(), progress, cancellation);

    /// <inheritdoc cref="VerifyRequest"/>
    public VerifyResult Verify(VerifyRequest? request = null, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        (VerifyResult)Run(request ?? new(), progress, cancellation);

    /// <inheritdoc cref="ConvertRequest"/>
    public ConvertResult Convert(ConvertRequest request, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        (ConvertResult)Run(request, progress, cancellation);

    /// <inheritdoc cref="InfoRequest"/>
    public InfoResult Info(CancellationToken cancellation = default) => (InfoResult)Run(new InfoRequest(), null, cancellation);

    /// <inheritdoc cref="WorstCaseRequest"/>
    public WorstCaseResult WorstCase(
        WorstCaseRequest? request = null, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        (WorstCaseResult)Run(request ?? new(), progress, cancellation);

    /// <inheritdoc cref="SweepRequest"/>
    public SweepResult Sweep(SweepRequest request, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        (SweepResult)Run(request, progress, cancellation);

    /// <inheritdoc cref="BestDriveRequest"/>
    public BestDriveResult BestDrive(BestDriveRequest request, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        (BestDriveResult)Run(request, progress, cancellation);

    /// <inheritdoc cref="CorrelationRequest"/>
    public CorrelationResult Correlation(
        CorrelationRequest? request = null, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        (CorrelationResult)Run(request ?? new(), progress, cancellation);

    /// <inheritdoc cref="MatricesRequest"/>
    public MatricesResult Matrices(MatricesRequest request, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        (MatricesResult)Run(request, progress, cancellation);

    /// <inheritdoc cref="FitRequest"/>
    public FitResult Fit(FitRequest request, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        (FitResult)Run(request, progress, cancellation);

    /// <summary>Runs any of the requests above.</summary>
    /// <returns>The result of the request's kind.</returns>
    public Result Run(Request request, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(request);
        if (request is not (GridRequest or InfoRequest))
        {
            throw new InputException($"{JobKind.Of(request).Name} is no job on a model. Give it to the engine.");
        }

        lock (turn)
        {
            ObjectDisposedException.ThrowIf(isDisposed, this);
            return engine.Run(opening with { Request = request }, inputs, Plans, progress, cancellation);
        }
    }

    /// <summary>Closes the model's files.</summary>
    public void Dispose()
    {
        lock (turn)
        {
            isDisposed = true;
            inputs.Dispose();
        }
    }
}
