using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Averaging.Sweeping;

/// <summary>Where the tissue is, how heavy it is, and its range of densities.</summary>
internal readonly record struct BodyExtent(Box Tissue, double MassKg, float MinDensityKgM3, float MaxDensityKgM3)
{
    public static BodyExtent Empty => new(default, 0, float.PositiveInfinity, 0);

    public BodyExtent Union(BodyExtent other) => new(
        Tissue.Union(other.Tissue), MassKg + other.MassKg, Math.Min(MinDensityKgM3, other.MinDensityKgM3), Math.Max(MaxDensityKgM3, other.MaxDensityKgM3));
}

/// <summary>The passes before the sweep, which fix its window and its scales.</summary>
internal static class Survey
{
    /// <param name="readers">The scene.</param>
    /// <param name="box">The cells to look at.</param>
    /// <param name="digest">If given, takes in a hash of the densities.</param>
    public static BodyExtent Body(SceneReaders readers, Box box, IncrementalHash? digest)
    {
        var planes = new BodyExtent[box.Nx];
        var hashes = new byte[box.Nx][];
        float[] widthsM = RowWidthsM(readers.Grid, box);
        readers.Loop.For(box.Nx, (worker, plane) =>
        {
            using IncrementalHash? hash = digest is null ? null : IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
            planes[plane] = BodyExtent.Empty;
            foreach (Box rows in readers.Chunks(box, box.X0 + plane))
            {
                ReadOnlySpan<float> density = readers[worker].ReadDensity(rows);
                planes[plane] = planes[plane].Union(ExtentOf(readers.Grid, rows, widthsM, density));
                hash?.AppendData(MemoryMarshal.AsBytes(density));
            }

            hashes[plane] = hash?.GetHashAndReset() ?? [];
        });

        BodyExtent body = BodyExtent.Empty;
        for (int plane = 0; plane < planes.Length; plane++)
        {
            body = body.Union(planes[plane]);
            digest?.AppendData(hashes[plane]);
        }

        return body;
    }

    /// <summary>Σ SAR ρ V over the box, estimated from every <paramref name="stride"/>th plane; and each box read is shown to <paramref name="seen"/>.</summary>
    public static double Power(SceneReaders readers, Box box, int stride, Action<SceneChunk, Box>? seen = null)
    {
        var planes = new double[(box.Nx + stride - 1) / stride];
        float[] widthsM = RowWidthsM(readers.Grid, box);
        readers.Loop.For(planes.Length, (worker, plane) =>
        {
            foreach (Box rows in readers.Chunks(box, Math.Min(box.X0 + (plane * stride) + (stride / 2), box.X1 - 1)))
            {
                SceneChunk chunk = readers[worker];
                chunk.ReadLocalSar(rows);
                planes[plane] += PowerOf(readers.Grid, rows, widthsM, chunk.Density, chunk.Sar);
                seen?.Invoke(chunk, rows);
            }
        });

        double total = 0;
        foreach (double plane in planes)
        {
            total += plane * stride;
        }

        return total;
    }

    /// <summary>The same estimate, and the hottest cell seen.</summary>
    public static (double Power, (int I, int J, int K) Hottest) SamplePower(SceneReaders readers, Box box, int stride)
    {
        var gate = new Lock();
        (float most, (int, int, int) hottest) = (-1, default);
        double power = Power(readers, box, stride, (chunk, rows) =>
        {
            ReadOnlySpan<float> sar = chunk.Sar.AsSpan(0, (int)rows.CellCount);
            float max = Floats.Max(sar);
            int at = Math.Max(MemoryMarshal.Cast<float, int>(sar).IndexOf(BitConverter.SingleToInt32Bits(max)), 0);
            lock (gate)
            {
                (most, hottest) = max > most ? (max, (rows.X0, rows.Y0 + (at / rows.Nz), rows.Z0 + (at % rows.Nz))) : (most, hottest);
            }
        });
        return (power, hottest);
    }

    private static float[] RowWidthsM(Grid grid, Box box)
    {
        var widthsM = new float[box.Nz];
        for (int k = 0; k < box.Nz; k++)
        {
            widthsM[k] = (float)grid.Z.WidthM(box.Z0 + k);
        }

        return widthsM;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static BodyExtent ExtentOf(Grid grid, Box rows, ReadOnlySpan<float> widthsM, ReadOnlySpan<float> density)
    {
        Box tissue = default;
        double massKg = 0;
        Vector<float> none = new(float.PositiveInfinity), least = none, most = Vector<float>.Zero;
        Span<float> tail = stackalloc float[Vector<float>.Count];
        for (int j = rows.Y0; j < rows.Y1; j++)
        {
            ReadOnlySpan<float> row = density.Slice((j - rows.Y0) * rows.Nz, rows.Nz);
            ReadOnlySpan<int> bits = MemoryMarshal.Cast<float, int>(row);
            int first = bits.IndexOfAnyExcept(0), end = first < 0 ? 0 : bits.LastIndexOfAnyExcept(0) + 1;
            if (first < 0)
            {
                continue;
            }

            Vector<float> sum = Vector<float>.Zero;
            for (int k = first; k < end; k += Vector<float>.Count)
            {
                Vector<float> value = Load(row[k..], tail);
                least = Vector.MinNative(least, Vector.ConditionalSelect(Vector.GreaterThan(value, Vector<float>.Zero), value, none));
                most = Vector.MaxNative(most, value);
                sum += value * Load(widthsM[k..], tail);
            }

            massKg += Vector.Sum(sum) * grid.X.WidthM(rows.X0) * grid.Y.WidthM(j);
            tissue = tissue.Union(new Box(rows.X0, rows.X1, j, j + 1, rows.Z0 + first, rows.Z0 + end));
        }

        (float min, float max) = (least[0], most[0]);
        for (int lane = 1; lane < Vector<float>.Count; lane++)
        {
            (min, max) = (Math.Min(min, least[lane]), Math.Max(max, most[lane]));
        }

        return max > 0 ? new BodyExtent(tissue, massKg, min, max) : BodyExtent.Empty;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double PowerOf(Grid grid, Box rows, ReadOnlySpan<float> widthsM, ReadOnlySpan<float> density, ReadOnlySpan<float> sar)
    {
        double power = 0;
        Span<float> tail = stackalloc float[Vector<float>.Count];
        for (int j = rows.Y0, at = 0; j < rows.Y1; j++, at += rows.Nz)
        {
            Vector<double> sum = Vector<double>.Zero;
            for (int k = 0; k < rows.Nz; k += Vector<float>.Count)
            {
                Vector.Widen(Load(density[(at + k)..], tail) * Load(widthsM[k..], tail), out Vector<double> lowMass, out Vector<double> highMass);
                Vector.Widen(Load(sar[(at + k)..], tail), out Vector<double> lowSar, out Vector<double> highSar);
                sum += (lowMass * lowSar) + (highMass * highSar);
            }

            power += Vector.Sum(sum) * grid.X.WidthM(rows.X0) * grid.Y.WidthM(j);
        }

        return power;
    }

    // The first values of a span, with zeros beyond its end.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Load(ReadOnlySpan<float> values, Span<float> scratch)
    {
        if (values.Length >= Vector<float>.Count)
        {
            return new Vector<float>(values);
        }

        scratch.Clear();
        values.CopyTo(scratch);
        return new Vector<float>(scratch);
    }
}
