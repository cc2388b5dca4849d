using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace SarGpu.Tests.Support;

/// <summary>Headless Chromium, as an outside judge of pages. Tests that use it are skippable.</summary>
internal static class Chromium
{
    private const string Watcher = """
        <script>
        const faults = [];
        addEventListener("error", event => faults.push(event.message ?? `${event.target.tagName} did not load`), true);
        addEventListener("securitypolicyviolation", event => faults.push(`asked for ${event.blockedURI}`));
        </script>
        """;

    /// <summary>Opens a copy of the page, asserts that it has no error and asks for nothing, and returns what the script returns.</summary>
    public static JsonElement Ask(string pagePath, string script)
    {
        Processes.Need("chromium");
        using var scratch = new Scratch();
        string probe = $$"""
            <script>
            addEventListener("load", () => {
                const answer = (() => { {{script}} })();
                faults.push(...performance.getEntriesByType("resource").map(request => `asked for ${request.name}`));
                document.body.textContent = JSON.stringify({ answer, faults });
            });
            </script>
            """;
        File.WriteAllText(scratch["page.html"], File.ReadAllText(pagePath).Replace("<meta charset=\"utf-8\">", $"<meta charset=\"utf-8\">{Watcher}{probe}"));
        string dom = Processes.Run(
            "chromium", "--headless", "--no-sandbox", "--disable-gpu", "--no-first-run", $"--user-data-dir={scratch["profile"]}",
            "--disable-background-networking", "--disable-component-update", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND",
            "--dump-dom", new Uri(scratch["page.html"]).AbsoluteUri).Succeeded().Out;
        var reply = JsonElement.Parse(WebUtility.HtmlDecode(Regex.Match(dom, "<body>(.*)</body>", RegexOptions.Singleline).Groups[1].Value));
        Assert.Empty(reply.Texts("faults"));
        return reply.At("answer");
    }
}
