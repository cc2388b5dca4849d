using System.Numerics;

namespace SarGpu.Compute.Mimo.Codebooks;

/// <summary>The precoders of the NR uplink without transform precoding, following TS 38.211, 6.3.1.5, in the order of their TPMI.</summary>
internal static class NrUplink
{
    /// <summary>Each has a total power of 1, or less where ports are silent.</summary>
    public static List<Excitation> Precoders(int ports, int layers)
    {
        string[] table = Table(ports, layers) ?? throw new InputException(ports is 2 or 4
            ? $"--layers: the uplink codebook for {ports} ports has 1 to {ports} layers, not {layers}."
            : $"--codebook: the uplink codebook is for 2 or 4 ports, not {ports}. For more ports use nr-type1:N1xN2, or a file.");
        return [.. table.Select((precoder, index) => Precoder($"TPMI {index}", precoder.Split(' '), ports))];
    }

    /// <summary>No port carries more than its share, 1/N, and the busiest carries exactly that.</summary>
    private static Excitation Precoder(string name, string[] layers, int ports)
    {
        int busiest = Enumerable.Range(0, ports).Max(port => layers.Count(layer => layer[port] != '.'));
        double amplitude = 1 / Math.Sqrt(ports * busiest);
        return Excitation.OfLayers(name, [.. layers.Select(layer => layer.Select(turns => amplitude * Entry(turns)).ToArray())]);
    }

    private static Complex Entry(char turns) => turns == '.' ? 0 : NrTypeOne.QuarterTurns(turns - '0');

    /// <summary>A word for each layer, and in it a digit n for each port's entry jⁿ, or a dot for 0.</summary>
    private static string[]? Table(int ports, int layers) => (ports, layers) switch
    {
        (2, 1) => ["0.", ".0", "00", "02", "01", "03"],
        (2, 2) => ["0. .0", "00 02", "01 03"],
        (4, 1) =>
        [
            "0...", ".0..", "..0.", "...0", "0.0.", "0.2.", "0.1.", "0.3.", ".0.0", ".0.2", ".0.1", ".0.3",
            .. from p in Enumerable.Range(0, 4) from q in Enumerable.Range(0, 4) select $"0{p}{q}{(p + q) % 4}",
        ],
        (4, 2) =>
        [
            "0... .0..", "0... ..0.", "0... ...0", ".0.. ..0.", ".0.. ...0", "..0. ...0",
            "0.0. .0.3", "0.0. .0.1", "0.3. .0.0", "0.3. .0.2", "0.2. .0.3", "0.2. .0.1", "0.1. .0.0", "0.1. .0.2",
            .. from p in Enumerable.Range(0, 4) from q in Enumerable.Range(0, 2) select $"0{p}{q}{(p + q) % 4} 0{p}{q + 2}{(p + q + 2) % 4}",
        ],
        (4, 3) =>
        [
            "0... .0.. ..0.", "0.0. .0.. ...0", "0.2. .0.. ...0",
            "0000 0202 0022", "0011 0213 0033", "0202 0000 0220", "0213 0011 0231",
        ],
        (4, 4) => ["0... .0.. ..0. ...0", "0.0. 0.2. .0.0 .0.2", "0.1. 0.3. .0.1 .0.3", "0000 0202 0022 0220", "0011 0213 0033 0231"],
        _ => null,
    };
}
