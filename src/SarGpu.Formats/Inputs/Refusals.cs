namespace SarGpu.Formats.Inputs;

/// <summary>The messages for exports of the wrong thing, which are the same in every format.</summary>
internal static class Refusals
{
    public static InputException MagneticField(VolumeInput input, string name) =>
        input.Error($"'{name}' is a magnetic field, and SAR needs the electric one. Export E, or the local SAR.");

    public static InputException TimeDomain(VolumeInput input) =>
        input.Error("this is a time-domain dump, and SAR needs the phasor at one frequency. Export a frequency-domain field.");

    public static InputException NoImaginaryPart(VolumeInput input, string name) =>
        input.Error($"'{name}' has no imaginary part: it is a snapshot at one phase, or a magnitude. Export the complex field.");

    public static InputException AlreadyAveraged(VolumeInput input, string evidence) =>
        input.Error(
            $"its SAR is already averaged over a mass ({evidence}), and averaging it again would lower the peak. Export the local (point) SAR.");

    public static InputException OtherQuantity(VolumeInput input, string name) =>
        input.Error($"it holds '{name}', from which SAR cannot be computed. Export the complex E field, or the local SAR.");
}
