using SarGpu.Compute.Model;

namespace SarGpu.Compute.Mimo.Matrices;

/// <summary>Each cell's matrix of absorbed power per volume, which is 0 in background. One thread uses an instance at a time.</summary>
internal interface ICellMatrices : IDisposable
{
    Grid Grid { get; }

    /// <summary>
    /// If so, a cell comes as 6N floats, by axis, then real or imaginary part, then source, and its matrix is Σ_axes conj(e_k) e_l.
    /// Otherwise it comes as the N² floats of its packed matrix.
    /// </summary>
    bool AreFields { get; }

    int FloatsPerCell { get; }

    /// <summary>For each packed number, 0 where its two sources are on different frequencies and cannot interfere, else 1.</summary>
    float[] Mask { get; }

    /// <summary>Fills in the box's cells, one after another.</summary>
    void Read(Box box, Span<float> values);
}
