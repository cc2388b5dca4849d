namespace SarGpu;

/// <summary>One picture of a result's report.</summary>
public sealed class ResultFigure
{
    internal ResultFigure(string title, string caption, byte[] png)
    {
        Title = title;
        Caption = caption;
        Png = png;
    }

    /// <summary>Its heading.</summary>
    public string Title { get; }

    /// <summary>How to read it.</summary>
    public string Caption { get; }

    /// <summary>The image, as <c>--figures OUT.png</c> writes it.</summary>
    public ReadOnlyMemory<byte> Png { get; }
}
