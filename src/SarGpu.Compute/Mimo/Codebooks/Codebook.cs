using System.Globalization;
using System.Text.RegularExpressions;
using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Mimo.Codebooks;

/// <summary>What a codebook's own powers mean.</summary>
internal enum CodebookPower
{
    /// <summary>Watts.</summary>
    Watts,

    /// <summary>Shares of the total power. A precoder with silent ports may use less than all of it.</summary>
    Shares,

    /// <summary>Nothing: it has phases alone.</summary>
    Unstated,
}

/// <summary>Beams or precoders as a standard or a file gives them.</summary>
internal sealed partial record Codebook(string Name, List<Excitation> Beams, CodebookPower Power)
{
    /// <summary>Whether a name is meant as that of a standard codebook, and not of a file.</summary>
    public static bool IsStandard(string name) => Family().IsMatch(name);

    /// <param name="name"><c>nr-uplink:PORTS</c> or <c>nr-type1:N1xN2</c>.</param>
    /// <param name="layers">The signals in each precoder.</param>
    /// <param name="sources">How many ports it must have.</param>
    public static Codebook Standard(string name, int layers, int sources)
    {
        Match match = Sized().Match(name);
        int Size(int group) => int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture);
        List<Excitation> beams = match.Groups[1].Success ? NrUplink.Precoders(Size(1), layers)
            : match.Success ? NrTypeOne.Precoders(Size(2), Size(3), layers)
            : throw new InputException("--codebook: the built-in ones are nr-uplink:PORTS and nr-type1:N1xN2, such as nr-uplink:4 or nr-type1:4x1.");
        return beams[0].PowerW.Length == sources ? new Codebook(name, beams, CodebookPower.Shares) : throw new InputException(
            $"--codebook: {name} has {beams[0].PowerW.Length} ports{(match.Groups[1].Success ? "" : ", two for each place of its panel")}, "
            + $"but the inputs hold {sources} sources. Choose one of that size.");
    }

    /// <summary>A precoder whose layers are some drives, named after the first.</summary>
    public static Excitation Joined(Excitation[] parts) =>
        Excitation.OfLayers(parts[0].Name, [.. parts.SelectMany(part => part.Streams())]) with { File = parts[0].File, Line = parts[0].Line };

    /// <summary>With so many drives in turn as the layers of one precoder, unless the precoders have those layers already.</summary>
    public Codebook InLayers(int? layers) =>
        layers is not { } count || Beams.TrueForAll(beam => beam.LayerCount == count) ? this
        : Beams.Count % count == 0 && Beams.TrueForAll(beam => beam.Layers is null) ? this with { Beams = [.. Beams.Chunk(count).Select(Joined)] }
        : throw new InputException($"{Name}: its {Beams.Count} drives are not precoders of {count} layers each. Check --layers, or leave it out.");

    /// <summary>The beams in watts.</summary>
    /// <param name="totalPowerW">The power of each beam. Without it, watts stay as they are, and other beams share 1 W.</param>
    /// <param name="accepted">B, if that is the accepted power.</param>
    /// <param name="warnings">Takes any warning.</param>
    public List<Excitation> At(double? totalPowerW, Hermitian? accepted, ICollection<Warning> warnings)
    {
        if (totalPowerW is null && Power == CodebookPower.Watts)
        {
            return accepted is null ? Beams : throw new InputException(
                $"{Name}: it gives incident powers, and --power-reference says what --total-power limits. Give that too, or leave it out.");
        }

        if (totalPowerW is null && Power == CodebookPower.Unstated)
        {
            warnings.Add(new Warning(
                WarningCode.CodebookPowerAssumed, $"{Name} gives phases alone, so the sources share 1 W equally. Give the true total with --total-power.")
            {
                DoubtFactor = double.PositiveInfinity,
            });
        }

        return Beams.ConvertAll(beam =>
        {
            double ownW = beam.PowerW.Sum(), wantedW = (totalPowerW ?? 1) * (Power == CodebookPower.Shares ? ownW : 1);
            return ownW == 0 ? beam : beam.Times(wantedW / (accepted?.Dot(beam.Covariance()) ?? ownW));
        });
    }

    [GeneratedRegex(@"^nr-[a-z0-9-]*(:[^/\\.]*)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Family();

    [GeneratedRegex("^nr-(?:uplink:([0-9]{1,4})|type1:([0-9]{1,4})[x×]([0-9]{1,4}))$", RegexOptions.IgnoreCase)]
    private static partial Regex Sized();
}
