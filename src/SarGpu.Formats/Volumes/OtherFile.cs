using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Volumes;

/// <summary>A file that is no volume, but that some command reads or writes.</summary>
/// <param name="Kind">What it is, with its article.</param>
/// <param name="Use">What to do with it, as a sentence.</param>
/// <param name="Facts">What it holds, by topic.</param>
internal sealed record OtherFile(string Kind, string Use, params (string Topic, string Value)[] Facts)
{
    /// <summary>As the user gave it.</summary>
    public string Path { get; init; } = "";

    public IReadOnlyList<Assumption> Assumptions =>
    [
        new(Topics.Format, Kind, Origin.File),
        .. Facts.Select(fact => new Assumption(fact.Topic, Text.Spelling.OneLine(fact.Value, 400), Origin.File)),
        new("use", Use, Origin.Convention),
    ];

    /// <summary>The file that an error of <see cref="VolumeFiles"/> is about, if that is of another kind.</summary>
    public static OtherFile? Behind(InputException error) => error.Data[nameof(OtherFile)] as OtherFile;

    /// <summary>The error for giving it where a volume is needed.</summary>
    public InputException Refusal()
    {
        var error = new InputException($"{Path}: this is {Kind}, not a volume. {Use}");
        error.Data[nameof(OtherFile)] = this;
        return error;
    }
}
