using SarGpu.Compute.Scans;

namespace SarGpu.Views;

/// <summary>Maps of SAR that belong side by side, with all that is needed to draw them.</summary>
/// <param name="Name">Ends the name of its file; letters, digits, dots and dashes.</param>
/// <param name="Title">Its heading.</param>
/// <param name="Caption">How to read it.</param>
/// <param name="Stacks">One for each panel.</param>
/// <param name="Sliders">What steps through the stacks.</param>
/// <param name="Scale">Of the colours.</param>
internal sealed record MapView(
    string Name, string Title, string Caption, IReadOnlyList<SliceStack> Stacks, IReadOnlyList<Slider> Sliders, ColorScale Scale)
{
    /// <summary>What the colours stand for.</summary>
    public string Quantity { get; init; } = "Local SAR";
}

/// <param name="Map">The SAR.</param>
/// <param name="Title">What stands above it.</param>
/// <param name="Cube">Where the plane cuts the averaging cube, across and up; null if it does not.</param>
internal sealed record Slice(Map Map, string Title, Region? Cube);

/// <summary>Parallel slices with the same axes.</summary>
/// <param name="Slices">In the order of a slider's steps.</param>
/// <param name="Start">The one that shows first.</param>
internal sealed record SliceStack(IReadOnlyList<Slice> Slices, int Start = 0)
{
    /// <summary>For a title that has a user's name in it: what is shown where no font can draw that name.</summary>
    public string? StandIn { get; init; }

    /// <summary>Where a probe stopped, across and up, in millimetres.</summary>
    public IReadOnlyList<(double X, double Y)> ReadingsMm { get; init; } = [];

    public MapAxis Across => Slices[0].Map.Across;

    public MapAxis Up => Slices[0].Map.Up;
}

/// <summary>Steps the frames of some panels together.</summary>
/// <param name="Name">The coordinate that it changes.</param>
/// <param name="StepsMm">Its value at each frame.</param>
/// <param name="Panels">Their places in the figure.</param>
internal sealed record Slider(string Name, IReadOnlyList<double> StepsMm, IReadOnlyList<int> Panels);
