using SarGpu.Compute.Scans;

namespace SarGpu.Formats.Scans;

/// <summary>
/// Refuses scans and studies that a job's memory cannot hold, before they are read. One serves all the scans of a job.
/// </summary>
internal sealed class ScanBudget(long memoryBytes)
{
    // These sizes bound the peaks that were measured with 8,000 to 1,000,000 points, garbage included.
    private const long ProcessBytes = 60L << 20;

    /// <summary>
    /// For each reading, what stays until the job ends, and what more it takes while its scan is worked on.
    /// </summary>
    private const int HeldBytes = 64, WorkingBytes = 208;

    /// <summary>For each point of the raster of the fine maps.</summary>
    private const int RasterBytes = 128;

    /// <summary>For each combination of channels in a study, and each band in it: its results, and their JSON.</summary>
    private const int CombinationBytes = 8000, BandBytes = 1500;

    private long heldBytes;
    private long workingBytes;
    private long mapsBytes;

    /// <param name="path">Of the scan.</param>
    /// <param name="count">Its rows.</param>
    /// <param name="withField">Components double what a reading takes.</param>
    public void AddPoints(string path, int count, bool withField)
    {
        long weight = withField ? 2L * count : count;
        heldBytes += weight * HeldBytes;
        workingBytes = Math.Max(workingBytes, weight * WorkingBytes);
        Check(path);
    }

    public void AddMaps(Scan scan)
    {
        mapsBytes = Math.Max(mapsBytes, (long)Raster.Over(scan.Region).Count * RasterBytes);
        Check(scan.Name);
    }

    public void AddCombinations(string path, int count, int bands)
    {
        heldBytes += (long)count * (CombinationBytes + (bands * BandBytes));
        Check(path);
    }

    private void Check(string path)
    {
        long neededBytes = ProcessBytes + heldBytes + workingBytes + mapsBytes;
        if (neededBytes > memoryBytes)
        {
            // The size of the maps is not known until the scan is read, so the advice allows for those of a zoom scan.
            long advisedBytes = ProcessBytes + heldBytes + workingBytes + Math.Max(mapsBytes, 200 * 200 * RasterBytes);
            throw new MachineException(
                $"{path}: {memoryBytes >> 20}M of memory is too little for this job. "
                + $"Give at least --memory {(advisedBytes >> 20) + 1}M, or thin the data out.");
        }
    }
}
