using System.Text.RegularExpressions;
using SarGpu.Formats.Materials;
using SarGpu.Formats.Scans;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Volumes;

/// <summary>Tells the tables that commands read and write by their columns.</summary>
internal static partial class OtherTables
{
    private const int MostRows = 1 << 20;

    /// <param name="table">The file.</param>
    /// <param name="looksLikeVolume">Whether it has columns x, y and z as a solver's export has. Only a single plane is then a scan.</param>
    public static OtherFile? Identify(TextTable table, bool looksLikeVolume)
    {
        bool Has(Regex name) => table.Columns.Any(column => name.IsMatch(column.Name));
        bool HasAny(params string[] names) => table.Columns.Any(column => names.Contains(column.Name));
        if (table.Find(Units.LengthMm, "x") is not null && table.Find(Units.LengthMm, "y") is not null)
        {
            return OfScan(table, looksLikeVolume);
        }

        if (looksLikeVolume)
        {
            return null;
        }

        int rows = table.Rows().Take(MostRows).Count();
        bool areNumbers = table.Rows().Take(8).All(row => table.Columns.Skip(1).All(row.IsNumber));
        (string Kind, string Use)? found =
            HasAny("totalpowerw") && Has(PeakColumn()) ? ("the results of a sweep", "It is for a spreadsheet: no command reads it.")
            : HasAny("status", "state") && HasAny("name", "case") ? ("a batch's summary", "It is for a spreadsheet: no command reads it.")
            : HasAny("label", "tissue", "density", "conductivity", "sigma") || TissueTable.IsCstTable(table) ? ("a table of tissues", "Give it with --tissues.")
            : Has(DriveColumn()) ? ("a codebook or a list of settings", "Give it to 'sargpu sweep' with --codebook, or to 'sargpu fit' with --settings.")
            : !areNumbers || table.Columns.Count < 2 ? null
            : Has(ClockColumn()) ? ("a recording of signals", "Give it with --signals.")
            : rows == table.Columns.Count || rows == table.Columns.Count - 1 ? ("a square table of numbers", "A covariance is given with --covariance.")
            : ("a table of numbers without x, y and z", "Drives are given with --codebook, signals with --signals, and a channel with --channel.");
        string columns = table.HasHeader ? string.Join(", ", table.Columns.Select(column => column.Title)) : $"{table.Columns.Count}, without titles";
        return found is var (kind, use) ? new OtherFile(kind, use, ("rows", $"{rows:N0}{(rows == MostRows ? " or more" : "")}"), ("columns", columns)) : null;
    }

    private static OtherFile? OfScan(TextTable table, bool looksLikeVolume)
    {
        const string Use = "'sargpu scan' reads a zoom or volume scan, and 'sargpu multiband' a study that names any scan.";
        try
        {
            bool isPlane = table.Find(Units.LengthMm, "z", "depth") is not { } depth
                || table.Rows().Take(MostRows).DistinctBy(row => row.NumberOrNaN(depth)).Take(2).Count() == 1;
            if (looksLikeVolume && !isPlane)
            {
                return null;
            }

            var scan = ScanReader.Read(table.File.Path, new ScanOptions { IsArea = isPlane });
            string Range(double[] positionsMm) => $"{positionsMm.Length} from {positionsMm[0]:G6} to {positionsMm[^1]:G6} mm";
            return new OtherFile(
                scan.DepthsMm.Length > 1 ? "a measured scan" : "an area scan, or one plane of an export",
                Use,
                ("points along x", Range(scan.XMm)),
                ("points along y", Range(scan.YMm)),
                ("depths", Range(scan.DepthsMm)),
                ("highest reading", $"{scan.SarWKg.Max():G6} W/kg"));
        }
        catch (InputException error) when (!looksLikeVolume)
        {
            return new OtherFile("a table of points, as a measured scan is", Use, ("as a scan", error.Message));
        }
    }

    [GeneratedRegex("^peaksar")]
    private static partial Regex PeakColumn();

    [GeneratedRegex("^(power|phase|amplitude|amp|weight|w)[0-9]")]
    private static partial Regex DriveColumn();

    [GeneratedRegex("^(t|ts|time.*|sample)$")]
    private static partial Regex ClockColumn();
}
