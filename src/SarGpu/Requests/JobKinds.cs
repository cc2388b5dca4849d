using SarGpu.Compute.Mimo.Fitting;

namespace SarGpu;

/// <summary>The table of all jobs.</summary>
internal static class JobKinds
{
    private const JobTraits OnVolumes = JobTraits.Volumes | JobTraits.Backend | JobTraits.Case;
    private const JobTraits OnScans = JobTraits.OneFile | JobTraits.Backend | JobTraits.Case;

    private const string Sources = "Field or SAR volumes. Sources are numbered in the order of the files, then within a file.";
    private const string Matrices =
        "Complex fields of the antennas; or a file of matrices; or, with --settings, the scan (.csv) or SAR volume at each setting.";

    public static readonly JobKind[] All =
    [
        Kind("average", typeof(AverageRequest), OnVolumes,
            "Resample, combine the sources, average over cubes, and report the peaks.",
            "FILE", Sources),
        Kind("verify", typeof(VerifyRequest), OnVolumes,
            "Average on --backend and on the plain double-precision reference, and compare every cell. Exit 1 if they differ.",
            "FILE", Sources),
        Kind("info", typeof(InfoRequest), JobTraits.Volumes | JobTraits.Budget,
            "Show what files hold, as read, and where each assumption came from.",
            "FILE", "Volumes in any format that can be read."),
        Kind("batch", typeof(BatchRequest), JobTraits.Backend,
            "Run many cases, or the shards of one, here or on a Slurm cluster. A second run does only what is missing.",
            "CASES", "A TOML manifest; or files or patterns, one case a file, and after -- the command and its options. "
                + "{name} in a path is the case's name."),
        Kind("merge", typeof(MergeRequest), JobTraits.Files | JobTraits.Budget | JobTraits.Case,
            "Join the shards of one volume, and report its peaks.",
            "PART", "What 'average --shard I/N -o' wrote, for every I, in any order."),
        Kind("scan", typeof(ScanRequest), OnScans,
            "Peak spatial-average SAR of a zoom or volume scan measured in a flat phantom.",
            "FILE.csv", "A zoom or volume scan, with the columns x_mm, y_mm, z_mm and sar_w_kg."),
        Kind("multiband", typeof(MultibandRequest), OnScans,
            "Combine bands that were measured one at a time, by methods 1 to 4 of IEC 62209.",
            "STUDY.toml", "The study: its bands, their scans or values, and its test conditions."),
        Kind("convert", typeof(ConvertRequest), OnVolumes,
            "Write the inputs as one SarGpu volume, resampled if asked. Each source is kept by itself, scaled to 1 W.",
            "FILE", "Volumes of one body at one frequency, all with fields or all with SAR alone."),
        Kind("export", typeof(ExportRequest), JobTraits.OneFile | JobTraits.Budget | JobTraits.Case,
            "Write a result's volumes as a VTK file for ParaView.",
            "RESULT.h5", "What 'average -o' or 'merge -o' wrote."),
        Kind("devices", typeof(DevicesRequest), JobTraits.None,
            "Try each back end on a tiny case, and say which work here and why the others do not."),
        Kind("benchmark", typeof(BenchmarkRequest), JobTraits.Backend,
            "Time each stage on a built-in head, on every back end that works here or on the one named, and compare with reference."),
        Kind("worst-case", typeof(WorstCaseRequest), OnVolumes,
            "The largest psSAR that any excitation gives, with a proven upper bound and the drive that reaches it.",
            "FILE", Matrices),
        Kind("sweep", typeof(SweepRequest), OnVolumes,
            "The psSAR of every beam of a codebook.",
            "FILE", Matrices),
        Kind("best-drive", typeof(BestDriveRequest), OnVolumes,
            "For a channel, the drive with the most gain or rate within the power and the SAR limit, beside what backing off reaches.",
            "FILE", Matrices),
        Kind("correlation", typeof(CorrelationRequest), OnVolumes,
            "Each rule of summing beside the worst case, the psSAR against correlation, and its spread over random phases.",
            "FILE", Matrices),
        Kind("matrices", typeof(MatricesRequest), OnVolumes,
            "Write SAR matrices for HDF5 or MATLAB: virtual observation points, or those of chosen cubes.",
            "FILE", Matrices),
        Kind("settings", typeof(SettingsRequest), JobTraits.None,
            "The drive settings at which to measure scalar SAR, so that 'fit' can predict any other.",
            "N", $"The number of antennas, 2 to {ScalarFit.MostSources}."),
        Kind("fit", typeof(FitRequest), OnVolumes,
            "Fit SAR matrices to scalar scans or volumes at known settings; predict one drive, and the worst phases at its powers.",
            "FILE", "The scan (.csv) or SAR volume at each setting: in the order of the rows, or named after them."),
    ];

    private static JobKind Kind(
        string name, Type request, JobTraits traits, string description, string? operand = null, string operandDescription = "") =>
        new(name, request, traits, description) { OperandName = operand, OperandDescription = operandDescription };
}
