using SarGpu.Compute.Model;

namespace SarGpu.Compute.Averaging.Summaries;

/// <summary>Hands the volumes to two sinks.</summary>
internal sealed class BothSinks(IVolumeSink first, IVolumeSink second) : IVolumeSink
{
    public static IVolumeSink? Of(IVolumeSink? first, IVolumeSink? second) => first is null || second is null ? first ?? second : new BothSinks(first, second);

    public void WriteLocal(Box box, ReadOnlySpan<float> densityKgM3, ReadOnlySpan<float> sarWKg)
    {
        first.WriteLocal(box, densityKgM3, sarWKg);
        second.WriteLocal(box, densityKgM3, sarWKg);
    }

    public void WriteAverage(int massIndex, Box box, ReadOnlySpan<float> sarWKg, ReadOnlySpan<byte> status)
    {
        first.WriteAverage(massIndex, box, sarWKg, status);
        second.WriteAverage(massIndex, box, sarWKg, status);
    }
}
