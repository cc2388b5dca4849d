using System.Numerics;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Containers;
using SarGpu.Formats.Files;

namespace SarGpu.Formats.Mimo;

/// <summary>S-parameters: a <see cref="TouchstoneFile"/>, or one array that holds S at the fields' frequency.</summary>
internal static class PortsFile
{
    /// <inheritdoc cref="TouchstoneFile.Read"/>
    public static CoupledPorts Read(string path, int sources, double? frequencyHz, ICollection<Warning> warnings) => ComplexArray.ReadEither(
        path, (input, file) => FromArray(input, file, sources), () => TouchstoneFile.Read(path, sources, frequencyHz, warnings));

    private static CoupledPorts FromArray(OpenFile input, ArrayFile file, int sources)
    {
        Complex[,] s = ComplexArray.Square(input, file, ["S", "s_parameters"], ReadLimits.Sources);
        if (s.GetLength(0) != sources)
        {
            throw input.Error($"it has {s.GetLength(0)} ports, but the inputs hold {sources} sources. Give one row and one column for each source.");
        }

        return s.Cast<Complex>().All(entry => entry.Magnitude <= TouchstoneHeader.MostMagnitude)
            ? new CoupledPorts(input.Path, s)
            : throw input.Error("its entries are far too large for S-parameters. Give S as complex ratios, and not Z, Y or decibels.");
    }
}
