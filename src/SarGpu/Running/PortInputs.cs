using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Mimo;

namespace SarGpu.Running;

/// <summary>A job's S-parameters, read at its sources' frequency, and what looks wrong in them.</summary>
internal sealed record PortInputs(CoupledPorts Ports, IReadOnlyList<Warning> Warnings)
{
    /// <summary>B, if the job's total power is the accepted power.</summary>
    public Hermitian? Measure { get; private init; }

    /// <summary>Null for a study without S-parameters.</summary>
    public static PortInputs? For(JudgedStudyRequest? request, MatrixInputs opened, OpenInputs inputs)
    {
        if (request?.SParametersPath is not { } path)
        {
            return null;
        }

        CubeMatrices matrices = opened.Matrices;
        List<Warning> warnings = [.. DriveChecks.TextOrder(inputs.Paths)];
        CoupledPorts ports = Read(path, matrices.Sources, [.. opened.FrequenciesHz.OfType<double>()], warnings);
        Hermitian? measure = request.IsPowerAccepted ? ports.RequirePassive() : null;
        warnings.AddRange(ports.Check(matrices.Absorbed()));

        // Where S sets the power, a fault in S is a fault of unknown size in the SAR.
        return new PortInputs(ports, warnings.ConvertAll(warning => measure is null ? warning : warning with { DoubtFactor = double.PositiveInfinity }))
        {
            Measure = measure,
        };
    }

    /// <summary>For one sum of a scene, with the covariance of its signals. Null without a path.</summary>
    public static (PortInputs Inputs, Hermitian Covariance)? For(string? path, Scene scene)
    {
        if (path is null)
        {
            return null;
        }

        IReadOnlyList<DrivenSource> sources = SceneDrive.Of(scene).Sources;
        var drive = new Excitation("", [.. sources.Select(source => source.PowerW)], [.. sources.Select(source => source.PhaseDeg)]);
        Hermitian covariance = (scene.Drive.CovarianceW, scene.Rule) switch
        {
            ({ } covarianceW, _) => Hermitian.Of(covarianceW),
            (_, Combine.Tvs) => drive.Covariance(),
            (_, Combine.Power) => new Hermitian(sources.Count).PlusDiagonal(k => drive.PowerW[k]),
            _ => throw new InputException("--s-parameters: a conservative sum is no one drive, so it has no accepted power. Use --combine tvs or power."),
        };
        List<Warning> warnings = [];
        CoupledPorts ports = Read(path, sources.Count, [.. sources.Select(source => source.FrequencyHz).OfType<double>()], warnings);
        return (new PortInputs(ports, [.. warnings, .. ports.Check(absorbed: null)]), covariance);
    }

    private static CoupledPorts Read(string path, int sources, double[] frequenciesHz, List<Warning> warnings) =>
        Array.TrueForAll(frequenciesHz, hz => SourceGrouping.SameFrequency(hz, frequenciesHz[0]))
            ? PortsFile.Read(path, sources, frequenciesHz is [var first, ..] ? first : null, warnings)
            : throw new InputException($"{path}: S-parameters couple ports on one frequency, and the sources are on several. Study each on its own.");
}
