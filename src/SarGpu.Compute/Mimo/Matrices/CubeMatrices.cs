using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Mimo.Matrices;

/// <summary>A body's SAR matrices: for each cube the Hermitian Q whose aᴴQa is the cube's average, with a in √W.</summary>
internal abstract class CubeMatrices(string name, int sources, IReadOnlyList<double> massesKg, Resources resources)
{
    public const int MostSources = 64;

    /// <summary>What messages call it.</summary>
    public string Name => name;

    public int Sources { get; } = sources <= MostSources
        ? sources
        : throw new InputException($"{name}: {sources} sources are more than the {MostSources} that a study of their matrices can take.");

    public IReadOnlyList<double> MassesKg => massesKg;

    public Resources Resources => resources;

    /// <summary>In the order of a matrix's rows.</summary>
    public IReadOnlyList<string> SourceNames { get; init; } = [.. Enumerable.Range(1, sources).Select(k => $"antenna {k}")];

    /// <summary>Set for matrices fitted from phase changes alone, which hold only for powers in these proportions.</summary>
    public double[]? FixedPowerW { get; init; }

    /// <summary>Whether the body has other cubes, in which the peak may lie.</summary>
    public bool IsPartial { get; init; }

    /// <summary>Whether the matrices are known to be in W/kg per W.</summary>
    public bool HasUnit { get; init; } = true;

    /// <summary>What a file leaves open that a verdict needs, and how to supply it; null if nothing.</summary>
    public string? Unstated => (double.IsNaN(massesKg[0]), HasUnit) switch
    {
        (true, false) => "it states neither the mass nor the unit of its matrices. Give --mass, and --source-power 1 if they are in W/kg per W.",
        (true, true) => "it does not state the mass of its matrices. Give it with --mass.",
        (false, false) => "it does not state the unit of its matrices. Give --source-power 1 if they are in W/kg per W.",
        _ => null,
    };

    /// <summary>The sources' different frequencies, as far as they are known.</summary>
    public IReadOnlyList<double> FrequenciesHz { get; init; } = [];

    /// <summary>What a user must know to read the results.</summary>
    public List<Warning> Warnings { get; } = [];

    /// <summary>The most by which the matrices of a mass overstate its psSAR, for each watt of total power.</summary>
    public virtual double MarginWKgPerW(int massIndex) => 0;

    /// <summary>Shows each search every matrix whose bound reaches its floor, the hottest regions first.</summary>
    public abstract void Scan(MatrixQuery query);

    /// <summary>For each position, the cubes of the nearest cell that has any: one centred on it, or up to six on its faces.</summary>
    public abstract MatrixSet Nearest(IReadOnlyList<(double X, double Y, double Z)> positionsM);

    /// <summary>One drive's peak for each mass, found without matrices; null where there are no fields to sum.</summary>
    public virtual SitePeak[]? Average(Drive drive) => null;

    /// <summary>W, whose aᴴWa is the power that the whole body absorbs; null where only cubes are known.</summary>
    public virtual Hermitian? Absorbed() => null;

    /// <summary>Each source's power: as given, else that of the fit, else 1 W.</summary>
    public double[] Powers(IReadOnlyList<double> givenW)
    {
        double[] powerW = givenW.Count == 0 && FixedPowerW is not null ? FixedPowerW : DriveLists.Expand(givenW, Sources, "--power", 1);
        RequireKnownAt(powerW, Name);
        return powerW.Any(power => power > 0) ? powerW : throw new InputException($"{Name}: every source has a power of 0. Give --power a positive value.");
    }

    /// <summary>The powers and phases that the user gave, for each source.</summary>
    public Excitation ExcitationOf(Drive drive) => new(Name, Powers(drive.PowerW), DriveLists.Expand(drive.PhaseDeg, Sources, "--phase", 0));

    /// <summary>Some matrices of this body, with what a file says beside them.</summary>
    public MatrixSet SetOf(MatrixKind kind, IReadOnlyList<MassMatrices> masses) =>
        new(kind, SourceNames, masses, FixedPowerW) { HasUnit = HasUnit };

    /// <summary>A drive for the record, where there is no scene to describe it. Matrices are for 1 W a source.</summary>
    public AppliedDrive Applied(Excitation drive) => new("tvs", [.. SourceNames.Select((source, k) =>
        new DrivenSource(source, FrequenciesHz is [var hz] ? hz : null, 1, HasUnit, drive.PowerW[k], drive.PhaseDeg[k]))]);

    /// <summary>Refuses matrices on which no verdict can rest.</summary>
    public void RequireJudgeable()
    {
        if (IsPartial || Unstated is not null)
        {
            throw new InputException(IsPartial
                ? $"{Name}: it holds only chosen cubes, so it cannot show that a limit is kept. Export with --margin."
                : $"{Name}: there can be no verdict, since {Unstated}");
        }
    }

    /// <param name="reason">Why it is needed.</param>
    public void RequireOneFrequency(string reason)
    {
        if (FrequenciesHz.Count > 1)
        {
            throw new InputException(
                $"{Name}: the sources are on {string.Join(" and ", FrequenciesHz.Select(hz => $"{hz / 1e6:G6}"))} MHz, and {reason} on one frequency. "
                + "Study each frequency on its own.");
        }
    }

    public void RequireFreePowers()
    {
        if (FixedPowerW is not null)
        {
            throw new InputException(
                $"{Name}: the matrices were fitted from settings that change only phases, so they cannot share out a total power. "
                + "Use --power, or measure settings that change the powers too.");
        }
    }

    public void RequireKnownAt(double[] powerW, string place)
    {
        if (FixedPowerW is not null && !Excitation.AreProportional(powerW, FixedPowerW))
        {
            throw new InputException(
                $"{place}: the matrices were fitted from settings that change only phases, so they hold only for powers in the ratio "
                + $"{string.Join(" : ", FixedPowerW)}. Keep to that ratio, or measure settings that change the powers too.");
        }
    }
}
