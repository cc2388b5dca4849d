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
        var arrays = new List<NamedArray>();
        int seen = 0;
        void Walk(Hdf5Node group, int depth)
        {
            ArrayFile.CheckListing(input, seen += group.MemberNames.Count, depth);
            foreach (Hdf5Node node in group.MemberNames.Where(name => !(isMatlab && name.StartsWith('#'))).Select(group.Find).OfType<Hdf5Node>())
            {
                if (node.IsGroup)
                {
                    Walk(node, depth + 1);
                }
                else if (node.Dataset.IsNumeric && !(isMatlab && HoldsNoNumbers(node)))
                {
                    arrays.Add(Entry(node, isMatlab));
                }
            }
        }

        Walk(root, 0);
        return new ArrayFile(isMatlab ? "MATLAB v7.3" : "HDF5", arrays);
    }

    // An empty array is stored as its dimensions, and text as 16-bit integers.
    private static bool HoldsNoNumbers(Hdf5Node node) => node.HasAttribute("MATLAB_empty") || node.Text("MATLAB_class") == "char";

    private static NamedArray Entry(Hdf5Node node, bool isMatlab) => isMatlab
        ? new(node.Path, [.. Enumerable.Reverse(node.Dataset.Shape)], () => node.Dataset.AsArray().Reversed())
        : new(node.Path, node.Dataset.Shape, () => node.Dataset.AsArray()) { Attribute = node.Text };
}
