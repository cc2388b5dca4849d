using SarGpu.Compute.Mimo.Studies;
using SarGpu.Reports.Drawing;
using SarGpu.Reports.Page;

namespace SarGpu.Reports.Mimo;

internal static class SweepReport
{
    private const int MostBars = 16, MostRows = 100, MostPoints = 400;

    public static Report Of(StudyPage study, SweepResult result, string? codebook)
    {
        Sweep sweep = result.Sweep;
        int ranking = study.Facts.GoverningMass;
        BeamPeaks[] ranked = [.. sweep.Ranked(ranking)];
        var worst = sweep.MassesKg.Select(
            (massKg, mass) => sweep.Ranked(mass).Select(beam => (MassKg: massKg, Drive: beam.Beam, Peak: beam.Peaks[mass])).First()).ToList();
        Report report = study.Begin("The beams of a codebook", sweep.Beams.All(beam => beam.Beam.Layers is null)
            ? "Each beam is one signal on all sources, at the codebook's powers and phases."
            : "Each layer of a precoder is an independent signal, so the layers' SAR adds.");
        return report with
        {
            Headlines = [.. worst.Select(at => StudyPage.Headline($"Worst beam over {Words.Grams(at.MassKg)}", at.Drive, at.Peak.SarWKg, at.Drive.Name))],
            Pictures =
            [
                Ranking(study, ranked, ranking),
                .. ranked.Length > MostBars ? [AllBeams(study, sweep)] : Array.Empty<Picture>(),
                .. study.Slices,
            ],
            Details = [result.BeamsTable(MostRows, digits: 4), study.Drives("The worst beams' drives", [.. worst.Select(at => (at.Drive.Name, at.Drive)).Distinct()])],
            Inputs = [ResultTable.Facts(("Codebook", $"{codebook ?? "in memory"}, {Words.Count(ranked.Length)} beams")), .. report.Inputs],
        };
    }

    private static Picture Ranking(StudyPage study, BeamPeaks[] ranked, int mass)
    {
        double massKg = study.Facts.MassesKg[mass];
        SarBar BarOf(BeamPeaks beam, int rank) =>
            new(beam.Beam.Name, beam.Peaks[mass].SarWKg, $"at {Words.Number(beam.Beam.PowerW.Sum(), 3)} W", Stands: rank == 0) { StandIn = $"Rank {rank + 1}" };
        return new Picture(
            "beams",
            $"The beams ranked, {Words.Grams(massKg)}",
            $"{(ranked.Length > MostBars ? $"The {MostBars} worst of {Words.Count(ranked.Length)} beams" : "Every beam")}, each with its total power.",
            BarChart.Of($"Peak {Words.Grams(massKg)} SAR", [.. ranked.Take(MostBars).Select(BarOf)], Level.Of(study.Facts.Limit, massKg)));
    }

    private static Picture AllBeams(StudyPage study, Sweep sweep)
    {
        Curve CurveOf(double massKg, int mass)
        {
            (double, double)[] all = [.. sweep.Ranked(mass).Select((beam, rank) => (rank + 1.0, beam.Peaks[mass].SarWKg))];
            int stride = 1 + (all.Length / MostPoints);
            return new Curve(Words.Grams(massKg), [.. all.Where((_, rank) => rank % stride == 0), all[^1]], [all[0]]);
        }

        Level[] limit = study.Facts.Limit is { } given ? [new Level($"{Words.Grams(given.MassKg)} limit", given.SarWKg, IsLimit: true)] : [];
        return new Picture(
            "all-beams",
            "The whole codebook",
            "Every beam's peak, from the worst down.",
            LineChart.Of("Rank", "Peak SAR", [.. sweep.MassesKg.Select(CurveOf)], limit));
    }
}
