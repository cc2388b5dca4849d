using System.Runtime.CompilerServices;
using SarGpu.Kernels.Lanes;

namespace SarGpu.Kernels.Resampling;

/// <summary>One real part of a field within a cell: Value + Slope ξ + Bend ξ², for ξ from −½ to ½.</summary>
internal struct Parabola<T>
    where T : struct, ILanes<T>
{
    public T Value, Slope, Bend;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly T At(T place) => Value + (place * (Slope + (place * Bend)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Parabola<T> Scaled(in ParabolaScales<T> scales) =>
        new() { Value = scales.OfValue * Value, Slope = scales.OfShape * Slope, Bend = scales.OfShape * Bend };
}

/// <summary>The factors, common to a source's parts, that limit its parabolas and give them the cell's power.</summary>
internal struct ParabolaScales<T>
    where T : struct, ILanes<T>
{
    public T OfValue, OfShape;
}

/// <summary>A source's samples around a cell along one axis, and that cell's column of the axis' table.</summary>
internal interface ISamples<T>
    where T : struct, ILanes<T>
{
    /// <summary>6 for a field, 1 for the root of local SAR.</summary>
    int Parts { get; }

    /// <summary>From -2 to 2 cells away. A sample outside the cell's run may hold anything.</summary>
    T Sample(int part, int cells);

    T Table(int row);

    /// <summary>Is shown each unscaled parabola, for a caller with room to keep it.</summary>
    void Keep(int part, in Parabola<T> parabola);
}

/// <summary>What one side's two samples, less the cell's own, add to the slope and the bend.</summary>
internal struct SideWeights<T>
    where T : struct, ILanes<T>
{
    public T Run, NearSlope, FarSlope, NearBend, FarBend;
}

/// <summary>
/// Reconstructs a source within a cell from the samples of its run, so that the mean of |E|² over the cell's children
/// is that of its sample. Each source is treated by itself, which keeps local SAR a Hermitian form in the drive.
/// </summary>
internal static class Parabolas
{
    /// <summary>
    /// How far |E|² may exceed the samples' range. A field needs some room, since a parabola bulges where the phase turns.
    /// </summary>
    public const float FieldRoom = 0.04f, SarRoom = 0.001f;

    /// <summary>The most that |E|² is taken to grow over a cell beyond a run's end; less for a run of only two.</summary>
    public const float MostGrowth = 4, MostUnconfirmedGrowth = 1.25f;

    /// <summary>At this |slope/value|², a run's end is sampled too coarsely for any growth; below half of it, for all.</summary>
    public const float RoughSlope = 1.2f;

    /// <summary>A power this small, thirty decades below the scene's unit, counts as none.</summary>
    private const float Tiny = 1e-34f;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Weights<T, TSamples>(ref TSamples samples, T runCode, out SideWeights<T> low, out SideWeights<T> high)
        where T : struct, ILanes<T>
        where TSamples : struct, ISamples<T>
    {
        MaterialRuns.Decode(runCode, out T lowRun, out T highRun);
        low = Side(ref samples, RefineRows.LowSide, lowRun, highRun);
        high = Side(ref samples, RefineRows.HighSide, highRun, lowRun);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Parabola<T> Through<T>(in Five<T> samples, in SideWeights<T> low, in SideWeights<T> high)
        where T : struct, ILanes<T>
    {
        T own = samples.Own;
        T a = samples.FarLow - own, b = samples.Low - own, c = samples.High - own, d = samples.FarHigh - own;
        return new Parabola<T>
        {
            Value = own,
            Slope = (low.FarSlope * a) + (low.NearSlope * b) + ((high.NearSlope * c) + (high.FarSlope * d)),
            Bend = (low.FarBend * a) + (low.NearBend * b) + ((high.NearBend * c) + (high.FarBend * d)),
        };
    }

    /// <summary>One part's samples, with the cell's own in place of those outside its run.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Five<T> OfRun<T, TSamples>(ref TSamples samples, int part, T lowRun, T highRun)
        where T : struct, ILanes<T>
        where TSamples : struct, ISamples<T>
    {
        T own = samples.Sample(part, 0);
        return new Five<T>
        {
            FarLow = T.IfPositive(lowRun - T.Of(1), samples.Sample(part, -2), own),
            Low = T.IfPositive(lowRun, samples.Sample(part, -1), own),
            Own = own,
            High = T.IfPositive(highRun, samples.Sample(part, 1), own),
            FarHigh = T.IfPositive(highRun - T.Of(1), samples.Sample(part, 2), own),
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ParabolaScales<T> Fit<T, TSamples>(ref TSamples samples, in SideWeights<T> low, in SideWeights<T> high)
        where T : struct, ILanes<T>
        where TSamples : struct, ISamples<T>
    {
        // Sums over the parts of the products of value (v), slope (s) and bend (b), and the neighbours' powers.
        T vv = T.Of(0), vs = vv, vb = vv, ss = vv, sb = vv, bb = vv, lowPower = vv, highPower = vv;
        for (int part = 0; part < samples.Parts; part++)
        {
            Five<T> run = OfRun(ref samples, part, low.Run, high.Run);
            Parabola<T> parabola = Through(run, low, high);
            samples.Keep(part, parabola);
            lowPower += run.Low * run.Low;
            highPower += run.High * run.High;
            vv += parabola.Value * parabola.Value;
            vs += parabola.Value * parabola.Slope;
            vb += parabola.Value * parabola.Bend;
            ss += parabola.Slope * parabola.Slope;
            sb += parabola.Slope * parabola.Bend;
            bb += parabola.Bend * parabola.Bend;
        }

        // With the shape scaled by θ, the children's mean power is vv + θ meanLinear + θ² meanSquare.
        T one = T.Of(1), second = samples.Table(RefineRows.SecondMoment);
        T meanLinear = T.Of(2) * second * vb, meanSquare = (second * ss) + (samples.Table(RefineRows.FourthMoment) * bb);
        T meanGain = meanLinear + meanSquare, perMean = one / (vv + meanGain + T.Of(Tiny));

        // How far the power at the faces or the centre would lie above the sample's, and how far it may.
        T even = (T.Of(0.5f) * vb) + (T.Of(0.25f) * ss) + (T.Of(0.0625f) * bb), odd = vs + (T.Of(0.25f) * sb);
        odd = T.Max(odd, T.Of(0) - odd);
        T rise = (T.Max(even + odd, T.Of(0)) - meanGain) * perMean;
        T perOwn = one / (vv + T.Of(Tiny)), room = T.Of(samples.Parts == 1 ? SarRoom : FieldRoom);
        T mostRise = Allowance(T.Max(lowPower, highPower) * perOwn, room), shorter = T.Min(low.Run, high.Run);
        if (T.AnyPositive(T.IfPositive(shorter, T.Of(0), rise - mostRise)))
        {
            T inner = T.IfPositive(low.Run, lowPower, highPower);
            T trust = T.Min(T.Max(T.Of(2) - (T.Of(2 / RoughSlope) * ss * perOwn), T.Of(0)), one);
            T atEnd = (trust * Allowance(GrowthAtEnd(ref samples, low.Run, high.Run, vv, inner), T.Of(0))) + room;
            mostRise = T.IfPositive(shorter, mostRise, T.Max(mostRise, atEnd));
        }

        T share = T.IfPositive(rise - mostRise, mostRise / rise, one);
        if (samples.Parts == 1)
        {
            // Local SAR has no null to pass through, so within a run it keeps above its neighbours too.
            T fall = (meanGain - T.Min(even - odd, T.Of(0))) * perMean;
            T mostFall = T.Max(one - (T.Min(lowPower, highPower) * perOwn), T.Of(0)) + room;
            share = T.IfPositive(T.IfPositive(shorter, fall - mostFall, T.Of(0)), T.Min(share, mostFall / fall), share);
        }

        T scale = T.Sqrt(vv / (vv + (share * (meanLinear + (share * meanSquare))) + T.Of(Tiny)));
        return new ParabolaScales<T> { OfValue = scale, OfShape = scale * share };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Allowance<T>(T ratio, T room)
        where T : struct, ILanes<T> => T.Max(ratio - T.Of(1), T.Of(0)) + room;

    // At a run's end, the power may go on growing for half a cell as it did over the last, if the one before agrees.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T GrowthAtEnd<T, TSamples>(ref TSamples samples, T lowRun, T highRun, T own, T inner)
        where T : struct, ILanes<T>
        where TSamples : struct, ISamples<T>
    {
        T innermost = T.Of(Tiny);
        for (int part = 0; part < samples.Parts; part++)
        {
            T value = T.IfPositive(lowRun, samples.Sample(part, -2), samples.Sample(part, 2));
            innermost += value * value;
        }

        T before = T.Min(inner / innermost, T.Of(MostGrowth));
        T most = T.IfPositive(T.Max(lowRun, highRun) - T.Of(1), T.Min(before * before, T.Of(MostGrowth)), T.Of(MostUnconfirmedGrowth));
        return T.Sqrt(T.Min(own / (inner + T.Of(Tiny)), most));
    }

    // Five samples where the run has them; else three around the cell, three or two at a run's end, or the one.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static SideWeights<T> Side<T, TSamples>(ref TSamples samples, int rows, T run, T otherRun)
        where T : struct, ILanes<T>
        where TSamples : struct, ISamples<T>
    {
        T zero = T.Of(0), around = T.Min(run, otherRun), five = around - T.Of(1), three = run - T.Of(1);
        T aroundSlope = T.IfPositive(five, samples.Table(rows + RefineRows.FiveNear), samples.Table(rows + RefineRows.Around));
        T aroundBend = T.IfPositive(five, samples.Table(rows + RefineRows.FiveNear + 1), samples.Table(rows + RefineRows.Around + 1));
        T endSlope = T.IfPositive(three, samples.Table(rows + RefineRows.EndNear), samples.Table(rows + RefineRows.Line));
        T endBend = T.IfPositive(three, samples.Table(rows + RefineRows.EndNear + 1), zero);
        T farSlope = T.IfPositive(five, samples.Table(rows + RefineRows.FiveFar), zero);
        T farBend = T.IfPositive(five, samples.Table(rows + RefineRows.FiveFar + 1), zero);
        return new SideWeights<T>
        {
            Run = run,
            NearSlope = T.IfPositive(around, aroundSlope, endSlope),
            NearBend = T.IfPositive(around, aroundBend, endBend),
            FarSlope = T.IfPositive(around, farSlope, samples.Table(rows + RefineRows.EndFar)),
            FarBend = T.IfPositive(around, farBend, samples.Table(rows + RefineRows.EndFar + 1)),
        };
    }
}
