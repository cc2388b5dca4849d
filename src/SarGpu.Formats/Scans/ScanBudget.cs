using SarGpu.Compute.Scans;

namespace SarGpu.Formats.Scans;

/// <summary>Refuses scans that a job's memory cannot hold, before they are read. One serves all the scans of a job.</summary>
internal sealed class ScanBudget(long memoryBytes)
{
    /// <summary>The runtime, with its youngest generation of garbage.</summary>
    private const long ProcessBytes = 64L << 20;

    /// <summary>A reading with what is made from it, at the peak of reading and interpolating; and its three components.</summary>
    private const int PointBytes = 160, FieldBytes = 160;

    /// <summary>The fine maps that are alive at once, or not yet collected, for each point of their raster.</summary>
    private const int RasterBytes = 256;

    private long pointsBytes;
    private long mapsBytes;

    public void AddPoints(string path, int count, bool withField)
    {
        pointsBytes += (long)count * (PointBytes + (withField ? FieldBytes : 0));
        Check(path);
    }

    public void AddMaps(Scan scan)
    {
        mapsBytes = Math.Max(mapsBytes, (long)Raster.Over(scan.Region).Count * RasterBytes);
        Check(scan.Name);
    }

    private void Check(string path)
    {
        long neededBytes = ProcessBytes + pointsBytes + mapsBytes;
        if (neededBytes > memoryBytes)
        {
            // The size of the maps is not known until the scan is read, so the advice allows for those of a zoom scan.
            long advisedBytes = ProcessBytes + pointsBytes + Math.Max(mapsBytes, 200 * 200 * RasterBytes);
            throw new MachineException(
                $"{path}: {memoryBytes >> 20}M of memory is too little for this scan. "
                + $"Give at least --memory {(advisedBytes >> 20) + 1}M, or thin the scan out.");
        }
    }
}
