using SarGpu.Compute.Scans;

namespace SarGpu.Compute.Multiband;

/// <summary>The doubts about one band on one channel, with all of its antennas.</summary>
internal sealed class BandReview
{
    /// <param name="band">With its peak over the mass that is judged.</param>
    /// <param name="name">What messages call it.</param>
    /// <param name="massKg">That mass.</param>
    public BandReview(BandResult band, string name, double massKg)
    {
        BandTest test = band.Test;
        MeasurementReview[] reviews = [.. test.AtTheirPowers().Select((measurement, n) =>
            new MeasurementReview(measurement, n == 0 ? name : $"{name}, antenna {n}", test.Band.Liquid, massKg))];
        Doubts = [.. reviews.SelectMany(review => review.Doubts)];
        IsUnplaced = reviews.Any(review => review.IsUnplaced);
        IsNoise = test.Measurements.Any(measurement => measurement.Scans.Any()) && reviews.All(review =>
            review.Worst.Scans.All(scan => scan.IsNoise) && !(review.Worst.StatedWKg(massKg) > Scan.WeakWKg));

        // What lies beyond a zoom scan's side is known from an area or volume scan, if there is one.
        bool isWidest = !IsNoise && (band.Peak?.Source != PeakSource.Zoom || band.Model is { Area: null, Volume: null });
        EdgeDoubts = band.Peak?.Cube is not { } cube ? []
            : isWidest ? [.. cube.Doubts(name)]
            : [.. cube.Warnings(name).Select(warning => new Doubt(warning))];
        Worst = band;
        if (Doubts.Count + EdgeDoubts.Count > 0)
        {
            Measurement[] worst = [.. reviews
                .Select(review => EdgeDoubts.Count > 0 ? MeasurementReview.Widened(review.Worst, massKg) : review.Worst)];
            Worst = BandResult.Of(test.WithMeasurements(worst)).Over(massKg);
        }
    }

    /// <summary>From holding its scans and values against each other.</summary>
    public IReadOnlyList<Doubt> Doubts { get; }

    /// <summary>That its own peak lies outside its scan.</summary>
    public IReadOnlyList<Doubt> EdgeDoubts { get; }

    /// <summary>The band with all of those settled for the worse.</summary>
    public BandResult Worst { get; }

    /// <inheritdoc cref="MeasurementReview.IsUnplaced"/>
    public bool IsUnplaced { get; }

    /// <summary>Whether its scans show nothing but noise, and no value says otherwise.</summary>
    public bool IsNoise { get; }

    /// <summary>
    /// The peak of a <see cref="Worst"/> band. That of one source's zoom or volume scan is widened already.
    /// </summary>
    public static double CouldBeWKg(BandResult band) => band.Peak switch
    {
        { Cube: { } cube } when band.Test.Group is not null || !band.HasMeasuredPeak => cube.CouldBeWKg,
        var peak => peak?.SarWKg ?? 0,
    };
}
