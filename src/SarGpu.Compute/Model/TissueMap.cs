namespace SarGpu.Compute.Model;

/// <summary>Which tissue each cell belongs to.</summary>
/// <param name="Grid">The grid of <paramref name="Places"/>.</param>
/// <param name="Places">Each cell's place in <paramref name="Names"/>, from 1; 0 for a cell with no label.</param>
/// <param name="Names">The tissues.</param>
internal sealed record TissueMap(Grid Grid, ICellArray Places, IReadOnlyList<string> Names)
{
    /// <summary>The same on the grid of <see cref="Volume.Finer"/>.</summary>
    public TissueMap? Finer { get; init; }
}
