using SarGpu.Options;

namespace SarGpu;

/// <summary>Resample, combine the sources, average over cubes, and report the peaks.</summary>
public sealed record AverageRequest : DriveRequest, IReportedRequest
{
    internal const string BodyMassHelp =
        "Judge the whole-body limit too, on the absorbed power over this mass; 'model' takes the mass of the model's tissue.";

    /// <summary>An HDF5 file to write with the local SAR, and each mass's averages and cell status.</summary>
    [Option("--output", "OUT.h5", "Write the local SAR, and each mass's averages and cell status.", Role = OptionRole.OutputFile)]
    public string? OutputPath { get; init; }

    /// <summary>Whether the result is to hold those volumes in memory. They count against the memory budget.</summary>
    [Option("--keep-volumes", "Keep the volumes in the result, for a program that reads them there.", IsHidden = true)]
    public bool KeepVolumes { get; init; }

    /// <summary>The same peaks, positions and totals, sooner, without the counts of cells or the figures by tissue.</summary>
    [Option("--peaks-only", "The same peaks, positions and totals, sooner, without the counts of cells or the figures by tissue.")]
    public bool PeaksOnly { get; init; }

    /// <inheritdoc cref="ReportOptions"/>
    [OptionGroup]
    public ReportOptions Report { get; init; } = new();

    /// <inheritdoc cref="LimitOptions"/>
    [OptionGroup]
    public LimitOptions Limit { get; init; } = new();

    /// <summary>Given this mass, the whole-body limit is judged too.</summary>
    [Option("--body-mass", "KG|model", BodyMassHelp)]
    public BodyMass? BodyMass { get; init; }

    /// <inheritdoc cref="JudgedStudyRequest.SParametersPath"/>
    [Option("--s-parameters", "FILE", JudgedStudyRequest.SParametersHelp, Role = OptionRole.InputFile)]
    public string? SParametersPath { get; init; }

    /// <summary>The one part to compute, from 0, of so many parts of about equal tissue.</summary>
    [Option("--shard", "I/N", "Compute only part I, from 0, of N parts of about equal tissue. 'sargpu merge' joins what -o writes.")]
    public (int Index, int Count)? Shard { get; init; }

    internal override void Check()
    {
        base.Check();
        Require(Shard is null || !KeepVolumes, "--shard computes only a part of the volumes. Write that with --output, and merge the parts.");
        Require(Shard is null || SParametersPath is null, "A shard holds only part of the absorbed power. Leave out --s-parameters.");
        Require(
            !PeaksOnly || (OutputPath is null && Shard is null && !KeepVolumes),
            "--peaks-only averages few cells, so it gives no volumes. Leave out either it, or -o, --shard and --keep-volumes.");
        Require(
            Shard is null || !Report.IsWanted,
            "A shard may not hold the peak, so it gets no report. Merge the parts, then run 'sargpu average' on the result with --report.");
    }
}

/// <summary>Average on the engine's back end and on the plain double-precision reference, and compare every cell.</summary>
public sealed record VerifyRequest : DriveRequest;

/// <summary>Describe the files, as read, and say where each assumption came from.</summary>
public sealed record InfoRequest : Request;

/// <summary>Write the inputs as one SarGpu volume. Each source is kept by itself, scaled to 1 W.</summary>
public sealed record ConvertRequest : GridRequest
{
    /// <summary>The volume to write.</summary>
    [Option("--output", "OUT.h5", "The volume to write.", Role = OptionRole.OutputFile, IsRequired = true)]
    public string? OutputPath { get; init; }
}

/// <summary>Join the shards of one volume, and report its peaks.</summary>
public sealed record MergeRequest : Request
{
    /// <summary>Where to write the volume that a single run would write.</summary>
    [Option("--output", "OUT.h5", "Write the volume that a single run would write.", Role = OptionRole.OutputFile)]
    public string? OutputPath { get; init; }

    /// <summary>Whatever is set here overrides the limit that the shards were given.</summary>
    [OptionGroup]
    public LimitOptions Limit { get; init; } = new();

    /// <inheritdoc cref="AverageRequest.BodyMass"/>
    [Option("--body-mass", "KG|model", AverageRequest.BodyMassHelp)]
    public BodyMass? BodyMass { get; init; }
}

/// <summary>Write a result's volumes as a VTK file for ParaView.</summary>
public sealed record ExportRequest : Request
{
    /// <summary>The <c>.vtr</c> file to write.</summary>
    [Option("--output", "OUT.vtr", "The VTK rectilinear grid to write, in millimetres.", Role = OptionRole.OutputFile, IsRequired = true)]
    public string? OutputPath { get; init; }

    internal override void Check() => Require(
        OutputPath!.EndsWith(".vtr", StringComparison.OrdinalIgnoreCase),
        $"{OutputPath}: ParaView chooses its reader by the file's name. End it in .vtr.");
}
