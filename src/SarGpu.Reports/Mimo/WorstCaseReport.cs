using SarGpu.Compute.Mimo.Studies;
using SarGpu.Reports.Page;

namespace SarGpu.Reports.Mimo;

internal static class WorstCaseReport
{
    public const string JudgedByBound = "A limit is judged against the proven upper bound, which no drive can exceed.";

    public static Report Of(StudyPage study, WorstCaseResult result)
    {
        string freedom = result.TotalPowerW is { } sharedW
            ? $"The sources send one signal and share {Words.Number(sharedW, 6)} W{(study.Facts.IsPowerAccepted ? " of accepted power" : "")} in any way, with any phases."
            : "The sources send one signal at fixed powers, with any phases.";
        return study.Begin("Worst case over excitations", freedom, JudgedByBound) with
        {
            Headlines = [.. result.Averages.Select(Headline)],
            Results = [study.Drives("The drive that reaches it", [.. result.Averages.Select(worst => (worst.Grams, worst.Case.Drive))])],
            Pictures = [.. result.Averages.Select((worst, massIndex) => Sums(study, worst.Case, massIndex)), .. study.Slices],
        };
    }

    public static Headline Headline(WorstPeak worst) =>
        StudyPage.Headline(
            $"Worst over {worst.Grams}", worst.Case.Drive, worst.PeakSarWKg, $"{worst.Whereabouts}; upper bound {Words.Sar(worst.UpperBoundWKg)}");

    private static Picture Sums(StudyPage study, WorstCase worst, int massIndex)
    {
        NamedSum reached = new("worst", worst.Peak.SarWKg), bound = new("Proven upper bound", worst.UpperBoundWKg);
        return study.Content.Sums.ElementAtOrDefault(massIndex) is [var power, var second, var first]
            ? study.Sums(worst, [power, reached, bound, second, first], "Every sum is at the powers of the worst drive.")
            : study.Sums(worst, [reached, bound], "The conservative sums need the fields, which these inputs do not hold.");
    }
}
