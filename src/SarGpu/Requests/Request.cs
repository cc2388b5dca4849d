using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Options;

namespace SarGpu;

/// <summary>
/// What a job is to do. Each property is an option of the <c>sargpu</c> command, and messages call it by that name.
/// A property that is null or empty takes its default.
/// </summary>
public abstract record Request : ICheckedOptions
{
    private protected Request()
    {
    }

    /// <summary>Whether it holds arrays, for which no option's text can stand.</summary>
    internal virtual bool HoldsArrays => false;

    void ICheckedOptions.Check() => Check();

    /// <inheritdoc cref="ICheckedOptions.Check"/>
    internal virtual void Check()
    {
    }

    private protected static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InputException(otherwise);
        }
    }
}

/// <summary>A request on volumes, which can be resampled first.</summary>
public abstract record GridRequest : Request
{
    private protected GridRequest()
    {
    }

    /// <summary>The size of the cells to resample to, in millimetres. Null keeps the input's grid.</summary>
    [Option("--resolution", "MM", "Resample to cells of this size. Default: the input's grid.")]
    public double? ResolutionMm { get; init; }

    /// <summary>How values reach the new cells. Null is cubic.</summary>
    [Option("--interpolation", "How values reach finer cells, from samples of their own material. Default: cubic.")]
    public ResamplingMethod? Interpolation { get; init; }

    internal Resampling ToResampling() => new(ResolutionMm / 1000, Twins.Inner<Interpolation>(Interpolation));
}

/// <summary>A request for averages over the cubes of a volume.</summary>
public abstract record CubeRequest : GridRequest
{
    private protected CubeRequest()
    {
    }

    /// <summary>The averaging masses in grams. The default is 1 and 10, and a limit adds its own.</summary>
    [Option("--mass", "G,...", Masses.Help)]
    public IReadOnlyList<double> MassesG { get; init; } = [];

    internal double[] MassesKg(Limit? limit) => Masses.InKg(MassesG, limit);

    internal override void Check() => Masses.Check(MassesG);
}
