using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scans;

namespace SarGpu.Compute.Mimo.Fitting;

/// <summary>Matrices fitted to one measured scan for each setting: a matrix for each place at which the cube can stand on the surface.</summary>
internal sealed class FittedScans
{
    private readonly ScalarFit fit;
    private readonly IReadOnlyList<Scan> scans;

    public FittedScans(ScalarFit fit, IReadOnlyList<Scan> scans)
    {
        (this.fit, this.scans) = (fit, scans);
        if (scans.FirstOrDefault(scan => !scan.SharesGridWith(scans[0])) is { } other)
        {
            throw new InputException($"{other.Name}: its points are not those of {scans[0].Name}. Scan every setting on one grid.");
        }
    }

    /// <summary>The misfit of the readings themselves.</summary>
    public FitResidual Residual()
    {
        var residual = new FitResidual(fit);
        for (int point = 0; point < scans[0].SarWKg.Length; point++)
        {
            residual.Add([.. scans.Select(scan => scan.SarWKg[point])]);
        }

        return residual;
    }

    public StoredMatrices Matrices(IReadOnlyList<double> massesKg, double? frequencyHz, IMatrixDevice backend, Resources resources)
    {
        Region region = scans[0].Region;
        long bytes = (long)Raster.Over(region).Count * massesKg.Count * sizeof(double) * (scans.Count + (fit.Sources * fit.Sources) + 32);
        if (bytes > resources.MemoryBytes - resources.ReservedBytes)
        {
            throw new InputException(
                $"{scans[0].Name}: fitting these scans needs a --memory of {((bytes + resources.ReservedBytes) >> 20) + 1}M or more.");
        }

        SarMap[][] averages = [.. massesKg.Select(_ => new SarMap[scans.Count])];
        resources.For(0, scans.Count, m =>
        {
            var interpolated = new InterpolatedScan(scans[m]);
            foreach ((int mass, double massKg) in massesKg.Index())
            {
                averages[mass][m] = CubeSearch.Averages(CubeSearch.DepthMean(interpolated, region, massKg), region, massKg);
            }
        });
        var matrices = new StoredMatrices(scans[0].Name, [.. massesKg.Zip(averages, Solve)], backend, resources) { FixedPowerW = fit.FixedPowerW };

        // The scans share a grid, so one warning of each kind says all.
        matrices.Warnings.AddRange(scans.Select(scan => ScanChecks.Warnings(scan, frequencyHz)).FirstOrDefault(Enumerable.Any) ?? []);
        foreach ((double massKg, SarMap[] maps) in massesKg.Zip(averages))
        {
            matrices.Warnings.AddRange(scans.SelectMany((scan, m) => CubeSearch.Best(maps[m], massKg).Warnings(scan.Name)).Take(1));
        }

        // The fit mixes the scans, so the result is taken to be as doubtful as the most doubtful of them.
        matrices.Warnings.AddRange(scans
            .SelectMany((scan, m) => new ScanReview(scan, frequencyHz).Weigh(CubeSearch.Best(averages[0][m], massesKg[0]), [], limit: null))
            .GroupBy(warning => warning.Code).Select(kind => kind.MaxBy(warning => warning.DoubtFactor)!));
        return matrices;
    }

    private MassMatrices Solve(double massKg, SarMap[] averages)
    {
        double sideM = SurfaceCube.SideMmOf(massKg) / 1000;
        (Hermitian, CubeSite) At(int place)
        {
            (double xMm, double yMm) = averages[0].Raster.PointOf(place);
            (double xM, double yM) = (xMm / 1000, yMm / 1000);
            return (fit.Solve([.. averages.Select(map => map.SarWKg[place])]),
                new CubeSite((xM, yM, sideM / 2), (xM - (sideM / 2), yM - (sideM / 2), 0), sideM));
        }

        return new MassMatrices(massKg, [.. Enumerable.Range(0, averages[0].Raster.Count).Select(At)]);
    }
}
