using SarGpu.Compute.Averaging;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Backends.Reference;

/// <summary>Every stage in plain double precision, straight from its definition. It shares no formula with the back ends it judges.</summary>
internal sealed class ReferenceBackend : IBackend
{
    public string Name => "reference";

    public string Device => "plain double precision";

    public ISceneReader Open(Scene scene) => new ReferenceSceneReader(scene);

    public AverageFigures Average(Scene scene, AveragingPass request) => new ReferenceJob(scene, request).Run();

    public IMatrixStore OpenMatrices(MatrixStoreSize size) => new ReferenceMatrixStore(size);

    public void Dispose()
    {
    }
}
