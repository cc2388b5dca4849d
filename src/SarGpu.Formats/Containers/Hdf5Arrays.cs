using SarGpu.Formats.Hdf5;

namespace SarGpu.Formats.Containers;

/// <summary>Lists the arrays of any HDF5 file. MATLAB's v7.3 files are such, with their dimensions reversed.</summary>
internal static class Hdf5Arrays
{
    public static ArrayFile? TryOpen(OpenFile input)
    {
        if (input.Hdf5 is not { } root)
        {
            return null;
        }

        bool isMatlab = input.File.Head.StartsWith("MATLAB 7.3"u8);
        var file = new ArrayFile(isMatlab ? "MATLAB v7.3" : "HDF5", []);
        int seen = 0;
        void Walk(Hdf5Node node, int depth)
        {
            ArrayFile.CheckListing(input, seen += node.MemberNames.Count, depth);
            file.Skipped.AddRange(node.LinksOut.Select(link => new SkippedMember(link.Path, Hdf5Node.DescribeLink(link.OtherFile))));
            if (node.IsGroup && isMatlab && node.HasAttribute("MATLAB_sparse"))
            {
                file.Skipped.Add(new SkippedMember(node.Path, Mat5File.SparseReason));
            }
            else if (node.IsGroup)
            {
                WalkAll(node.Members.Where(member => !(isMatlab && member.Name.StartsWith('#'))), depth);
            }
            else if (node.Dataset.IsNumeric && !(isMatlab && HoldsNoNumbers(node)))
            {
                file.Arrays.Add(Entry(node, isMatlab));
            }
            else if (isMatlab && node.Dataset.HoldsReferences)
            {
                double count = node.Dataset.Shape.Aggregate(1.0, (product, size) => product * size);
                if (ArrayFile.TooLong(node.Path, count, seen) is { } skipped)
                {
                    file.Skipped.Add(skipped);
                    return;
                }

                seen += (int)count;
                WalkAll(node.Referenced(n => ElementPath(node, n + 1)), depth);
            }
        }

        void WalkAll(IEnumerable<Hdf5Node> nodes, int depth)
        {
            foreach (Hdf5Node node in nodes)
            {
                Walk(node, node.IsGroup || node.Dataset.HoldsReferences ? depth + 1 : depth);
            }
        }

        Walk(root, 0);
        return file;
    }

    /// <summary>A cell is a list of references. A struct array is a group with one such list, of no class, for each field.</summary>
    private static string ElementPath(Hdf5Node list, int number) => list.HasAttribute("MATLAB_class") || list.Path == list.Name
        ? $"{list.Path}{{{number}}}"
        : $"{list.Path[..^(list.Name.Length + 1)]}({number})/{list.Name}";

    // An empty array is stored as its dimensions, and text as 16-bit integers.
    private static bool HoldsNoNumbers(Hdf5Node node) => node.HasAttribute("MATLAB_empty") || node.Text("MATLAB_class") == "char";

    private static NamedArray Entry(Hdf5Node node, bool isMatlab) => isMatlab
        ? new(node.Path, [.. Enumerable.Reverse(node.Dataset.Shape)], () => node.Dataset.AsArray().Reversed())
        : new(node.Path, node.Dataset.Shape, () => node.Dataset.AsArray()) { Node = node };
}
