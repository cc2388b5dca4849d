using SarGpu.Compute.Scenes;
using SarGpu.Kernels.Averaging;

namespace SarGpu.Compute.Averaging;

/// <summary>What every back end asks of a body before it averages over it.</summary>
internal static class BodyChecks
{
    public static void RequireMass(Scene scene, double bodyKg, IReadOnlyList<double> massesKg)
    {
        if (bodyKg == 0)
        {
            throw new InputException($"{scene.Name}: no cell of the grid is tissue. Check the density, and that --resolution is in millimetres.");
        }

        foreach (double massKg in massesKg)
        {
            if (bodyKg < massKg * (1 - CubeRules.MassTolerance))
            {
                throw new InputException(
                    $"{scene.Name}: the body weighs {bodyKg * 1e3:G4} g, lighter than the averaging mass of {massKg * 1e3:G6} g. " +
                    "Check that density is in kg/m³ and lengths in metres, or give a smaller --mass.");
            }
        }
    }
}
