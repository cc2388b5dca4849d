using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Containers;
using SarGpu.Formats.Files;
using SarGpu.Formats.Text;

namespace SarGpu.Formats.Mimo;

/// <summary>How a MATLAB file holds its matrices.</summary>
internal enum MatlabLayout
{
    /// <summary><c>VOP</c> (N, N, count).</summary>
    Pages,

    /// <summary><c>VOP</c> (count, N, N).</summary>
    Rows,

    /// <summary><c>ZZ</c> (N, N, count), with <c>ZZtype</c>.</summary>
    Zz,
}

/// <summary>
/// SAR matrices as MRI tools keep them: one array (N, N, count) or (count, N, N), in a MATLAB file or any other file of arrays.
/// Those tools state neither mass nor unit. A file written here does, in variables named after the array, such as <c>VOP_mass_kg</c>.
/// </summary>
internal static class MatlabMatrices
{
    private const string Mass = "_mass_kg", Margin = "_margin_w_kg_per_w", Places = "_cubes_m";
    private const string Frequency = "frequency_hz", FixedPower = "fixed_power_w", Partial = "chosen_cubes_only";

    // Lines of text, as the codes of their characters.
    private const string Excluded = "excluded_tissues", Doubts = "doubts";

    /// <summary>The type that files of this layout give to matrices of local SAR.</summary>
    private const int LocalSarType = 6;

    private const int PlaceNumbers = 7;

    public static void Write(OutputFile file, MatrixSet set, MatlabLayout layout)
    {
        var mat = new Mat5Writer();
        int sources = set.SourceNames.Count;
        foreach (MassMatrices mass in set.Masses)
        {
            string suffix = set.Masses.Count > 1 ? FormattableString.Invariant($"_{mass.MassKg * 1000:0.#########}g").Replace('.', 'p') : "";
            string name = (layout == MatlabLayout.Zz ? "ZZ" : "VOP") + suffix;
            int count = mass.Matrices.Count;
            if (layout == MatlabLayout.Rows)
            {
                mat.AddComplex(name, [count, sources, sources], at => mass.Matrices[at % count].Q[at / count % sources, at / count / sources]);
            }
            else
            {
                mat.AddComplex(name, [sources, sources, count], at => mass.Matrices[at / sources / sources].Q[at % sources, at / sources % sources]);
            }

            mat.AddIntegers($"ZZtype{suffix}", layout == MatlabLayout.Zz ? [.. Enumerable.Repeat(LocalSarType, count)] : []);
            mat.AddReals(name + Mass, mass.HasMass ? [mass.MassKg] : []);
            mat.AddReals(name + (set.HasUnit ? Margin : "_margin"), [mass.MarginWKgPerW]);
            mat.AddReals(name + Places, mass.HasPlaces ? [.. mass.Matrices.SelectMany(cube => cube.Site.Numbers)] : [], rows: PlaceNumbers);
        }

        mat.AddReals(Frequency, [.. set.FrequenciesHz]);
        mat.AddReals(FixedPower, set.FixedPowerW ?? []);
        mat.AddIntegers(Partial, set.Kind == MatrixKind.Cubes ? [1] : []);
        mat.AddIntegers(Excluded, [.. string.Join('\n', set.ExcludedTissues)]);
        mat.AddIntegers(Doubts, [.. string.Join('\n', MatrixRemarks.Lines(set.Doubts))]);
        mat.Write(file);
        file.Commit();
    }

    public static bool Is(OpenFile input) => input.ArrayFile is { } file && Candidates(file).Count > 0;

    /// <summary>Null when the file holds no such array, and so may be a volume.</summary>
    public static MatrixSet? TryRead(OpenFile input, long memoryBytes)
    {
        if (input.ArrayFile is not { } file || Candidates(file) is not { Count: > 0 } arrays)
        {
            return null;
        }

        double[]? Values(string name, int limit) => file.Arrays.Find(array => array.Name == name) is { } found
            && new ComplexArray(found.Open(), limit) is var read ? [.. Enumerable.Range(0, (int)read.Stored.Count).Select(at => read[at].Real)] : null;
        double? Value(string name) => Values(name, 1) is [var value] ? value >= 0 ? value : throw input.File.Damaged($"'{name}' is negative") : null;
        string[] Lines(string name) => Values(name, 1 << 20) is { } codes ? string.Concat(codes.Select(code => (char)code)).Split('\n') : [];

        if (arrays.Count > 1 && arrays.Exists(array => Value(array.Name + Mass) is null))
        {
            throw input.Error($"it holds several sets of matrices: {string.Join(", ", arrays.Take(8))}. Save the one that is wanted by itself.");
        }

        bool isMatlab = file.Format.StartsWith("MATLAB", StringComparison.Ordinal);
        MassMatrices[] masses = [.. arrays.Select(array =>
        {
            Hermitian[] matrices = Matrices(new ComplexArray(array.Open(), memoryBytes / 64 / arrays.Count), isMatlab);
            double[]? places = Values(array.Name + Places, PlaceNumbers * matrices.Length);
            CubeSite Site(int n) => places?.Length == PlaceNumbers * matrices.Length
                ? CubeSite.Of(places.AsSpan(PlaceNumbers * n, PlaceNumbers))
                : CubeSite.Unknown(n + 1);
            return new MassMatrices(
                Value(array.Name + Mass) is > 0 and var massKg ? massKg : double.NaN,
                [.. matrices.Select((q, n) => (q, Site(n)))],
                Value(array.Name + Margin) ?? Value(array.Name + "_margin") ?? 0);
        }).OrderBy(mass => mass.MassKg)];

        int sources = masses[0].Matrices[0].Q.Order;
        double[]? fixedPowerW = Values(FixedPower, sources);
        if (masses.Any(mass => mass.Matrices[0].Q.Order != sources) || (fixedPowerW is not null && fixedPowerW.Count(power => power > 0) != sources))
        {
            throw input.File.Damaged("its arrays are not all for one number of sources");
        }

        MatrixKind kind = Value(Partial) > 0 ? MatrixKind.Cubes : MatrixKind.ObservationPoints;
        return new MatrixSet(kind, [.. Enumerable.Range(1, sources).Select(k => $"port {k}")], masses, fixedPowerW)
        {
            HasUnit = arrays.TrueForAll(array => Value(array.Name + Margin) is not null),
            FrequenciesHz = Values(Frequency, sources)?.Where(hz => hz > 0).ToArray() ?? [],
            ExcludedTissues = Lines(Excluded),
            Doubts = MatrixRemarks.Doubts(Lines(Doubts)),
            HasMixedKinds = Values("ZZtype", int.MaxValue)?.Distinct().Count() > 1,
        };
    }

    /// <summary>The square arrays with a telling name, or else the file's only table or stack, if that is square.</summary>
    private static List<NamedArray> Candidates(ArrayFile file)
    {
        static bool IsSquare(NamedArray array) => array.Shape switch
        {
            [var rows, var columns] => rows == columns,
            [var first, var second, var third] => first == second || second == third,
            _ => false,
        };
        static bool IsTelling(NamedArray array) => Spelling.Key(array.Leaf) is var key
            && (key.StartsWith("zz", StringComparison.Ordinal) || key.Contains("vop") || key.Contains("matri"));
        bool IsStated(NamedArray array) => file.Arrays.Exists(other => other.Name == array.Name + Margin);

        List<NamedArray> tables = file.Arrays.FindAll(array => array.Extent > 1), stacks = tables.FindAll(array => array.Shape.Length > 2);
        List<NamedArray>[] choices =
        [
            file.Arrays.FindAll(array => IsSquare(array) && IsStated(array)),
            stacks.FindAll(array => IsSquare(array) && IsTelling(array)),
            stacks is [var stack] && IsSquare(stack) ? stacks : [],
            stacks.Count == 0 ? tables.FindAll(array => IsSquare(array) && (IsTelling(array) || tables.Count == 1)) : [],
        ];
        return Array.Find(choices, choice => choice.Count > 0) ?? [];
    }

    /// <summary>Where the count equals N, the reading in which every matrix is Hermitian counts.</summary>
    private static Hermitian[] Matrices(ComplexArray array, bool isMatlab)
    {
        StoredArray stored = array.Stored.Rank == 2 ? array.Stored.Nested() : array.Stored;
        StoredArray last = stored.Permuted([2, 0, 1]);
        StoredArray[] readings = Array.FindAll<StoredArray>(isMatlab ? [last, stored] : [stored, last], view => view.Shape[1] == view.Shape[2]);
        if (readings[0].Shape[1] > CubeMatrices.MostSources)
        {
            throw stored.Error($"has the shape {array.Stored.ShapeText}. Give the fields of the sources, or matrices of up to {CubeMatrices.MostSources}.");
        }

        Hermitian?[][] read = Array.ConvertAll(readings, view => Enumerable.Range(0, (int)view.Shape[0]).Select(n =>
            MatrixFile.AsHermitian((int)view.Shape[1], (k, l) => array[(n * view.Strides[0]) + (k * view.Strides[1]) + (l * view.Strides[2])])).ToArray());
        Hermitian[] matrices = Array.Find(read, all => !all.Contains(null))?.OfType<Hermitian>().ToArray() ?? throw stored.Error(
            $"is not Hermitian in matrix {Array.IndexOf(read[0], null) + 1}. Give SAR matrices as (N, N, count) or (count, N, N), or the sources' fields.");
        return matrices;
    }
}
