namespace SarGpu.Compute.Model;

/// <summary>One quantity over a grid, read a box at a time, so that it need never be in memory whole.</summary>
internal interface ICellArray
{
    /// <summary>Floats a cell: 1 for a real quantity, 2 for a complex one (real part, then imaginary).</summary>
    int FloatsPerCell { get; }

    /// <summary>The SI value of 1 as read. It differs from 1 for other units, and for doubles beyond the range of a float.</summary>
    double Unit => 1;

    /// <summary>Fills <paramref name="values"/> with the box. Several threads may call it at once. Values are not checked.</summary>
    void Read(Box box, Span<float> values);
}
