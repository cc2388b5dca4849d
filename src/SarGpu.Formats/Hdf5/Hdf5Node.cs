using PureHDF;
using PureHDF.VOL.Native;
using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;

namespace SarGpu.Formats.Hdf5;

/// <summary>A group or a dataset. Members and attributes are found in any letter case; an exact match comes first.</summary>
internal sealed class Hdf5Node(Hdf5File file, IH5Object item, string path)
{
    private readonly Dictionary<string, Hdf5Node?> members = [];
    private List<string>? memberNames;
    private List<IH5Attribute>? attributes;
    private Hdf5Dataset? dataset;

    /// <summary>From the root, with no leading slash.</summary>
    public string Path => path;

    public string Name => path[(path.LastIndexOf('/') + 1)..];

    public bool IsGroup => item is NativeGroup;

    public IReadOnlyList<string> MemberNames => Names;

    public IEnumerable<Hdf5Node> Members => Names.Select(Member).OfType<Hdf5Node>();

    public Hdf5Dataset Dataset => dataset ??= item is IH5Dataset stored
        ? file.Guard(() => new Hdf5Dataset(file, stored, path))
        : throw file.File.Error($"'{path}' is a group, where an array is expected. Name the array inside it.");

    private List<string> Names => memberNames ??= item is NativeGroup group ? file.Guard(() => ListMembers(group)) : [];

    private List<IH5Attribute> Attributes => attributes ??= file.Guard(() => new List<IH5Attribute>(item.Attributes()));

    /// <summary>Null when there is nothing at that path below this group.</summary>
    public Hdf5Node? Find(string relativePath)
    {
        Hdf5Node? node = this;
        foreach (string step in relativePath.Split('/', StringSplitOptions.RemoveEmptyEntries))
        {
            string? name = node?.Names.Find(other => other == step)
                ?? node?.Names.Find(other => other.Equals(step, StringComparison.OrdinalIgnoreCase));
            node = name is null ? null : node!.Member(name);
        }

        return node;
    }

    public Hdf5Node Require(string relativePath) =>
        Find(relativePath) ?? throw file.File.Error($"'{PathOf(relativePath)}' is missing, and this format needs it. Export the file again.");

    /// <summary>The array at a path below this group, in the order stored.</summary>
    public StoredArray Array(string relativePath) => Require(relativePath).Dataset.AsArray();

    public bool HasAttribute(string name) => Attribute(name) is not null;

    /// <summary>A string attribute of fixed or variable length, scalar or in an array of one.</summary>
    public string? Text(string attribute) => Texts(attribute) is [string first, ..] ? first : null;

    public string[]? Texts(string attribute) => Attribute(attribute) is { } found ? file.Guard(() => Hdf5Attributes.Texts(file, found)) : null;

    public double[]? Numbers(string attribute) => Attribute(attribute) is not { } found ? null
        : file.Guard(() => Hdf5Attributes.Numbers(file, found))
            ?? throw file.File.Error($"the attribute '{attribute}' is not a number. Store it as one.");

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

    /// <summary>Null for a link that leads nowhere, and for a named type.</summary>
    private Hdf5Node? Member(string name)
    {
        if (!members.TryGetValue(name, out Hdf5Node? node))
        {
            IH5Object found = file.Guard(() => ((NativeGroup)item).Get(name));
            if (found is NativeGroup or NativeDataset && !file.Holds(found))
            {
                throw file.File.Error($"'{PathOf(name)}' is a link into another file. Copy the data into this one, or name that file.");
            }

            members[name] = node = found is NativeGroup or NativeDataset ? new Hdf5Node(file, found, PathOf(name)) : null;
        }

        return node;
    }

    /// <summary>PureHDF would follow a ring of soft links within one header until the stack ran out, reading nothing on the way.</summary>
    private List<string> ListMembers(NativeGroup group)
    {
        Dictionary<string, string> links = PureHdfInternals.SoftLinks(group);
        foreach (string start in links.Keys)
        {
            string name = start;
            for (int steps = 0; links.TryGetValue(name, out string? target); steps++)
            {
                name = steps < ReadLimits.Nesting ? target.Split('/')[0] : throw file.File.Damaged($"the link '{PathOf(start)}' leads back to itself");
            }
        }

        return PureHdfInternals.MemberNames(group);
    }
}
