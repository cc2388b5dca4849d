using System.Runtime.CompilerServices;
using SarGpu.Compute.LocalSar;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;

namespace SarGpu.Compute.Mimo.Matrices;

/// <summary>The matrices of cells that take the power of others: on a coarser grid, or under a conservative remap.</summary>
internal sealed class CarriedCells : ICellMatrices
{
    private readonly ICellMatrices summed;
    private readonly CarriedPower carried;
    private float[] fields = [];

    /// <param name="scene">A scene that has one before it.</param>
    /// <param name="summed">The matrices on the grid of <see cref="Scene.Summed"/>, which this disposes.</param>
    public CarriedCells(Scene scene, ICellMatrices summed)
    {
        (Grid, this.summed) = (scene.Grid, summed);
        carried = new CarriedPower(scene, FloatsPerCell, summed.AreFields ? ReadProducts : summed.Read);
    }

    public Grid Grid { get; }

    public bool AreFields => false;

    public int FloatsPerCell => Mask.Length;

    public float[] Mask => summed.Mask;

    public void Read(Box box, Span<float> values) => carried.Read(box, values);

    public void Dispose() => summed.Dispose();

    // Row k of a packed matrix is Σ_axes Re e_k (Re e + Im e) + Im e_k (Im e − Re e).
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadProducts(Box box, Span<float> values)
    {
        int n = summed.FloatsPerCell / 6, count = (int)box.CellCount * summed.FloatsPerCell;
        fields = fields.Length < count ? new float[count] : fields;
        summed.Read(box, fields.AsSpan(0, count));
        values.Clear();
        Span<float> sum = new float[n], difference = new float[n];
        for (int at = 0; at < count; at += 2 * n)
        {
            ReadOnlySpan<float> re = fields.AsSpan(at, n), im = fields.AsSpan(at + n, n);
            for (int l = 0; l < n; l++)
            {
                sum[l] = re[l] + im[l];
                difference[l] = im[l] - re[l];
            }

            Span<float> matrix = values.Slice(at / (6 * n) * n * n, n * n);
            for (int k = 0; k < n; k++)
            {
                CarriedPower.Add(re[k], sum, matrix.Slice(k * n, n));
                CarriedPower.Add(im[k], difference, matrix.Slice(k * n, n));
            }
        }
    }
}
