namespace SarGpu.Compute.Mimo.Fitting;

/// <summary>The drive settings at which scalar SAR determines the matrices.</summary>
internal static class MeasurementPlan
{
    /// <summary>The settings are named s01, s02 and so on, so that files named after them sort in their order.</summary>
    /// <param name="powerW">Each antenna's power when it is on.</param>
    /// <param name="phasesOnly">Whether every antenna stays on.</param>
    /// <param name="extra">How many settings to add beyond the unknowns.</param>
    public static Excitation[] For(double[] powerW, bool phasesOnly, int extra)
    {
        (double[] PowerW, double[] PhaseDeg)[] settings = [.. phasesOnly ? WithPhasesOnly(powerW) : WithFreePowers(powerW), .. Mixed(powerW, extra)];
        int digits = Math.Max(2, $"{settings.Length}".Length);
        return [.. settings.Select((setting, row) => new Excitation("s" + $"{row + 1}".PadLeft(digits, '0'), setting.PowerW, setting.PhaseDeg))];
    }

    /// <summary>N² settings: each antenna alone, then each pair in phase and in quadrature.</summary>
    private static IEnumerable<(double[], double[])> WithFreePowers(double[] powerW)
    {
        (double[], double[]) Only(int k, int l, double phaseDeg) =>
            ([.. powerW.Select((power, m) => m == k || m == l ? power : 0)], [.. powerW.Select((_, m) => m == l ? phaseDeg : 0)]);

        return [.. powerW.Select((_, k) => Only(k, k, 0)),
            .. Pairs(0, powerW.Length).SelectMany(pair => new[] { Only(pair.K, pair.L, 0), Only(pair.K, pair.L, 90) })];
    }

    /// <summary>N(N−1)+1 settings: all in phase, each antenna but the first turned by ±120°, then each pair of those turned apart.</summary>
    private static IEnumerable<(double[], double[])> WithPhasesOnly(double[] powerW)
    {
        (double[], double[]) Turned(int k, int l, double phaseDeg) => (powerW, [.. powerW.Select((_, m) => m == k ? phaseDeg : m == l ? -phaseDeg : 0)]);

        IEnumerable<(int K, int L)> turned = Enumerable.Range(1, powerW.Length - 1).Select(k => (k, -1)).Concat(Pairs(1, powerW.Length));
        return [Turned(-1, -1, 0), .. turned.SelectMany(pair => new[] { Turned(pair.K, pair.L, 120), Turned(pair.K, pair.L, -120) })];
    }

    /// <summary>Every antenna on, with seeded phases in steps of 15°.</summary>
    private static (double[], double[])[] Mixed(double[] powerW, int count)
    {
        var random = new Random(powerW.Length);
        return [.. Enumerable.Range(0, count).Select(_ => (powerW, powerW.Select((_, k) => k == 0 ? 0.0 : 15 * random.Next(-11, 13)).ToArray()))];
    }

    private static IEnumerable<(int K, int L)> Pairs(int first, int end) =>
        from k in Enumerable.Range(first, end - first) from l in Enumerable.Range(k + 1, end - k - 1) select (k, l);
}
