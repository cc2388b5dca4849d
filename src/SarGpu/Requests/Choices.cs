namespace SarGpu;

/// <summary>How the fields e of sources k on one frequency add, over the components w. Different frequencies always add as SAR.</summary>
public enum SumRule
{
    /// <summary>The true vector sum, Σw |Σk e|².</summary>
    Tvs,

    /// <summary>The second conservative sum, Σw (Σk |e|)².</summary>
    Scs,

    /// <summary>The first conservative sum, (Σk √(Σw |e|²))².</summary>
    Fcs,

    /// <summary>Uncorrelated signals, Σk Σw |e|².</summary>
    Power,
}

/// <summary>How values reach the cells of a finer grid. Only samples of a cell's own material are used.</summary>
public enum ResamplingMethod
{
    /// <summary>A line within each old cell.</summary>
    Linear,

    /// <summary>A parabola within each old cell, from up to five samples along each axis.</summary>
    Cubic,

    /// <summary>A remap of local SAR that keeps the absorbed power of every drive.</summary>
    Conservative,
}

/// <summary>What the points of an export are.</summary>
public enum PointKind
{
    /// <summary>Cell centres: the grid reaches half a step beyond the outermost points.</summary>
    Centres,

    /// <summary>Nodes: the grid ends at the outermost points, whose cells are half as wide.</summary>
    Nodes,
}

/// <summary>What the magnitude of a phasor stands for.</summary>
public enum PhasorAmplitude
{
    /// <summary>The crest of the wave: SAR = σ|E|²/(2ρ).</summary>
    Peak = 1,

    /// <summary>Its root mean square: SAR = σ|E|²/ρ.</summary>
    Rms,
}

/// <summary>What a total power counts. The default is the incident power.</summary>
public enum PowerReference
{
    /// <summary>The power sent towards the ports, Σ|a|².</summary>
    Incident,

    /// <summary>That less what the ports reflect, aᴴ(I − SᴴS)a.</summary>
    Accepted,
}

/// <summary>How a MATLAB file holds SAR matrices.</summary>
public enum MatrixLayout
{
    /// <summary><c>VOP</c> of the size (N, N, count).</summary>
    Pages,

    /// <summary><c>VOP</c> of the size (count, N, N).</summary>
    Rows,

    /// <summary><c>ZZ</c> of the size (N, N, count), with <c>ZZtype</c>.</summary>
    Zz,
}

/// <summary>The public choices above each have a twin in the compute library.</summary>
internal static class Twins
{
    /// <summary>The twin's member of the same name.</summary>
    public static T? Inner<T>(Enum? outer)
        where T : struct, Enum => outer is null ? null : Enum.Parse<T>(outer.ToString());
}
