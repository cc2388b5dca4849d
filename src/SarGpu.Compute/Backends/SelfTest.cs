using SarGpu.Compute.Averaging;
using SarGpu.Compute.Backends.Gpu;
using SarGpu.Compute.Backends.Reference;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Backends;

/// <summary>The kinds of work that a device proves, each before its first job of that kind.</summary>
internal enum SelfTestPart
{
    /// <summary>Resampling and summing.</summary>
    Sums,

    /// <summary>The peaks, the counts and the volumes.</summary>
    Averaging,

    Matrices,
}

/// <summary>Tiny jobs that go through every stage, on a back end and on <c>reference</c>.</summary>
internal static class SelfTest
{
    private const double Tolerance = 1e-4, StepM = 12e-3, ResolutionM = 9.3e-3, MassKg = 0.08;

    // A cube that is valid by a hair may go either way in single precision, and takes some cells with it.
    private const double CellsThatMayDiffer = 1e-3;

    /// <summary>Runs every part, whatever the device has passed before.</summary>
    /// <returns>What went wrong, in a sentence or two; null if nothing did.</returns>
    public static string? Run(IBackend backend)
    {
        try
        {
            IBackend bare = (backend as GpuBackend)?.Unproven ?? backend;
            Array.ForEach(Enum.GetValues<SelfTestPart>(), part => Require(bare, part));
            return null;
        }
        catch (MachineException fault)
        {
            return fault.Message;
        }
    }

    /// <exception cref="MachineException">The device fails, or gives a wrong result.</exception>
    public static void Require(IBackend backend, SelfTestPart part)
    {
        Func<IBackend, Figure[]> job = part switch
        {
            SelfTestPart.Sums => Sums,
            SelfTestPart.Averaging => Averaging,
            _ => Matrices,
        };
        Figure[] expected = job(new ReferenceBackend());
        string? wrong;
        try
        {
            wrong = job(backend).Zip(expected, Difference).FirstOrDefault(difference => difference is not null);
        }
        catch (Exception fault) when (DeviceFault.Behind(fault) is null)
        {
            // A driver can fail in any way, and the inputs are known to be sound.
            wrong = $"its kernels did not run ({fault.GetBaseException().Message.Split('\n')[0].Trim().TrimEnd('.')})";
        }

        if (wrong is not null)
        {
            string cause = $"The {backend.Name} device {backend.Device} failed its self-test: {wrong}";
            throw new DeviceFault(cause, "Update its driver, report this message to us if that does not help").ToException();
        }
    }

    private static Figure[] Sums(IBackend backend)
    {
        var drive = new Drive { PowerW = [1, 0.5], PhaseDeg = [0, 70] };
        var scene = Scene.Create([BenchmarkHead.Create(StepM, sources: 2)], drive, new Resampling(ResolutionM));
        float[] density = new float[scene.Grid.CellCount], sar = new float[scene.Grid.CellCount];
        using ISceneReader reader = backend.Open(scene);
        reader.ReadLocalSar(scene.Grid.Bounds, density, sar);
        return [new("resampled density", density), new("summed local SAR", sar)];
    }

    private static Figure[] Averaging(IBackend backend)
    {
        var scene = Scene.Create([BenchmarkHead.Create(StepM)]);
        var volumes = new Volumes(scene.Grid);
        AverageFigures figures = backend.Average(scene, new AveragingPass([MassKg]));
        backend.Average(scene, new AveragingPass([MassKg]) { Volumes = volumes });
        MassAverage average = figures.Averages[0];
        return
        [
            new("tissue mass", [(float)figures.TissueMassKg]),
            new("absorbed power", [(float)figures.AbsorbedPowerW]),
            new("local peak", [(float)figures.PeakLocalSarWKg]),
            new("peak average", [(float)(average.Peak?.AverageWKg ?? 0)]),
            new("count of cells", [average.Cells.Valid, average.Cells.Used, average.Cells.Unused], Allowed: CellsThatMayDiffer),
            new("cell's status", volumes.Statuses, Share: CellsThatMayDiffer),
            new("cell's average", volumes.Averages, Share: CellsThatMayDiffer),
        ];
    }

    private static Figure[] Matrices(IBackend backend)
    {
        const int Sources = 2, Cubes = 20;
        var scene = Scene.Create([BenchmarkHead.Create(StepM, Sources)]);
        Box grid = scene.Grid.Bounds;
        Cube[] cubes =
        [
            .. Enumerable.Range(0, Cubes).Select(n => new Cube(
                scene.Grid.IndexOf((grid.Nx / 2) + (n % 5), grid.Ny / 2, (grid.Nz / 2) + (n / 5)), (CubeAnchor)(n % 7), 2.7 * StepM, 0)),
        ];

        // At 1 W each with no interference, the two sources absorb the trace of the whole body's matrix.
        var uncorrelated = Scene.Create([BenchmarkHead.Create(StepM, Sources)], new Drive { Rule = Combine.Power });
        double total = BodyTotals.Of(uncorrelated, new ReferenceBackend(), 0, grid.Nx, new Resources()).AbsorbedPowerW / scene.SarUnitWKg;
        using var cells = new FieldCells(scene, backend.Open(scene), [1, 1], [[0, 1]]);
        using IMatrixStore store = backend.OpenMatrices(new MatrixStoreSize(Sources, Cubes, TableBytes: 1 << 20));
        store.Form(cells, cubes, [.. Enumerable.Repeat(1 / total, Cubes)], total);
        float[] matrices = store.Read(0, Cubes).ToArray(), peaks = new float[2];
        store.FindPeaks(0, Cubes, new ChosenDrives([1, 0, 0, 0, 0.5f, 0.3f, -0.4f, 0.5f], Sources * Sources, [0, 1]), peaks, new int[2]);
        return [new("number of a SAR matrix", matrices), new("drive's peak", peaks)];
    }

    private static string? Difference(Figure actual, Figure expected)
    {
        double allowed = expected.Allowed * expected.Values.Max(Math.Abs);
        int[] wrong = [.. Enumerable.Range(0, expected.Values.Length).Where(at => !(Math.Abs(actual.Values[at] - expected.Values[at]) <= allowed))];
        return wrong.Length > expected.Share * expected.Values.Length
            ? $"it gave {actual.Values[wrong[0]]:G6} for a {expected.What} of {expected.Values[wrong[0]]:G6}"
            : null;
    }

    /// <param name="What">One of the values, in words.</param>
    /// <param name="Values">The values.</param>
    /// <param name="Allowed">The error in each, as a part of the largest.</param>
    /// <param name="Share">The part of them that may be further off.</param>
    private sealed record Figure(string What, float[] Values, double Allowed = Tolerance, double Share = 0);

    private sealed class Volumes(Grid grid) : IVolumeSink
    {
        public float[] Averages { get; } = new float[grid.CellCount];

        public float[] Statuses { get; } = new float[grid.CellCount];

        public void WriteLocal(Box box, ReadOnlySpan<float> densityKgM3, ReadOnlySpan<float> sarWKg)
        {
        }

        public void WriteAverage(int massIndex, Box box, ReadOnlySpan<float> sarWKg, ReadOnlySpan<byte> status)
        {
            for (int at = 0; at < sarWKg.Length; at++)
            {
                long cell = grid.IndexOf(box.X0 + (at / box.Nz / box.Ny), box.Y0 + (at / box.Nz % box.Ny), box.Z0 + (at % box.Nz));
                Averages[cell] = sarWKg[at];
                Statuses[cell] = status[at];
            }
        }
    }
}
