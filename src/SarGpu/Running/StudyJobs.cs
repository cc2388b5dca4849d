using System.Diagnostics;
using System.Numerics;
using SarGpu.Compute.Backends;
using SarGpu.Compute.Mimo;
using SarGpu.Compute.Mimo.Codebooks;
using SarGpu.Compute.Mimo.Fitting;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Mimo.Studies;
using SarGpu.Compute.Model;
using SarGpu.Compute.Scenes;
using SarGpu.Formats.Files;
using SarGpu.Formats.Mimo;
using SarGpu.Formats.Writing;
using SarGpu.Views;

namespace SarGpu.Running;

/// <summary>The studies of a model's SAR matrices.</summary>
internal sealed class StudyJobs(Job job, JobContext context, OpenInputs inputs, MatrixInputs opened, IBackend backend, Limit? limit, long start)
{
    private const double DefaultMarginPercent = 5;
    private const int ReportCurvePoints = 12;

    private readonly CubeMatrices matrices = opened.Matrices;
    private readonly PortInputs? ports = PortInputs.For(job.Request as JudgedStudyRequest, opened, inputs);

    // About the files that this study alone reads.
    private readonly List<Warning> warnings = [];

    public static Result Run(Job job, StudyRequest request, JobContext context, OpenInputs inputs)
    {
        long start = Stopwatch.GetTimestamp();
        Limit? limit = (request as JudgedStudyRequest)?.Limit.ToLimit();
        return context.OnBackend(() => MatrixInputs.SizeOf(inputs, request), backend =>
        {
            var origin = new MatrixOrigin(request, limit, backend, context.ResourcesBesideReport(job));
            MatrixInputs opened = MatrixInputs.For(inputs, origin, context.Plans);
            using IDisposable watching = opened.Watch(context.Progress, context.Cancellation);
            if (limit is not null)
            {
                opened.Matrices.RequireJudgeable();
            }

            return new StudyJobs(job, context, inputs, opened, backend, limit, start).Run(request);
        });
    }

    public static Result Settings(SettingsRequest request)
    {
        double[] powerW = request.Antennas is >= 2 and <= ScalarFit.MostSources and int count
            ? DriveLists.Expand(request.PowerW, count, "--power", 1)
            : throw new InputException($"Settings are planned for 2 to {ScalarFit.MostSources} antennas. Give a number in that range.");
        Excitation[] settings = MeasurementPlan.For(powerW, request.PhasesOnly, request.Extra ?? 0);
        if (request.OutputPath is { } path)
        {
            using var file = OutputFile.Create(path, []);
            CodebookFile.Write(file, settings);
        }

        return new SettingsResult(settings);
    }

    private Result Run(StudyRequest study) => study switch
    {
        WorstCaseRequest request => Worst(request),
        SweepRequest request => Beams(request),
        BestDriveRequest request => Best(request),
        CorrelationRequest request => Correlation(request),
        MatricesRequest request => Export(request),
        FitRequest request => Fit(request),
        _ => throw new UnreachableException(),
    };

    private Result Worst(WorstCaseRequest request)
    {
        WorstCase[] cases = request.TotalPowerW is { } sharedW
            ? WorstCase.AtTotalPower(matrices, sharedW, ports?.Measure)
            : WorstCase.OverPhases(matrices, matrices.Powers(request.PowerW));
        return context.Reported(job, new WorstCaseResult(Facts(), cases, request.TotalPowerW), options =>
            Content(options, cases) with { Sums = matrices is FieldMatrices fields ? Sums(fields, cases) : [] });
    }

    private Result Beams(SweepRequest request)
    {
        Codebook codebook = request.CodebookPath is { } name
            ? CodebookFile.Open(name, matrices.Sources, request.Layers, warnings)
            : new Codebook("The beams", [.. request.Beams.Select(beam => beam.ToExcitation(matrices.Sources))], CodebookPower.Watts).InLayers(request.Layers);
        warnings.AddRange(request.SettingsPath is null ? DriveChecks.TextOrder(inputs.Paths) : []);
        var sweep = Sweep.Run(matrices, codebook.At(request.TotalPowerW, ports?.Measure, warnings));
        if (request.OutputPath is { } path)
        {
            using var file = OutputFile.Create(path, job.Inputs());
            SweepFile.Write(file, sweep, ports?.Ports);
        }

        return context.Reported(job, new SweepResult(Facts(), sweep, request.Top), options => Content(
            options,
            sweep.MassesKg.Select((massKg, massIndex) => sweep.Ranked(massIndex).Select(beam => (massKg, beam.Beam, beam.Peaks[massIndex])).First()),
            " of the worst beam"));
    }

    private Result Best(BestDriveRequest request)
    {
        Complex[][] channel = request.ChannelPath is { } name
            ? ChannelFile.Read(name, matrices.Sources, warnings)
            : [.. request.Channel.Select(row => row.ToArray())];
        warnings.AddRange(request.SettingsPath is null ? DriveChecks.TextOrder(inputs.Paths) : []);
        int[] limited = [.. Enumerable.Range(0, matrices.MassesKg.Count).Where(massIndex => limit is null || matrices.MassesKg[massIndex] == limit.MassKg)];
        var goal = new DriveGoal(channel, request.TotalPowerW!.Value, request.SarLimitWKg ?? limit!.SarWKg, limited)
        {
            NoiseW = request.Noise,
            Accepted = ports?.Measure,
            MostPowerW = request.MaxPowerW.Count > 0 ? DriveLists.Expand(request.MaxPowerW, matrices.Sources, "--max-power", 1) : [],
        };
        goal.Check(request.ChannelPath ?? "The channel", matrices.Sources);
        BestDrive[] found = BestDrive.Find(matrices, goal, request.CurvePoints ?? (request.Report.IsWanted ? ReportCurvePoints : 0));
        RatedDrive best = found[0].Best;
        if (request.OutputPath is { } path)
        {
            using var file = OutputFile.Create(path, job.Inputs());
            CovarianceFile.Write(file, best.Drive.Covariance());
        }

        return context.Reported(job, new BestDriveResult(Facts(), goal, found), options =>
            Content(options, matrices.MassesKg.Zip(best.Peaks, (massKg, peak) => (massKg, best.Drive, peak)), " at the best drive"));
    }

    private Result Correlation(CorrelationRequest request)
    {
        Excitation drive = matrices.ExcitationOf(new Drive { PowerW = request.PowerW, PhaseDeg = request.PhaseDeg });
        var study = CorrelationStudy.Run(matrices, drive, request.Steps ?? 10, request.Draws ?? 1000, request.Seed ?? 1);
        AppliedDrive applied = matrices is FieldMatrices fields ? inputs.DriveOf(Driven(fields, drive)) : matrices.Applied(drive);
        var result = new CorrelationResult(Facts(), study, applied, ports is null ? null : matrices.Absorbed());
        return context.Reported(job, result, options => Content(options, study.Masses.Select(mass => mass.Worst)));
    }

    private MatricesResult Export(MatricesRequest request)
    {
        MatrixSet set = request.CubesMm.Count > 0
            ? matrices.Nearest([.. request.CubesMm.Select(at => (at.X / 1000, at.Y / 1000, at.Z / 1000))])
            : ObservationPoints.Find(matrices, (request.MarginPercent ?? DefaultMarginPercent) / 100);
        StudyFacts facts = Facts();
        set = set with
        {
            FrequenciesHz = [.. opened.FrequenciesHz.OfType<double>()],
            ExcludedTissues = facts.ExcludedTissues,
            Doubts = [.. facts.Warnings.Where(warning => warning.DoubtFactor > 1)],
        };
        using OutputFile? file = request.OutputPath is { } path ? OutputFile.Create(path, job.Inputs()) : null;
        if (file is not null && request.IsForMatlab)
        {
            MatlabMatrices.Write(file, set, Twins.Inner<MatlabLayout>(request.Layout) ?? MatlabLayout.Pages);
        }
        else if (file is not null)
        {
            MatrixFile.Write(file, set, new Provenance(job.CommandText(), job.Inputs(), facts.Backend));
        }

        return new MatricesResult(facts, set);
    }

    private FitResult Fit(FitRequest request)
    {
        Excitation drive = matrices.ExcitationOf(new Drive { PowerW = request.PowerW, PhaseDeg = request.PhaseDeg });
        BeamPeaks predicted = Sweep.Run(matrices, [drive]).Beams[0];
        WorstCase[] cases = WorstCase.OverPhases(matrices, drive.PowerW);
        return new FitResult(Facts(), predicted, cases, matrices.Applied(drive));
    }

    /// <summary>Ask after computing, which can add warnings.</summary>
    private StudyFacts Facts()
    {
        Scene? scene = (matrices as VolumeMatrices)?.Scene;
        IEnumerable<Warning> beyondLimit = limit is null ? [] : Limit.Warnings(opened.FrequenciesHz);
        Warning[] all = [.. opened.Warnings, .. warnings, .. ports?.Warnings ?? [], .. beyondLimit];
        return new StudyFacts(backend.Name, matrices.SourceNames, matrices.MassesKg, [.. all.Merged()], Stopwatch.GetElapsedTime(start))
        {
            Grid = scene?.Grid,
            Resampling = (matrices as VolumeMatrices)?.Resampling,
            Fit = opened.Fit,
            Limit = limit,
            ExcludedTissues = [.. inputs.ExcludedTissues.Union(opened.ExcludedTissues)],
            Ports = ports?.Ports,
            IsPowerAccepted = ports?.Measure is not null,
        };
    }

    private ReportContent Content(ReportOptions options, IEnumerable<WorstCase> cases) =>
        Content(options, cases.Select(worst => (worst.MassKg, worst.Drive, worst.Peak)), " at its worst drive");

    /// <summary>With slices through the peaks of some drives, where there are fields to draw.</summary>
    private ReportContent Content(ReportOptions options, IEnumerable<(double MassKg, Excitation Drive, SitePeak Peak)> peaks, string whose)
    {
        var content = new ReportContent($"{backend.Name} ({backend.Device})") { Files = inputs.Files };
        if (matrices is not FieldMatrices fields)
        {
            return content;
        }

        (Scene, HotSpot)[] spots = [.. peaks.Where(at => at.Peak.SarWKg > 0).Select(at => (Driven(fields, at.Drive), HotSpot.Of(at.MassKg, at.Peak)))];
        var views = new VolumeViews(backend, options, context.ReportThreads(), context.Cancellation);
        return content with { Scene = fields.Scene, Maps = views.Of(spots, whose) };
    }

    private static Scene Driven(FieldMatrices fields, Excitation drive) =>
        fields.Scene.With(drive.ToDrive() with { SourcePowerW = fields.Scene.Drive.SourcePowerW });

    private static NamedSum[][] Sums(FieldMatrices fields, WorstCase[] cases)
    {
        Combine[] rules = [Combine.Power, Combine.Scs, Combine.Fcs];
        return Array.ConvertAll(
            fields.SumsWKg(Array.ConvertAll(cases, worst => worst.Drive.PowerW), rules),
            sumsWKg => rules.Zip(sumsWKg, (rule, sarWKg) => new NamedSum(Words.Lower(rule), sarWKg)).ToArray());
    }
}
