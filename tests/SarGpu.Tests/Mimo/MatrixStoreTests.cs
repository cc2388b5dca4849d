using System.Globalization;
using System.Text.RegularExpressions;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Backends.Reference;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Mimo.Studies;
using SarGpu.Compute.Model;

namespace SarGpu.Tests.Mimo;

/// <summary>The CPU's tables against the reference back end's sums, at numbers of sources that do and do not fill whole vectors.</summary>
public sealed class MatrixStoreTests
{
    private const int Count = 40;

    [Theory]
    [InlineData(1, 1, 1, 1 << 24)]
    [InlineData(2, 3, 2, 1)]
    [InlineData(3, 8, 1, 200_000)]
    [InlineData(4, 9, 2, 1 << 24)]
    [InlineData(5, 19, 3, 2_000_000)]
    public void Cubes_and_envelopes_have_the_matrices_of_the_reference_in_a_table_of_any_size(int seed, int sources, int bands, long tableBytes)
    {
        var array = new RandomArray(seed, sources, bands);
        var random = new Random(seed);
        Grid grid = array.Scene.Grid;

        // Cubes from less than a cell to wider than the grid, and a batch of a few that leave gaps along x.
        Cube[] cubes = [.. Enumerable.Range(0, Count).Select(n => new Cube(random.NextInt64(grid.CellCount), (CubeAnchor)(n % 7), 1e-3 * Math.Pow(1.1, n), 0))];
        Box[] boxes = [.. cubes.Select(cube => grid.CellOf(cube.Cell)).Select(cell => new Box(cell.I / 2 * 2, (cell.I / 2 * 2) + 2, cell.J / 2 * 2, 99, 0, (cell.K / 2 * 2) + 2))];
        boxes = Array.ConvertAll(boxes, grid.Bounds.Intersect);
        double[] factors = [.. cubes.Select(cube => 1 / Math.Pow(cube.SideM, 3))];
        float[][] Formed(IBackend backend)
        {
            int[][] byBand = [.. Enumerable.Range(0, sources).GroupBy(k => k % bands).Select(band => band.ToArray())];
            using var cells = new FieldCells(array.Scene, backend.Open(array.Scene), [.. Enumerable.Range(1, sources).Select(k => 0.1 * k)], byBand);
            using IMatrixStore store = backend.OpenMatrices(new MatrixStoreSize(sources, Count, tableBytes));
            var found = new List<float>();
            foreach (int count in new[] { Count, 4 })
            {
                store.Form(cells, cubes.AsSpan(0, count), factors.AsSpan(0, count), double.NaN);
                found.AddRange(store.Read(0, count));
                store.Form(cells, boxes.AsSpan(0, count), 2, factors.AsSpan(0, count), double.NaN);
                found.AddRange(store.Read(0, count));
            }

            return [.. found.Chunk(sources * sources)];
        }

        using IBackend cpu = TestBackends.Open("cpu");
        float[][] expected = Formed(new ReferenceBackend());
        double largest = expected.Max(matrix => matrix.Max());
        Assert.True(largest > 0);
        Assert.All(expected.Zip(Formed(cpu)), pair => Assert.InRange(
            pair.First.Zip(pair.Second, (a, b) => Math.Abs(a - b)).Max(), 0, (5e-6 * pair.First.Max()) + (1e-11 * largest)));
    }

    [Theory]
    [InlineData(3, 4000)]
    [InlineData(4, 5)]
    public void Envelopes_rule_cubes_out_and_change_no_peak_in_a_store_of_any_size(int seed, int capacity)
    {
        using IBackend backend = TestBackends.Open("cpu");
        var array = new RandomArray(seed, 12, resolutionMm: capacity > 5 ? 1 : null);
        FieldMatrices plain = array.Matrices(backend), screened = array.Matrices(backend);
        plain.Budget = plain.Budget with { Screens = false, Workers = 1, Store = plain.Budget.Store with { Capacity = capacity } };
        screened.Budget = plain.Budget with { Screens = true };
        Excitation[] beams = [.. Enumerable.Range(0, 3).Select(_ => array.Beam())];
        SitePeak[] Peaks(FieldMatrices matrices) => [.. Sweep.Run(matrices, beams).Beams.SelectMany(beam => beam.Peaks)];

        Assert.All(Peaks(plain).Zip(Peaks(screened)), pair => Close.Relative(pair.First.SarWKg, pair.Second.SarWKg, 2e-6));
        Assert.InRange(screened.Formed, 1, plain.Formed - 1);
    }

    [Fact]
    public void A_budget_that_slows_a_study_names_one_that_does_not()
    {
        using IBackend backend = TestBackends.Open("cpu");
        var array = new RandomArray(2, 32, resolutionMm: 1);
        string[] WarningsIn(long memoryMib)
        {
            var pass = new AveragingPass([0.005]) { Resources = new Resources { MemoryBytes = memoryMib << 20, Threads = 2 } };
            var matrices = new FieldMatrices(array.Scene, backend, pass);
            matrices.Budget = matrices.Budget with { NoticeableNumbers = 0 };
            Sweep.Run(matrices, [array.Beam(), array.Beam()]);
            return [.. matrices.Warnings.Where(warning => warning.Code == WarningCode.MemorySlowsJob).Texts()];
        }

        string named = Regex.Match(Assert.Single(WarningsIn(180)), @"--memory (\d+)M").Groups[1].Value;
        Assert.Empty(WarningsIn(long.Parse(named, CultureInfo.InvariantCulture)));
    }
}
