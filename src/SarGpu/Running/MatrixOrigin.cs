using SarGpu.Compute.Backends;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Running;

/// <summary>What decides a study's matrices, beside the model's files.</summary>
internal sealed class MatrixOrigin(StudyRequest request, Limit? limit, IBackend backend, Resources resources)
{
    public IBackend Backend => backend;

    public Resources Resources => resources;

    /// <summary>Set when the files hold the SAR at each of these settings.</summary>
    public string? SettingsPath => request.SettingsPath;

    public double[] MassesKg { get; } = request.MassesKg(limit);

    /// <summary>Those that the request names. Without any, a file of matrices gives all the masses that it has, or only <see cref="RequiredMassKg"/>.</summary>
    public double[] ChosenMassesKg => MassesKg[..request.MassesG.Count];

    public double? RequiredMassKg => limit?.MassKg;

    public Resampling Resampling => request.ToResampling();

    /// <summary>Whether the other's matrices are this one's too. A file of settings could have changed, so a fit never is.</summary>
    public bool SharesMatricesWith(MatrixOrigin other) =>
        SettingsPath is null && other.SettingsPath is null
        && Backend == other.Backend
        && Resources.ReservedBytes == other.Resources.ReservedBytes
        && MassesKg.SequenceEqual(other.MassesKg)
        && (ChosenMassesKg.Length, RequiredMassKg, Resampling) == (other.ChosenMassesKg.Length, other.RequiredMassKg, other.Resampling);
}
