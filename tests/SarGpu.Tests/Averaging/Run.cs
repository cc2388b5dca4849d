using System.Collections.Concurrent;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Tests.Averaging;

/// <summary>An averaging job with all its volumes.</summary>
internal sealed record Run(AverageFigures Result, MemorySink Volumes)
{
    public static Run Of(string backendName, Scene scene, AveragingPass request)
    {
        using IBackend backend = TestBackends.Open(backendName);
        return Of(backend.Average, scene, request);
    }

    public static Run Of(Func<Scene, AveragingPass, AverageFigures> average, Scene scene, AveragingPass request)
    {
        var sink = new MemorySink(scene.Grid, request.MassesKg.Count);
        return new Run(average(scene, request with { Volumes = sink }), sink);
    }

    /// <summary>The same counts, the same peak cube, and the same figures to a tolerance.</summary>
    public static void AssertSameFigures(AverageFigures expected, AverageFigures actual, double tolerance)
    {
        Assert.Equal(expected.Averages.Select(average => average.Cells), actual.Averages.Select(average => average.Cells));
        AssertSamePeaks(expected, actual, tolerance);
    }

    /// <summary>All that, but for the counts.</summary>
    public static void AssertSamePeaks(AverageFigures expected, AverageFigures actual, double tolerance)
    {
        Close.Relative(expected.TissueMassKg, actual.TissueMassKg, tolerance, "mass");
        Close.Relative(expected.AbsorbedPowerW, actual.AbsorbedPowerW, tolerance, "power");
        Close.Relative(expected.PeakLocalSarWKg, actual.PeakLocalSarWKg, tolerance, "local peak");
        foreach ((MassAverage want, MassAverage got) in expected.Averages.Zip(actual.Averages))
        {
            Assert.Equal(want.CellsWithoutCube, got.CellsWithoutCube);
            Close.Relative(want.Peak!.Value.AverageWKg, got.Peak!.Value.AverageWKg, tolerance, "peak");
            Close.Relative(want.Peak.Value.SideM, got.Peak.Value.SideM, 1e-5, "side");
            Assert.Equal((want.Peak.Value.Cell, want.Peak.Value.Anchor), (got.Peak.Value.Cell, got.Peak.Value.Anchor));
        }
    }

    /// <summary>Gives the reference's figures with the cubes that another back end chose, which must tie with its peaks.</summary>
    public static Func<AverageFigures, AverageFigures> Ties(Scene scene, AveragingPass request, AverageFigures expected)
    {
        using IBackend reference = TestBackends.Open("reference");
        var ties = new CubeList([.. expected.Averages.Select(average => average.Peak!.Value.AverageWKg * (1 - 3e-7))]);
        reference.Average(scene, request with { Cubes = ties });
        Cube Tied(int mass, Cube chosen) => Assert.Contains((mass, chosen.Cell, chosen.Anchor), ties.Cubes);
        return actual => expected with
        {
            Averages = [.. expected.Averages.Select((want, mass) => want with { Peak = Tied(mass, actual.Averages[mass].Peak!.Value) })],
        };
    }

    /// <summary>Every status is the same, and every average is within the tolerance.</summary>
    public void AssertSameCells(Run actual, double tolerance)
    {
        for (int mass = 0; mass < Volumes.Status.Length; mass++)
        {
            Assert.Equal(Volumes.Status[mass], actual.Volumes.Status[mass]);
            (float[] want, float[] got) = (Volumes.AverageWKg[mass], actual.Volumes.AverageWKg[mass]);
            for (int cell = 0; cell < want.Length; cell++)
            {
                if (!(Math.Abs(got[cell] - want[cell]) <= tolerance * want[cell]))
                {
                    Close.Relative(want[cell], got[cell], tolerance, $"cell {cell} of status {Volumes.Status[mass][cell]}, mass {mass}");
                }
            }
        }
    }
}

/// <summary>Keeps the cubes at or above fixed floors.</summary>
internal sealed class CubeList(params double[] floorsWKg) : ICubeSink
{
    public ConcurrentDictionary<(int Mass, long Cell, CubeAnchor Anchor), Cube> Cubes { get; } = new();

    public double FloorWKg(int massIndex) => floorsWKg[massIndex];

    public void Accept(int massIndex, ReadOnlySpan<Cube> cubes)
    {
        foreach (Cube cube in cubes)
        {
            if (cube.AverageWKg >= floorsWKg[massIndex])
            {
                Assert.True(Cubes.TryAdd((massIndex, cube.Cell, cube.Anchor), cube), "A cube came twice.");
            }
        }
    }
}
