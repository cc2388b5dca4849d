using SarGpu.Compute.Averaging;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Mimo.Fitting;

/// <summary>
/// Matrices fitted, cell by cell, to one volume of local SAR for each setting. Noise can make them indefinite, so the trace bounds nothing;
/// but Q = Σ y_m B_m with y_m ≥ 0, so Σ y_m ‖B_m‖ does, and that is a power sum of the volumes.
/// </summary>
internal sealed class FittedMatrices : VolumeMatrices
{
    private readonly ScalarFit fit;

    /// <param name="fit">The settings.</param>
    /// <param name="scene">One source for each, at a source power of 1 W so that it is taken as it is stored.</param>
    /// <param name="backend">Where to compute.</param>
    /// <param name="request">The masses and the resources.</param>
    public FittedMatrices(ScalarFit fit, Scene scene, IMatrixDevice backend, AveragingPass request)
        : base(scene, fit.Sources, backend, request)
    {
        if (scene.Sources.FirstOrDefault(source => source.IsField) is { } field)
        {
            throw new InputException(
                $"{field.Name}: it holds a field, and --settings is for SAR alone. With each antenna's field, leave --settings out.");
        }

        SceneSource[] stated = [.. scene.Sources.Where(source => source.Stored.FrequencyHz is not null)];
        if (Array.Find(stated, source => !SourceGrouping.SameFrequency(source.Stored.FrequencyHz, stated[0].Stored.FrequencyHz)) is { } other)
        {
            throw new InputException($"{other.Name}: it is on another frequency than {stated[0].Name}. Fit each frequency on its own.");
        }

        (this.fit, FixedPowerW) = (fit, fit.FixedPowerW);
        FrequenciesHz = [.. stated.Take(1).Select(source => source.Stored.FrequencyHz!.Value)];
        Warnings.AddRange(scene.Warnings);
    }

    /// <summary>The misfit of the local SAR over all cells.</summary>
    public FitResidual Residual()
    {
        var residual = new FitResidual(fit);
        using var readings = new Readings(Scene.Summed, Backend);
        foreach (Box chunk in new BoxChunks(Scene.Summed.Grid.Bounds, readings.ChunkCells))
        {
            Resources.Cancellation.ThrowIfCancellationRequested();
            readings.ForEachTissueCell(chunk, (_, _, sar) => residual.Add(sar));
        }

        return residual;
    }

    protected override Scene BoundingScene(MatrixQuery query) => Scene.With(Scene.Drive with { PowerW = [.. fit.Duals.Select(query.BoundOf)] });

    protected override ICellMatrices OpenCells(Scene bounding, double[] powerW) =>
        new Cells(bounding.Grid, new Readings(bounding, Backend), [.. fit.Duals.Select(dual => dual.Weighted(powerW))]);

    private delegate void CellAction(int cell, float densityKgM3, ReadOnlySpan<double> sar);

    /// <summary>Reads every setting's SAR, in the scene's unit.</summary>
    private sealed class Readings(Scene scene, IMatrixDevice backend) : IDisposable
    {
        private readonly ISceneReader reader = backend.Open(scene);
        private readonly double[] ofCell = new double[scene.Sources.Count];
        private float[] density = [], sar = [];

        public int ChunkCells => (1 << 18) / ofCell.Length;

        public void ForEachTissueCell(Box box, CellAction action)
        {
            int cells = (int)box.CellCount;
            if (density.Length < cells)
            {
                (density, sar) = (new float[cells], new float[cells * ofCell.Length]);
            }

            reader.ReadDensity(box, density.AsSpan(0, cells));
            for (int m = 0; m < ofCell.Length; m++)
            {
                reader.ReadSource(m, box, sar.AsSpan(m * cells, cells));
            }

            for (int cell = 0; cell < cells; cell++)
            {
                if (density[cell] > 0)
                {
                    for (int m = 0; m < ofCell.Length; m++)
                    {
                        ofCell[m] = sar[(m * cells) + cell];
                    }

                    action(cell, density[cell], ofCell);
                }
            }
        }

        public void Dispose() => reader.Dispose();
    }

    private sealed class Cells(Grid grid, Readings readings, Hermitian[] duals) : ICellMatrices
    {
        private readonly Hermitian matrix = new(duals[0].Order);

        public Grid Grid => grid;

        public bool AreFields => false;

        public int FloatsPerCell => matrix.Packed.Length;

        public float[] Mask { get; } = [.. duals[0].Packed.Select(_ => 1f)];

        public unsafe void Read(Box box, Span<float> values)
        {
            values.Clear();
            fixed (float* pinned = values)
            {
                foreach (Box chunk in new BoxChunks(box, readings.ChunkCells))
                {
                    float* first = pinned + (box.OffsetOf(chunk.X0, chunk.Y0, chunk.Z0) * FloatsPerCell);
                    readings.ForEachTissueCell(chunk, (cell, densityKgM3, sar) =>
                        matrix.SetToSum(duals, sar).Store(new Span<float>(first + ((long)cell * FloatsPerCell), FloatsPerCell), 1.0 / densityKgM3));
                }
            }
        }

        public void Dispose() => readings.Dispose();
    }
}
