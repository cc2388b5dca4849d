using System.Numerics;
using System.Runtime.CompilerServices;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Mimo.Matrices;

/// <summary>Each source's field times √(σP), so that Σ_axes conj(e_k) e_l is the cell's matrix.</summary>
/// <param name="scene">The sources, on the grid of the results.</param>
/// <param name="reader">That scene's reader, which this disposes.</param>
/// <param name="powerW">P for each source.</param>
/// <param name="bands">The sources on each frequency.</param>
internal sealed class FieldCells(Scene scene, ISceneReader reader, double[] powerW, int[][] bands) : ICellMatrices
{
    // So many sources are laid side by side in one pass, a vector's worth at a time.
    private const int Together = 4;

    private float[] field = [], conductivity = [];

    public Grid Grid => scene.Grid;

    public bool AreFields => true;

    public int FloatsPerCell => 6 * powerW.Length;

    public float[] Mask { get; } =
    [
        .. from k in Enumerable.Range(0, powerW.Length)
           from l in Enumerable.Range(0, powerW.Length)
           select bands.Any(band => band.Contains(k) && band.Contains(l)) ? 1f : 0f,
    ];

    public ISceneReader Reader => reader;

    public int[][] Bands => bands;

    public float Amplitude(int source) => (float)Math.Sqrt(powerW[source]);

    public void Read(Box box, Span<float> values)
    {
        int cells = (int)box.CellCount;
        if (conductivity.Length < cells)
        {
            (field, conductivity) = (new float[Together * 6 * cells], new float[cells]);
        }

        foreach (int[] band in bands)
        {
            reader.ReadConductivity(band[0], box, conductivity.AsSpan(0, cells));
            TakeRoots(conductivity.AsSpan(0, cells));
            for (int first = 0, count; first < band.Length; first += count)
            {
                count = first + Together <= band.Length && AreInTurn(band.AsSpan(first, Together)) ? Together : 1;
                for (int n = 0; n < count; n++)
                {
                    reader.ReadSource(band[first + n], box, field.AsSpan(n * 6 * cells, 6 * cells));
                }

                if (count == Together)
                {
                    InterleaveTogether(band[first], cells, values[..(cells * FloatsPerCell)]);
                }
                else
                {
                    Interleave(band[first], cells, values[..(cells * FloatsPerCell)]);
                }
            }
        }
    }

    public void Dispose() => reader.Dispose();

    private static bool AreInTurn(ReadOnlySpan<int> sources) => sources is [var a, var b, var c, var d] && (b, c, d) == (a + 1, a + 2, a + 3);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void TakeRoots(Span<float> values)
    {
        foreach (ref float value in values)
        {
            value = MathF.Sqrt(value);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void InterleaveTogether(int firstSource, nint cells, Span<float> values)
    {
        (nint n, nint apart) = (powerW.Length, 6 * cells);
        var amplitudes = new Vector4(Amplitude(firstSource), Amplitude(firstSource + 1), Amplitude(firstSource + 2), Amplitude(firstSource + 3));
        fixed (float* planes = field, roots = conductivity, first = values)
        {
            float* to = first + firstSource;
            for (nint cell = 0; cell < cells; cell++)
            {
                Vector4 weights = amplitudes * roots[cell];
                for (float* from = planes + cell; from < planes + apart; from += cells, to += n)
                {
                    (weights * new Vector4(from[0], from[apart], from[2 * apart], from[3 * apart])).Store(to);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void Interleave(int source, nint cells, Span<float> values)
    {
        (nint n, float amplitude) = (powerW.Length, Amplitude(source));
        fixed (float* planes = field, roots = conductivity, first = values)
        {
            float* from = planes, to = first + source;
            for (nint cell = 0; cell < cells; cell++, from++, to += 6 * n)
            {
                float weight = amplitude * roots[cell];
                (to[0], to[n], to[2 * n]) = (weight * from[0], weight * from[cells], weight * from[2 * cells]);
                (to[3 * n], to[4 * n], to[5 * n]) = (weight * from[3 * cells], weight * from[4 * cells], weight * from[5 * cells]);
            }
        }
    }
}
