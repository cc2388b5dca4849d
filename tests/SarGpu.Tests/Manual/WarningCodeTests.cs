using System.Text.RegularExpressions;
using SarGpu.Compute.Model;

namespace SarGpu.Tests.Manual;

public class WarningCodeTests
{
    [Fact]
    public void The_manual_lists_each_code_once_with_a_cause_and_a_remedy()
    {
        string page = File.ReadAllText(Path.Combine(Needs.RepositoryRoot, "docs", "warnings.md")).Split("## The warnings")[1];

        IEnumerable<string> listed = Regex.Matches(page, @"(?m)^\| `([a-z-]+)` \| [^|]{10,} \| [^|]{8,} \|\r?$").Select(row => row.Groups[1].Value);

        Assert.Equal(Enum.GetValues<WarningCode>().Select(Warning.NameOf).Order(), listed.Order());
    }

    [Fact]
    public void Each_code_is_expected_by_a_test()
    {
        string[] lines =
        [
            .. Directory.GetDirectories(Path.Combine(Needs.RepositoryRoot, "tests", "SarGpu.Tests"))
                .SelectMany(folder => Directory.GetFiles(folder, "*Tests.cs"))
                .SelectMany(File.ReadLines)
                .Where(line => !Regex.IsMatch(line, @"^\s*//|DoesNotContain|Except\(| Usual = ")),
        ];
        bool IsExpected(WarningCode code) => lines.Any(line => line.Contains(Warning.NameOf(code)) || line.Contains($"WarningCode.{code}"));

        Assert.Empty(Enum.GetValues<WarningCode>().Where(code => !IsExpected(code)).Select(Warning.NameOf).ToList());
    }
}
