using PureHDF;
using PureHDF.VOL.Native;
using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;

namespace SarGpu.Formats.Hdf5;

/// <summary>A group or a dataset. Members and attributes are found in any letter case; an exact match comes first.</summary>
internal sealed class Hdf5Node(Hdf5File file, IH5Object item, string path)
{
    private readonly Dictionary<string, Target> members = [];
    private List<Hdf5Link>? links;
    private List<IH5Attribute>? attributes;
    private Hdf5Dataset? dataset;

    /// <summary>From the root, with no leading slash.</summary>
    public string Path => path;

    public string Name => path[(path.LastIndexOf('/') + 1)..];

    public bool IsGroup => item is NativeGroup;

    public IReadOnlyList<string> MemberNames => Links.ConvertAll(link => link.Name);

    /// <summary>Those that lie in this file.</summary>
    public IEnumerable<Hdf5Node> Members => Links.Select(link => Follow(link, 0).Node).OfType<Hdf5Node>();

    /// <summary>The members that lie in other files, which are never opened, each with that file's name.</summary>
    public IEnumerable<(string Path, string OtherFile)> LinksOut =>
        from link in Links
        let target = Follow(link, 0)
        where target.OtherFile is not null
        select (PathOf(link.Name), target.OtherFile);

    public Hdf5Dataset Dataset => dataset ??= item is IH5Dataset stored
        ? file.Guard(() => new Hdf5Dataset(file, stored, this))
        : throw file.File.Error($"'{path}' is a group, where an array is expected. Name the array inside it.");

    private List<Hdf5Link> Links => links ??= item is NativeGroup group ? file.Guard(() => PureHdfInternals.Links(group)) : [];

    private List<IH5Attribute> Attributes => attributes ??= file.Guard(() => new List<IH5Attribute>(item.Attributes()));

    /// <summary>What is wrong with a link into another file, as a clause.</summary>
    public static string DescribeLink(string otherFile) => $"is a link into another file, {otherFile}, and links are not followed";

    /// <summary>Null when there is nothing at that path below this group. A link into another file is refused.</summary>
    public Hdf5Node? Find(string relativePath) => Follow(relativePath, 0) switch
    {
        { OtherFile: { } other } =>
            throw file.File.Error($"'{PathOf(relativePath)}' {DescribeLink(other)}. Copy the data into this one, or name that file."),
        var target => target.Node,
    };

    /// <summary>The other file into which a path leads; null if it does not.</summary>
    public string? OtherFileAt(string relativePath) => Follow(relativePath, 0).OtherFile;

    /// <summary>What a dataset of object references points to, each under a path that its place in the list gives.</summary>
    public IEnumerable<Hdf5Node> Referenced(Func<int, string> pathOf) =>
        Dataset.References().Select((address, n) => file.NodeAt(address, pathOf(n))).OfType<Hdf5Node>();

    public Hdf5Node Require(string relativePath) =>
        Find(relativePath) ?? throw file.File.Error($"'{PathOf(relativePath)}' is missing, and this format needs it. Export the file again.");

    /// <summary>The array at a path below this group, in the order stored.</summary>
    public StoredArray Array(string relativePath) => Require(relativePath).Dataset.AsArray();

    public string? Unit => Text("unit") ?? Text("units");

    public IEnumerable<string> AttributeNames => Attributes.Select(attribute => attribute.Name);

    public bool HasAttribute(string name) => Attribute(name) is not null;

    /// <summary>A string attribute of fixed or variable length, scalar or in an array of one.</summary>
    public string? Text(string attribute) => Texts(attribute) is [string first, ..] ? first : null;

    public string[]? Texts(string attribute) => Attribute(attribute) is { } found ? file.Guard(() => Hdf5Attributes.Texts(file, found)) : null;

    public double[]? Numbers(string attribute) => Attribute(attribute) is not { } found ? null
        : file.Guard(() => Hdf5Attributes.Numbers(file, found))
            ?? throw file.File.Error($"the attribute '{attribute}' is not a number. Store it as one.");

    /// <summary>As <see cref="Numbers"/>, but null for an attribute that holds something else.</summary>
    public double[]? NumbersIfAny(string attribute) =>
        Attribute(attribute) is { } found ? file.Guard(() => Hdf5Attributes.Numbers(file, found)) : null;

    /// <summary>A numeric attribute, scalar or in an array of one.</summary>
    public double? Number(string attribute) => Numbers(attribute) switch
    {
        null or [] => null,
        [double only] => only,
        _ => throw file.File.Error($"the attribute '{attribute}' has several values. Store one."),
    };

    private string PathOf(string member) => path.Length == 0 ? member : $"{path}/{member}";

    private IH5Attribute? Attribute(string name) =>
        Attributes.Find(other => other.Name == name) ?? Attributes.Find(other => other.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <param name="relativePath">From this group.</param>
    /// <param name="hops">How many soft links have led here.</param>
    private Target Follow(string relativePath, int hops)
    {
        var target = new Target(this, null);
        foreach (string step in relativePath.Split('/', StringSplitOptions.RemoveEmptyEntries).Where(step => step != "."))
        {
            if (target.Node is { } node)
            {
                Hdf5Link? link = node.Links.Find(other => other.Name == step)
                    ?? node.Links.Find(other => other.Name.Equals(step, StringComparison.OrdinalIgnoreCase));
                target = link is null ? new Target(null, null) : node.Follow(link, hops);
            }
        }

        return target;
    }

    private Target Follow(Hdf5Link link, int hops)
    {
        if (members.TryGetValue(link.Name, out Target? target))
        {
            return target;
        }

        if (link.Path is null)
        {
            return members[link.Name] = new Target(link.OtherFile is null ? file.NodeAt(link.Address, PathOf(link.Name)) : null, link.OtherFile);
        }

        target = hops < ReadLimits.Nesting
            ? (link.Path.StartsWith('/') ? file.Root : this).Follow(link.Path, hops + 1)
            : throw file.File.Damaged($"the link '{PathOf(link.Name)}' leads back to itself");
        return members[link.Name] = target with { Node = target.Node?.Renamed(PathOf(link.Name)) };
    }

    private Hdf5Node Renamed(string newPath) => new(file, item, newPath);

    /// <summary>Both are null for a link that leads nowhere, and for a named type.</summary>
    private sealed record Target(Hdf5Node? Node, string? OtherFile);
}
