namespace SarGpu.Reports.Drawing;

/// <summary>The files of <c>Assets</c>, which are embedded in the assembly.</summary>
internal static class Asset
{
    public static Stream Open(string name) => typeof(Asset).Assembly.GetManifestResourceStream(name)!;

    public static string Text(string name)
    {
        using var reader = new StreamReader(Open(name));
        return reader.ReadToEnd();
    }
}
