namespace SarGpu.Compute.Model;

/// <summary>Cuts a box into pieces of about equal size that follow each other in its layout: runs of whole rows, or of whole planes.</summary>
internal struct BoxChunks
{
    private readonly Box box;
    private readonly int planes, rows;

    /// <param name="box">What to cut.</param>
    /// <param name="maxCells">The most cells in a piece, unless one row has more.</param>
    /// <param name="wholePlanes">Whether a piece may hold several planes.</param>
    public BoxChunks(Box box, int maxCells, bool wholePlanes = true)
    {
        this.box = box;
        if (!box.IsEmpty)
        {
            rows = EvenShare(box.Ny, maxCells / box.Nz);
            planes = wholePlanes && rows == box.Ny ? EvenShare(box.Nx, maxCells / box.Nz / box.Ny) : 1;
        }

        Current = box with { X0 = box.X0 - planes, X1 = box.X0 };
    }

    public Box Current { get; private set; }

    public readonly BoxChunks GetEnumerator() => this;

    public bool MoveNext()
    {
        (int i, int j) = Current.Y1 < box.Y1 ? (Current.X0, Current.Y1) : (Current.X1, box.Y0);
        Current = box with { X0 = i, X1 = Math.Min(i + planes, box.X1), Y0 = j, Y1 = Math.Min(j + rows, box.Y1) };
        return !Current.IsEmpty;
    }

    private static int EvenShare(int count, int most)
    {
        int pieces = ((count - 1) / Math.Max(most, 1)) + 1;
        return ((count - 1) / pieces) + 1;
    }
}
