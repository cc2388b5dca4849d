using SarGpu.Compute.Model;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Materials;

/// <summary>Where an input's materials came from. It says so, and names whatever was passed over.</summary>
/// <param name="Own">The input's own materials.</param>
/// <param name="Lent">Those of <c>--materials</c>, if the input lacks any.</param>
/// <param name="DensityFrom">Null for the constant, or for none.</param>
/// <param name="ConductivityFrom">Likewise.</param>
internal sealed record MaterialChoice(Body Own, List<Body> Lent, Body? DensityFrom, Body? ConductivityFrom)
{
    private VolumeInput Input => Own.Input;

    private ReaderOptions Options => Input.Options;

    /// <exception cref="InputException">A material that is needed was to come from a file that does not give it.</exception>
    public void Record(bool needsConductivity, bool hasDensity, bool hasConductivity)
    {
        Record(Topics.Density, DensityFrom, hasDensity);
        if (needsConductivity)
        {
            Record(Topics.Conductivity, ConductivityFrom, hasConductivity);
        }

        bool isReplaced = needsConductivity && (ConductivityFrom != Own || Own.Conductivity != Input.Conductivity);
        Input.Applied.UnionWith(isReplaced ? ["--replace-conductivity"] : []);
        if (Options.DensityKgM3 is not null && DensityFrom is { IsFilledMask: false })
        {
            NotApplied("--density", "a density.");
        }

        if (Options.ConductivitySM is not null && needsConductivity && ConductivityFrom is not null)
        {
            NotApplied("--conductivity", "a conductivity. With --replace-conductivity it is.");
        }

        if (Options.MaterialsPaths.Count > 0 && Lent.Count == 0)
        {
            NotApplied("--materials", "a body in this file.");
        }

        foreach (Body idle in Lent.Where(body => Lent.Count > 1 && body != DensityFrom && body != ConductivityFrom && body.Tissues is null))
        {
            if (needsConductivity || idle.Density is not null)
            {
                NotApplied($"--materials {idle.Input.Path}", "what it holds.");
            }
        }
    }

    private void Record(string topic, Body? from, bool isSupplied)
    {
        if (from is not null && from != Own)
        {
            Input.Assume(topic, $"that of {from.Input.Path} at each cell's centre", Origin.Option);
        }

        if (from != Own && Input.Guessed.TryGetValue(topic, out string? guess) && !(topic == Topics.Conductivity && Options.ReplaceConductivity))
        {
            Input.Warn(
                WarningCode.StatementNotUsed,
                $"its array '{guess}' may be the {topic}, but the one that the options give is used. To use the array, give --{topic}-array {guess}.");
        }

        foreach (VolumeInput file in Lent.Select(body => body.Input).Prepend(Input).Where(file => file.Unread.ContainsKey(topic)))
        {
            if (!isSupplied)
            {
                throw file.Error($"{file.Unread[topic]}. Copy the data into this file as an array, or give them with --materials.");
            }

            file.Warn(WarningCode.LinkNotFollowed, $"{file.Unread[topic]}. The {topic} that the options give is used in its place.");
        }

        if (!isSupplied && Lent.Count > 0)
        {
            throw Lent[^1].Input.Error(
                $"it has no {topic} for {Input.Path}. Give --{topic}, name the array with --{topic}-array, " +
                "give --materials again for a file that has it, or add that column to --tissues.");
        }
    }

    private void NotApplied(string option, string what) =>
        Input.Warn(WarningCode.OptionNotApplied, $"{option} is not applied, because there is already {what}");
}
