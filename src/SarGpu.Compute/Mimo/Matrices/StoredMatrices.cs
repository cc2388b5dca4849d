using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Mimo.Matrices;

internal enum MatrixKind
{
    /// <summary>Their largest value is never below the peak, and above it by at most the margin.</summary>
    ObservationPoints,

    /// <summary>The exact matrices of some cubes.</summary>
    Cubes,
}

/// <summary>Matrices held in memory, as a file has them.</summary>
/// <param name="Kind">What they stand for.</param>
/// <param name="SourceNames">The sources in the order of the rows.</param>
/// <param name="Masses">The matrices of each mass.</param>
/// <param name="FixedPowerW">See <see cref="CubeMatrices.FixedPowerW"/>.</param>
internal sealed record MatrixSet(MatrixKind Kind, IReadOnlyList<string> SourceNames, IReadOnlyList<MassMatrices> Masses, double[]? FixedPowerW)
{
    /// <summary>Whether the matrices are known to be in W/kg per W.</summary>
    public bool HasUnit { get; init; } = true;

    /// <summary>Whether their file marks some of them as another quantity than the rest.</summary>
    public bool HasMixedKinds { get; init; }

    /// <summary>See <see cref="CubeMatrices.FrequenciesHz"/>.</summary>
    public IReadOnlyList<double> FrequenciesHz { get; init; } = [];

    /// <summary>The tissues that were treated as background.</summary>
    public IReadOnlyList<string> ExcludedTissues { get; init; } = [];

    /// <summary>The warnings about the inputs that bear on a verdict, which hold for the matrices as well.</summary>
    public IReadOnlyList<Warning> Doubts { get; init; } = [];

    /// <summary>Gives matrices their unit: a stored amplitude of 1 stands for so many watts at each source.</summary>
    public MatrixSet At(double[] sourcePowerW) => this with
    {
        HasUnit = true,
        Masses = [.. Masses.Select(mass => mass with
        {
            Matrices = [.. mass.Matrices.Select(cube => (cube.Q.Unweighted(sourcePowerW), cube.Site))],
            MarginWKgPerW = mass.MarginWKgPerW / sourcePowerW.Min(),
        })],
    };
}

/// <param name="MassKg">The averaging mass; NaN if its file does not state it.</param>
/// <param name="Matrices">Each Q in W/kg per W, with its cube.</param>
/// <param name="MarginWKgPerW">The most by which observation points exceed the peak, for each watt of total power.</param>
internal sealed record MassMatrices(double MassKg, IReadOnlyList<(Hermitian Q, CubeSite Site)> Matrices, double MarginWKgPerW = 0)
{
    public bool HasMass => !double.IsNaN(MassKg);

    public bool HasPlaces => Matrices.All(cube => cube.Site.Number == 0);
}

/// <summary>Searches matrices that are already formed.</summary>
internal sealed class StoredMatrices(string name, IReadOnlyList<MassMatrices> masses, IMatrixDevice backend, Resources resources)
    : CubeMatrices(name, masses[0].Matrices[0].Q.Order, [.. masses.Select(mass => mass.MassKg)], resources)
{
    private const int BatchSize = 1024;

    /// <summary>The content of a file, with a warning of what it can and cannot tell.</summary>
    public static StoredMatrices Of(string name, MatrixSet set, IMatrixDevice backend, Resources resources)
    {
        var stored = new StoredMatrices(name, set.Masses, backend, resources)
        {
            SourceNames = set.SourceNames,
            FixedPowerW = set.FixedPowerW,
            IsPartial = set.Kind == MatrixKind.Cubes,
            HasUnit = set.HasUnit,
            FrequenciesHz = set.FrequenciesHz,
        };
        stored.Warnings.AddRange([.. set.Doubts, .. stored.WarningsOf(set)]);
        return stored;
    }

    public override double MarginWKgPerW(int massIndex) => masses[massIndex].MarginWKgPerW;

    public override MatrixSet Nearest(IReadOnlyList<(double X, double Y, double Z)> positionsM) => masses.All(mass => mass.HasPlaces)
        ? SetOf(MatrixKind.Cubes, [.. masses.Select(mass => mass with
            { Matrices = [.. positionsM.Select(at => mass.Matrices.MinBy(cube => CubeSite.SquaredM2(cube.Site.PositionM, at)))] })])
        : throw new InputException($"{Name}: it does not say where its cubes lie. Leave out --cube.");

    public override void Scan(MatrixQuery query)
    {
        var size = new MatrixStoreSize(Sources, BatchSize, TableBytes: 0);
        using IMatrixStore store = backend.OpenMatrices(size);
        var packed = new float[BatchSize * size.Numbers];
        foreach ((MassMatrices mass, ICubeSearch search) in masses.Zip(query.Searches))
        {
            var ranked = mass.Matrices.Select(cube => (cube.Q, cube.Site, BoundWKg: query.BoundOf(cube.Q)))
                .OrderByDescending(cube => cube.BoundWKg).ToArray();
            double unitWKg = ranked[0].BoundWKg > 0 ? ranked[0].BoundWKg : 1;
            foreach (var batch in ranked.Chunk(BatchSize).TakeWhile(batch => batch[0].BoundWKg >= search.FloorWKg))
            {
                Resources.Cancellation.ThrowIfCancellationRequested();
                for (int i = 0; i < batch.Length; i++)
                {
                    batch[i].Q.Weighted(query.PowerW).Store(packed.AsSpan(i * size.Numbers), unitWKg);
                }

                store.Load(packed.AsSpan(0, batch.Length * size.Numbers));
                search.Examine(new MatrixBatch(store, 0, batch.Length, unitWKg, i => batch[i].BoundWKg, i => batch[i].Site));
            }
        }
    }

    private IEnumerable<Warning> WarningsOf(MatrixSet set)
    {
        if (Unstated is { } unstated)
        {
            yield return new Warning(WarningCode.MatricesUnstated, $"{Name}: {unstated} Until then the values are in the file's own terms.");
        }

        if (set.HasMixedKinds)
        {
            yield return new Warning(
                WarningCode.MatricesMixed,
                $"{Name}: 'ZZtype' marks more than one kind of matrix, and the largest of all counts here. Save those of local SAR by themselves.");
        }

        if (IsPartial)
        {
            yield return new Warning(
                WarningCode.MatricesPartial, $"{Name} holds only chosen cubes. The values are the largest among those, and the body's psSAR may be higher.");
        }
        else if (masses.Any(mass => mass.MarginWKgPerW > 0 || mass.HasPlaces))
        {
            string margins = string.Join(" and ", masses.Select(mass => $"{mass.MarginWKgPerW:G3} W/kg{(mass.HasMass ? $" at {mass.MassKg * 1000:G6} g" : "")}"));
            yield return new Warning(
                WarningCode.MatricesAreBounds,
                $"{Name} holds observation points. The values are never below the psSAR, and above it by at most {margins} for each watt of total power.");
        }
    }
}
