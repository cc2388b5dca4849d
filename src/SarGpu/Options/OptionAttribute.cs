namespace SarGpu.Options;

/// <summary>
/// Makes a property an option. This is the option's only declaration: the command line, a batch's manifest and the checks
/// on a request all follow from it. The property's type decides how its text is read; see <see cref="OptionText"/>.
/// </summary>
/// <param name="name">With its dashes.</param>
/// <param name="valueName">What help calls the value. A list of words between bars, for a text, is the only choices.</param>
/// <param name="description">The help.</param>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class OptionAttribute(string name, string valueName, string description) : Attribute
{
    /// <summary>For a flag or an enumeration, whose values are known.</summary>
    public OptionAttribute(string name, string description)
        : this(name, "", description)
    {
    }

    public string Name => name;

    public string ValueName => valueName;

    public string Description => description;

    public OptionRole Role { get; init; }

    public bool IsRequired { get; init; }

    public bool IsHidden { get; init; }

    /// <summary>For numbers.</summary>
    public Bound Bound { get; init; } = Bound.Positive;

    /// <summary>For a whole number.</summary>
    public int Least { get; init; } = 1;

    /// <summary>For a whole number.</summary>
    public int Most { get; init; } = int.MaxValue;
}

/// <summary>Marks a property that holds more options.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class OptionGroupAttribute : Attribute;

/// <summary>Options with rules among them, beyond each one's own range.</summary>
internal interface ICheckedOptions
{
    /// <exception cref="InputException">The options do not go together.</exception>
    void Check();
}

internal enum OptionRole
{
    /// <summary>It shapes the result.</summary>
    Value,

    /// <summary>It changes how the result is reached, and not the result.</summary>
    Resource,

    InputFile,

    OutputFile,
}

/// <summary>Which finite numbers an option takes.</summary>
internal enum Bound
{
    Positive,
    NotNegative,
    Any,
}
