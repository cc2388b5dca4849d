namespace SarGpu.Formats.Inputs;

/// <summary>Where a fact about an input came from.</summary>
internal enum Origin
{
    File,

    /// <summary>A convention of the format, or our default.</summary>
    Convention,
    Option,
}

/// <summary>One fact that the result rests on.</summary>
/// <param name="Topic">One of <see cref="Topics"/>.</param>
/// <param name="Value">The fact, in words.</param>
/// <param name="Origin">Where it came from.</param>
internal sealed record Assumption(string Topic, string Value, Origin Origin)
{
    public string OriginText => Origin switch { Origin.File => "file", Origin.Convention => "convention", _ => "option" };
}

/// <summary>What assumptions are about. The names appear in the JSON of <c>info</c>.</summary>
internal static class Topics
{
    public const string Format = "format";
    public const string Quantity = "quantity";
    public const string AxisOrder = "axis order";
    public const string Coordinates = "coordinates";
    public const string LengthUnit = "length unit";
    public const string Amplitude = "amplitude";
    public const string Frequency = "frequency";
    public const string SourcePower = "source power";
    public const string Density = "density";
    public const string Conductivity = "conductivity";
    public const string Background = "background";
    public const string Tissues = "tissues";

    /// <summary>The order in which they are shown.</summary>
    public static readonly string[] InOrder =
        [Format, Quantity, AxisOrder, Coordinates, LengthUnit, Amplitude, Frequency, SourcePower, Density, Conductivity, Background, Tissues];
}
