using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Mimo.Studies;
using SarGpu.Compute.Model;
using SarGpu.Reports.Page;

namespace SarGpu.Reports.Mimo;

internal static class WorstCaseReport
{
    public const string JudgedByBound = "A limit is judged against the proven upper bound, which no drive can exceed.";

    /// <param name="study">The study.</param>
    /// <param name="cases">One for each mass.</param>
    /// <param name="totalPowerW">Null when each source has a fixed power.</param>
    public static Report Of(OpenStudy study, IReadOnlyList<WorstCase> cases, double? totalPowerW)
    {
        string freedom = totalPowerW is { } sharedW
            ? $"The sources send one signal and share {Words.Number(sharedW, 6)} W in any way, with any phases."
            : "The sources send one signal at fixed powers, with any phases.";
        Dictionary<string, SitePeak[]> known = [];
        return study.Begin("Worst case over excitations", freedom, JudgedByBound) with
        {
            Headlines = [.. cases.Select(Headline)],
            Verdict = study.Facts.Judge(cases),
            Results = [study.Drives("The drive that reaches it", [.. cases.Select(worst => (Words.Grams(worst.MassKg), worst.Drive))])],
            Pictures = [.. cases.Select((worst, mass) => Sums(study, worst, mass, known)), .. Slices(study, cases)],
        };
    }

    public static Headline Headline(WorstCase worst) => new(
        $"Worst over {Words.Grams(worst.MassKg)}", worst.Peak.SarWKg, $"at {OpenStudy.PositionMm(worst.Peak)} mm; upper bound {Words.Sar(worst.UpperBoundWKg)}");

    public static IReadOnlyList<Picture> Slices(OpenStudy study, IEnumerable<WorstCase> cases) =>
        study.Slices(cases.Select(worst => (worst.MassKg, worst.Drive, worst.Peak)), " at its worst drive");

    private static Picture Sums(OpenStudy study, WorstCase worst, int mass, Dictionary<string, SitePeak[]> known)
    {
        NamedSum reached = new("worst", worst.Peak.SarWKg), bound = new("Proven upper bound", worst.UpperBoundWKg);
        if (study.Fields is not { } fields)
        {
            return study.Sums(worst, [reached, bound], "The conservative sums need the fields, which these inputs do not hold.");
        }

        // One run gives every mass, and with fixed powers the masses share their drive.
        NamedSum Sum(Combine rule)
        {
            string name = rule.ToString().ToLowerInvariant(), key = $"{name} {string.Join(' ', worst.Drive.PowerW)}";
            known[key] = known.GetValueOrDefault(key) ?? fields.Average(new Drive { Rule = rule, PowerW = worst.Drive.PowerW });
            return new NamedSum(name, known[key][mass].SarWKg);
        }

        return study.Sums(worst, [Sum(Combine.Power), reached, bound, Sum(Combine.Scs), Sum(Combine.Fcs)], "Every sum is at the powers of the worst drive.");
    }
}
