namespace SarGpu.Compute.Model;

/// <summary>A rectilinear grid. Cells are numbered in C order, z fastest, with 64 bits.</summary>
internal sealed record Grid(Axis X, Axis Y, Axis Z)
{
    public long CellCount => (long)X.Count * Y.Count * Z.Count;

    public Box Bounds => new(0, X.Count, 0, Y.Count, 0, Z.Count);

    public Axis this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;

    public long IndexOf(int i, int j, int k) => ((((long)i * Y.Count) + j) * Z.Count) + k;

    public (int I, int J, int K) CellOf(long index) =>
        ((int)(index / Z.Count / Y.Count), (int)(index / Z.Count % Y.Count), (int)(index % Z.Count));

    public double VolumeM3(int i, int j, int k) => X.WidthM(i) * Y.WidthM(j) * Z.WidthM(k);

    /// <summary>The cells that touch a box of another grid, or the nearest if none does, with a margin of cells.</summary>
    public Box Around(Grid other, Box box, int margin)
    {
        int At(int axis, int edge) => Math.Clamp(this[axis].CellAt(other[axis].EdgesM[edge]), 0, this[axis].Count - 1);
        return Bounds.Intersect(new Box(
            At(0, box.X0) - margin, At(0, box.X1) + 1 + margin,
            At(1, box.Y0) - margin, At(1, box.Y1) + 1 + margin,
            At(2, box.Z0) - margin, At(2, box.Z1) + 1 + margin));
    }

    public bool Matches(Grid other) => X.Matches(other.X) && Y.Matches(other.Y) && Z.Matches(other.Z);
}
