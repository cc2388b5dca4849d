namespace SarGpu.Compute.Model;

/// <summary>A block of cells, half-open on each axis. Its values are laid out in C order, z fastest, without gaps.</summary>
internal readonly record struct Box(int X0, int X1, int Y0, int Y1, int Z0, int Z1)
{
    public int Nx => X1 - X0;

    public int Ny => Y1 - Y0;

    public int Nz => Z1 - Z0;

    public bool IsEmpty => X1 <= X0 || Y1 <= Y0 || Z1 <= Z0;

    public long CellCount => IsEmpty ? 0 : (long)Nx * Ny * Nz;

    /// <summary>Where the grid's cell (i, j, k) lies among this box's values.</summary>
    public long OffsetOf(int i, int j, int k) => ((((long)(i - X0) * Ny) + (j - Y0)) * Nz) + (k - Z0);

    /// <summary>The grid's cell whose value lies at an offset.</summary>
    public (int I, int J, int K) CellOf(int offset) => (X0 + (offset / Nz / Ny), Y0 + (offset / Nz % Ny), Z0 + (offset % Nz));

    public bool Contains(int i, int j, int k) => i >= X0 && i < X1 && j >= Y0 && j < Y1 && k >= Z0 && k < Z1;

    /// <summary>Whether every cell of the other box is in this one.</summary>
    public bool Contains(in Box other) =>
        other.IsEmpty || (other.X0 >= X0 && other.X1 <= X1 && other.Y0 >= Y0 && other.Y1 <= Y1 && other.Z0 >= Z0 && other.Z1 <= Z1);

    public Box Intersect(Box other) => new(
        Math.Max(X0, other.X0), Math.Min(X1, other.X1),
        Math.Max(Y0, other.Y0), Math.Min(Y1, other.Y1),
        Math.Max(Z0, other.Z0), Math.Min(Z1, other.Z1));

    /// <summary>Two parts that follow each other in the layout. The box must have more than one cell.</summary>
    public (Box First, Box Second) Halves() =>
        Nx > 1 ? (this with { X1 = X0 + (Nx / 2) }, this with { X0 = X0 + (Nx / 2) })
        : Ny > 1 ? (this with { Y1 = Y0 + (Ny / 2) }, this with { Y0 = Y0 + (Ny / 2) })
        : (this with { Z1 = Z0 + (Nz / 2) }, this with { Z0 = Z0 + (Nz / 2) });

    /// <summary>The smallest box that holds both.</summary>
    public Box Union(Box other) => IsEmpty ? other : other.IsEmpty ? this : new(
        Math.Min(X0, other.X0), Math.Max(X1, other.X1),
        Math.Min(Y0, other.Y0), Math.Max(Y1, other.Y1),
        Math.Min(Z0, other.Z0), Math.Max(Z1, other.Z1));
}
