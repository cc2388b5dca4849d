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
            (field, conductivity) = (new float[6 * cells], new float[cells]);
        }

        foreach (int[] band in bands)
        {
            reader.ReadConductivity(band[0], box, conductivity.AsSpan(0, cells));
            TakeRoots(conductivity.AsSpan(0, cells));
            foreach (int source in band)
            {
                reader.ReadSource(source, box, field.AsSpan(0, 6 * cells));
                Interleave(source, cells, values[..(cells * FloatsPerCell)]);
            }
        }
    }

    public void Dispose() => reader.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void TakeRoots(Span<float> values)
    {
        foreach (ref float value in values)
        {
            value = MathF.Sqrt(value);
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
