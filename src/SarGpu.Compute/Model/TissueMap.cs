namespace SarGpu.Compute.Model;

/// <summary>Which tissue each cell belongs to.</summary>
/// <param name="Grid">The grid of <paramref name="Places"/>.</param>
/// <param name="Places">Each cell's place in <paramref name="Names"/>, from 1; 0 for a cell with no label.</param>
/// <param name="Names">The tissues.</param>
internal sealed record TissueMap(Grid Grid, ICellArray Places, IReadOnlyList<string> Names)
{
    /// <summary>The same on the grid of <see cref="Volume.Finer"/>.</summary>
    public TissueMap? Finer { get; init; }

    /// <summary>That of each of <see cref="Names"/>; null unless the job takes one value for each tissue.</summary>
    public IReadOnlyList<double>? ConductivitiesSM { get; init; }

    /// <summary>The map that goes with a density on that grid.</summary>
    public TissueMap For(Grid body) => Finer?.Grid == body ? Finer with { ConductivitiesSM = ConductivitiesSM } : this;
}
