using System.Numerics;
using System.Runtime.CompilerServices;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Model;

namespace SarGpu.Compute.Backends.Cpu.Matrices;

/// <summary>
/// A few planes of cells, which each slice reads in turn. Matrices lie cell after cell. Fields lie in panels of one vector of sources:
/// by panel, then cell, then the six parts of a field.
/// </summary>
internal sealed unsafe class CellSlab
{
    private readonly ICellMatrices cells;
    private readonly Box part;
    private readonly int sources, planeCells;
    private readonly nint panelFloats;
    private readonly float* values, plane;

    /// <param name="cells">What is read.</param>
    /// <param name="part">The box whose planes are read.</param>
    /// <param name="planes">The most that it holds.</param>
    /// <param name="arena">Its memory.</param>
    public CellSlab(ICellMatrices cells, Box part, int planes, Arena arena)
    {
        (this.cells, this.part) = (cells, part);
        (sources, planeCells) = (cells.FloatsPerCell / 6, part.Ny * part.Nz);
        panelFloats = (nint)planes * planeCells * 6 * MatrixSlice.Width;
        values = arena.Take<float>((long)planes * planeCells * FloatsPerCell(cells));
        plane = arena.Take<float>(cells.AreFields ? planeCells * cells.FloatsPerCell : 0);
    }

    public bool HoldsFields => cells.AreFields;

    /// <summary>Floats from one cell to the next.</summary>
    public int CellStep => cells.AreFields ? 6 * MatrixSlice.Width : cells.FloatsPerCell;

    public static int FloatsPerCell(ICellMatrices cells) =>
        cells.AreFields ? 6 * MatrixSlice.Width * ((((cells.FloatsPerCell / 6) - 1) / MatrixSlice.Width) + 1) : cells.FloatsPerCell;

    /// <summary>Replaces one of its planes with a box of one plane, counted within the part.</summary>
    public void Read(int held, Box box)
    {
        if (box.IsEmpty)
        {
            return;
        }

        var inGrid = new Box(part.X0 + box.X0, part.X0 + box.X1, part.Y0 + box.Y0, part.Y0 + box.Y1, part.Z0 + box.Z0, part.Z0 + box.Z1);
        cells.Read(inGrid, new Span<float>(HoldsFields ? plane : Panel(0, held), (int)box.CellCount * cells.FloatsPerCell));
        if (HoldsFields)
        {
            Deal(Panel(0, held), (nint)box.CellCount);
        }
    }

    /// <summary>In the first cell of one of its planes, the fields of a slice's rows, or else the slice's first number.</summary>
    public float* Rows(in MatrixSlice slice, int held) => HoldsFields ? Panel(slice.First / sources, held) : Panel(0, held) + slice.First;

    /// <summary>In the same cell, the fields of a slice's columns.</summary>
    public float* Columns(in MatrixSlice slice, int held) => HoldsFields ? Panel(slice.First % sources, held) : null;

    private float* Panel(int source, int held) => values + (source / MatrixSlice.Width * panelFloats) + ((nint)held * planeCells * CellStep);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Deal(float* to, nint count)
    {
        nint n = sources, width = MatrixSlice.Width;
        for (nint first = 0; first < n; first += width, to += panelFloats)
        {
            Vector<float> isSource = Vector.LessThan(Vector<int>.Indices, new Vector<int>((int)(n - first))).As<int, float>();
            for (nint at = 0, end = 6 * count; at < end; at++)
            {
                (Vector.Load(plane + (at * n) + first) & isSource).Store(to + (at * width));
            }
        }
    }
}
