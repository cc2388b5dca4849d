namespace SarGpu.Compute.Volumes;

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

    public bool Matches(Grid other) => X.Matches(other.X) && Y.Matches(other.Y) && Z.Matches(other.Z);
}
