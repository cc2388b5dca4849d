using SarGpu.Compute.Model;

namespace SarGpu.Tests.Averaging;

/// <summary>Counts what is read of an array, and fails a job that reads it too often.</summary>
internal sealed class CountedArray(ICellArray array, int mostReads = int.MaxValue) : ICellArray
{
    private int reads;
    private long cellsRead;

    public int FloatsPerCell => array.FloatsPerCell;

    public long CellsRead => cellsRead;

    public void Read(Box box, Span<float> values)
    {
        Assert.InRange(Interlocked.Increment(ref reads), 1, mostReads);
        Interlocked.Add(ref cellsRead, box.CellCount);
        array.Read(box, values);
    }
}
