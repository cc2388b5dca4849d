using System.Reflection;
using System.Text.Json;
using SarGpu.Options;

namespace SarGpu;

/// <summary>One option of a job, described for a program that takes options as text.</summary>
public sealed class OptionInfo
{
    // How a property's name may end. One that ends in another comes first.
    private static readonly string[] Units = ["_w_kg", "_kg_m3", "_kg", "_g", "_mm", "_w", "_deg", "_mhz", "_db", "_percent"];

    private readonly OptionAttribute option;
    private readonly Type type;

    // From the job, through any groups, to the property that holds the value.
    private readonly PropertyInfo[] path;

    private OptionInfo(OptionAttribute option, PropertyInfo[] path)
    {
        this.option = option;
        this.path = path;
        type = Nullable.GetUnderlyingType(path[^1].PropertyType) ?? path[^1].PropertyType;
    }

    /// <summary>Its name with the dashes, such as <c>--mass</c>.</summary>
    public string Name => option.Name;

    /// <summary>Its name as a JSON key or a Python keyword would spell it, with the unit of its value, such as <c>mass_g</c>.</summary>
    public string Keyword
    {
        get
        {
            string word = Name.TrimStart('-').Replace('-', '_').ToLowerInvariant();
            string property = $"_{JsonNamingPolicy.SnakeCaseLower.ConvertName(path[^1].Name)}";
            string? unit = type == typeof(BodyMass) ? "_kg" : Array.Find(Units, unit => property.EndsWith(unit, StringComparison.Ordinal));
            unit = property.EndsWith("_sm", StringComparison.Ordinal) ? "_s_m" : unit;
            return unit is null || word.EndsWith(unit, StringComparison.Ordinal) ? word : word + unit;
        }
    }

    /// <summary>What help calls its value, such as <c>G,...</c>.</summary>
    public string ValueName => type.IsEnum ? string.Join('|', OptionText.ChoicesOf(type)) : option.ValueName;

    /// <summary>What it does, and its default.</summary>
    public string Description => option.Description;

    /// <summary>Whether it takes no value.</summary>
    public bool IsFlag => type == typeof(bool);

    /// <summary>Whether its value is the path of a file to read.</summary>
    public bool IsInputFile => Role == OptionRole.InputFile;

    /// <summary>Whether its value is a path to write to.</summary>
    public bool IsOutputFile => Role == OptionRole.OutputFile;

    /// <summary>Whether the job cannot do without it.</summary>
    public bool IsRequired => option.IsRequired;

    /// <summary>Whether it may be given more than once.</summary>
    public bool IsRepeatable => OptionText.IsRepeatable(option, type);

    /// <summary>Whether it serves SarGpu's own job scripts or its Python package, and is left out of the help.</summary>
    public bool IsHidden => option.IsHidden;

    internal OptionRole Role => option.Role;

    /// <summary>The options of a type and of its groups: the type's own first, then those that it inherits.</summary>
    /// <param name="type">The type of the last property of the path.</param>
    /// <param name="path">How a job holds it.</param>
    internal static List<OptionInfo> AllOf(Type type, params PropertyInfo[] path)
    {
        List<OptionInfo> options = [];
        foreach (PropertyInfo property in type.GetProperties(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic))
        {
            if (property.GetCustomAttribute<OptionAttribute>() is { } option)
            {
                options.Add(new OptionInfo(option, [.. path, property]));
            }
            else if (property.IsDefined(typeof(OptionGroupAttribute)))
            {
                options.AddRange(AllOf(property.PropertyType, [.. path, property]));
            }
        }

        return options;
    }

    /// <summary>The settings that give this option the value that it has in a job.</summary>
    internal Setting[] SettingsIn(object job) =>
        Array.ConvertAll(OptionText.Format(option, Walk(job, path.Length)), text => new Setting(Name, text));

    /// <summary>Gives this option a value in a job that is still being made, and that shares no group with another.</summary>
    internal void Set(object job, IReadOnlyList<string?> texts) => path[^1].SetValue(Walk(job, path.Length - 1), Parse(texts));

    /// <summary>Holds a value that a program has set to the same rules as a typed one.</summary>
    internal void Check(object job)
    {
        if (OptionText.Format(option, Walk(job, path.Length)) is { Length: > 0 } texts)
        {
            Parse(texts);
        }
        else if (IsRequired)
        {
            throw new InputException($"{Name} is required.");
        }
    }

    /// <summary>The request or group that holds this option.</summary>
    internal object OwnerIn(object job) => Walk(job, path.Length - 1)!;

    private object Parse(IReadOnlyList<string?> texts)
    {
        try
        {
            return texts.Count == 1 || IsRepeatable
                ? OptionText.Parse(option, type, texts)
                : throw new FormatException("it is given more than once.");
        }
        catch (FormatException error)
        {
            throw new InputException($"{Name}: {error.Message}", error);
        }
    }

    private object? Walk(object job, int steps)
    {
        object? at = job;
        for (int step = 0; step < steps; step++)
        {
            at = path[step].GetValue(at ?? throw new InputException($"{path[step - 1].Name} is null. Leave it out for the defaults."));
        }

        return at;
    }
}
