using SarGpu.Compute.Model;

namespace SarGpu;

/// <summary>The rules of <c>--mass</c>, for volumes and scans alike.</summary>
internal static class Masses
{
    public const string Help = "Averaging masses in grams. Default: 1,10.";

    /// <summary>The masses asked for, and the limit's own if they lack it.</summary>
    public static double[] InKg(IReadOnlyList<double> massesG, Limit? limit)
    {
        double[] massesKg = massesG.Count == 0 ? [0.001, 0.01] : [.. massesG.Select(massG => massG / 1000)];
        return limit is null || massesKg.Contains(limit.MassKg) ? massesKg : [.. massesKg, limit.MassKg];
    }

    public static void Check(IReadOnlyList<double> massesG)
    {
        if (massesG.Count > 1 && massesG.Distinct().Count() < massesG.Count)
        {
            throw new InputException($"--mass: '{string.Join(',', massesG)}' names a mass twice. Give each once.");
        }
    }
}
