using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace SarGpu.Formats.Text;

/// <summary>Reads TOML into <see cref="TomlSection"/>s that remember their lines.</summary>
internal static class TomlFile
{
    public const int MaxDepth = 32;

    public static TomlSection Read(string path)
    {
        TextFile file = TextFile.Open(path);
        DocumentSyntax document = Parse(file);
        var root = new TomlSection(file, 1);
        Fill(root, document.KeyValues);
        foreach (TableSyntaxBase table in document.Tables)
        {
            (TomlSection parent, string key) = Descend(root, table.Name!);
            Fill(table is TableArraySyntax ? parent.Append(key, LineOf(table)) : parent.Child(key, LineOf(table)), table.Items);
        }

        return root;
    }

    private static DocumentSyntax Parse(TextFile file)
    {
        const string Remedy = "Text goes in quotes, numbers take a decimal point, and a path with backslashes goes in 'single quotes'.";
        try
        {
            string text = file.ReadAll().Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');

            // Tomlyn's validator takes a key in one [[table]] for a repeat of a nested table in the one before, so the sections find repeats themselves.
            DocumentSyntax document = SyntaxParser.Parse(text, new TomlSerializerOptions { MaxDepth = MaxDepth }, file.Path, validate: false);
            return document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } first
                ? throw file.Error(first.Span.Start.Line + 1, $"this is not valid TOML ({OneLine(first.Message)}). {Remedy}")
                : document;
        }
        catch (TomlException fault)
        {
            throw file.Error($"this is not valid TOML ({OneLine(fault.Message)}). {Remedy}");
        }
    }

    private static string OneLine(string message) => Spelling.OneLine(message, 160).TrimEnd('.', ' ');

    private static TomlSection Fill(TomlSection section, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            (TomlSection parent, string key) = Descend(section, pair.Key!);
            parent.Add(key, LineOf(pair), ValueOf(pair.Value!, section.File));
        }

        return section;
    }

    /// <summary>The section that a dotted key leads to, and its last part.</summary>
    private static (TomlSection Parent, string Key) Descend(TomlSection section, KeySyntax dotted)
    {
        string key = NameOf(dotted.Key!);
        foreach (DottedKeyItemSyntax part in dotted.DotKeys)
        {
            (section, key) = (section.Child(key, LineOf(dotted)), NameOf(part.Key!));
        }

        return (section, key);
    }

    private static object ValueOf(ValueSyntax value, TextFile file) => value switch
    {
        StringValueSyntax text => text.Value ?? "",
        IntegerValueSyntax integer => integer.Value,
        FloatValueSyntax real => real.Value,
        BooleanValueSyntax flag => flag.Value,
        ArraySyntax array => array.Items.Select(item => ValueOf(item.Value!, file)).ToList(),
        InlineTableSyntax table => Fill(new TomlSection(file, LineOf(table)), table.Items.Select(item => item.KeyValue!)),
        DateTimeValueSyntax date => date.Token?.Text ?? "",
        _ => throw file.Error(LineOf(value), "this value cannot be read. Put text in quotes."),
    };

    private static string NameOf(BareKeyOrStringValueSyntax key) => (key is BareKeySyntax bare ? bare.Key?.Text : ((StringValueSyntax)key).Value) ?? "";

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;
}
