using SarGpu.Compute.Model;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>
/// The integer unit of power. It comes from the total where the survey has read the SAR. Elsewhere it comes from
/// a few planes, with room for a hot spot between them, and from the total only if that room is not enough.
/// </summary>
internal sealed class PowerScale
{
    private const int SampledPlanes = 12;

    // Each doubling of the room costs the coldest cells of a volume one bit.
    private const double RoomForPeaks = 4096, RoomForVolumes = 4;

    private readonly SceneReaders readers;
    private bool isExact;

    private PowerScale(SceneReaders readers) => this.readers = readers;

    /// <inheritdoc cref="FixedPoint.PerPower"/>
    public double PerPower { get; private set; }

    /// <summary>Near the hottest cell of the sample, if there was one.</summary>
    public (int I, int J, int K)? Hottest { get; private init; }

    public static PowerScale OfTotal(SceneReaders readers, double power) =>
        new(readers) { PerPower = FixedPoint.ScaleFor(power), isExact = true };

    public static PowerScale OfSample(SceneReaders readers, Box window, bool volumes)
    {
        int stride = 1 + (window.Nx / SampledPlanes);
        (BodyExtent sample, var hottest) = new Survey(readers, withPower: true).Sample(window, stride);
        var scale = new PowerScale(readers)
        {
            PerPower = FixedPoint.ScaleFor(sample.Power * stride * (volumes ? RoomForVolumes : RoomForPeaks)),
            Hottest = volumes ? null : hottest,
        };

        // A sample that saw no power gives no scale.
        if (sample.Power == 0)
        {
            scale.Measure(window);
        }

        return scale;
    }

    /// <summary>Takes the unit from the total in a box. False if it was so taken already, and this cannot help.</summary>
    public bool Measure(Box window)
    {
        double perPower = FixedPoint.ScaleFor(new Survey(readers, withPower: true).Of(window).Power);
        bool helps = !isExact || perPower < PerPower;
        PerPower = perPower;
        isExact = true;
        return helps;
    }
}
