using System.Numerics;
using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Containers;
using SarGpu.Formats.Files;
using SarGpu.Formats.Hdf5;
using SarGpu.Formats.Writing;

namespace SarGpu.Formats.Mimo;

/// <summary>
/// SAR matrices as HDF5, version 1: a group <c>matrices/10g</c> for each mass, with <c>q</c> (count, N, N) and where each cube lies.
/// Matrices that came from another tool may lack their mass, unit or places. Such a file is version 2, so that no older reader judges it.
/// </summary>
internal static class MatrixFile
{
    private const string Format = "sargpu-matrices", Points = "observation_points", Cubes = "cubes", Unit = "W/kg per W";

    private const string Convention =
        "SAR in W/kg = sum over k, l of conj(a[k]) q[k, l] a[l], with a[k] = sqrt(power of source k in W) exp(+j phase[k]). "
        + "The time factor is exp(+j omega t), so a positive phase leads. Arrays are in C order, and k counts the attribute 'sources'.";

    public static void Write(OutputFile file, MatrixSet set, Provenance provenance)
    {
        var output = new Hdf5Output(file);
        output.SetAttribute("", "format", Format);
        output.SetAttribute("", "version", set.HasUnit && set.Masses.All(mass => mass.HasMass && mass.HasPlaces) ? 1 : 2);
        output.SetAttribute("", "unit", set.HasUnit ? Unit : "unstated");
        output.SetAttribute("", "kind", set.Kind == MatrixKind.ObservationPoints ? Points : Cubes);
        output.SetAttribute("", "convention", Convention);
        output.SetAttribute("", "sources", set.SourceNames.ToArray());
        if (set.FixedPowerW is not null)
        {
            output.SetAttribute("", "fixed_power_w", set.FixedPowerW);
        }

        if (set.FrequenciesHz.Count > 0)
        {
            output.SetAttribute("", "frequency_hz", set.FrequenciesHz.ToArray());
        }

        foreach ((string name, string[] lines) in new[] { ("excluded_tissues", [.. set.ExcludedTissues]), ("doubts", MatrixRemarks.Lines(set.Doubts)) })
        {
            if (lines.Length > 0)
            {
                output.SetAttribute("", name, lines);
            }
        }

        provenance.WriteTo(output);
        Action[] fills = [.. set.Masses.Select(mass => Declare(output, mass, set.SourceNames.Count))];
        output.Begin();
        Array.ForEach(fills, fill => fill());
        output.Commit();
    }

    /// <summary>Whether a file is one of matrices.</summary>
    public static bool Is(string path)
    {
        using var input = new OpenFile(InputFile.Open(path), new CacheBudget(0, 1));
        return input.Hdf5?.Text("format") is { } format ? Format.Equals(format, StringComparison.OrdinalIgnoreCase) : MatlabMatrices.Is(input);
    }

    /// <summary>Null when the file holds no matrices, of this format or of <see cref="MatlabMatrices"/>.</summary>
    public static MatrixSet? TryRead(string path, long memoryBytes)
    {
        using var input = new OpenFile(InputFile.Open(path), new CacheBudget(16 << 20, 1));
        return input.Hdf5 is { } root && root.Text("format") is { } format
            ? Format.Equals(format, StringComparison.OrdinalIgnoreCase) ? Read(input.File, root, memoryBytes) : null
            : MatlabMatrices.TryRead(input, memoryBytes);
    }

    /// <summary>The matrix with these entries, or null if it is not Hermitian to the rounding of single precision.</summary>
    public static Hermitian? AsHermitian(int sources, Func<int, int, Complex> entry)
    {
        Hermitian matrix = Hermitian.Of(sources, (k, l) => (entry(k, l) + Complex.Conjugate(entry(l, k))) / 2);
        double allowed = 1e-5 * matrix.Norm;
        return Enumerable.Range(0, sources * sources).All(at => (matrix[at / sources, at % sources] - entry(at / sources, at % sources)).Magnitude <= allowed)
            ? matrix
            : null;
    }

    private static MatrixSet Read(InputFile file, Hdf5Node root, long memoryBytes)
    {
        if (root.Number("version") is var version && version is not (1 or 2))
        {
            throw file.Error(
                $"these matrices have the version {version?.ToString(provider: null) ?? "missing"}, and this program reads versions 1 and 2. Update SarGpu.");
        }

        string[] sources = root.Texts("sources") ?? throw file.Damaged("the attribute 'sources' is missing");
        double[]? fixedPowerW = root.Numbers("fixed_power_w");
        MatrixKind kind = root.Text("kind") switch
        {
            Points => MatrixKind.ObservationPoints,
            Cubes => MatrixKind.Cubes,
            _ => throw file.Damaged($"the attribute 'kind' is neither '{Points}' nor '{Cubes}'"),
        };
        Hdf5Node[] groups = [.. root.Require("matrices").Members];
        if (groups.Length == 0 || (fixedPowerW is not null && (fixedPowerW.Length != sources.Length || !fixedPowerW.All(IsPositive))))
        {
            throw file.Damaged(groups.Length == 0 ? "'matrices' is empty" : "'fixed_power_w' is not one positive power for each source");
        }

        long mostNumbers = Math.Min(memoryBytes / 64 / groups.Length, int.MaxValue / 2);
        MassMatrices[] masses = [.. groups.Select(group => ReadMass(file, group, sources.Length, mostNumbers, isComplete: version == 1))];
        return new MatrixSet(kind, sources, [.. masses.OrderBy(mass => mass.MassKg)], fixedPowerW)
        {
            HasUnit = version == 1 || root.Text("unit") == Unit,
            FrequenciesHz = root.Numbers("frequency_hz")?.Where(IsPositive).ToArray() ?? [],
            ExcludedTissues = root.Texts("excluded_tissues") ?? [],
            Doubts = MatrixRemarks.Doubts(root.Texts("doubts") ?? []),
        };
    }

    private static bool IsPositive(double value) => value is > 0 and < 1e100;

    private static Action Declare(Hdf5Output output, MassMatrices mass, int sources)
    {
        string group = mass.HasMass ? FormattableString.Invariant($"matrices/{mass.MassKg * 1000:G15}g") : "matrices/unstated";
        int count = mass.Matrices.Count;
        OutputArray q = output.Declare<StoredComplex<double>>($"{group}/q", count, sources, sources);
        OutputArray[] places = mass.HasPlaces
            ? [output.Declare<double>($"{group}/position", count, 3), output.Declare<double>($"{group}/corner", count, 3), output.Declare<double>($"{group}/side", count)]
            : [];
        output.SetAttribute(group, "margin_w_kg_per_w", mass.MarginWKgPerW);
        if (mass.HasMass)
        {
            output.SetAttribute(group, "mass_kg", mass.MassKg);
        }

        return () =>
        {
            foreach ((int n, (Hermitian matrix, CubeSite site)) in mass.Matrices.Index())
            {
                q.Write<Complex>((long)n * sources * sources, [.. matrix.ToArray().Cast<Complex>()]);
                foreach ((OutputArray array, double[] numbers) in places.Zip(site.Numbers.Chunk(3)))
                {
                    array.Write<double>((long)n * numbers.Length, numbers);
                }
            }
        };
    }

    private static MassMatrices ReadMass(InputFile file, Hdf5Node group, int sources, long mostNumbers, bool isComplete)
    {
        StoredArray q = group.Array("q");
        if (q.Shape is not [> 0 and var count, var rows, var columns] || rows != sources || columns != sources || sources == 0)
        {
            throw q.Error($"has the shape {q.ShapeText}, where (count, {sources}, {sources}) is expected for its {sources} sources. Export it again.");
        }

        if (q.Count + (8 * count) > mostNumbers)
        {
            throw q.Error($"holds {count:N0} matrices, more than fit in this --memory. Raise it, or export them with a larger --margin.");
        }

        double massKg = group.Number("mass_kg") is { } stated && IsPositive(stated) ? stated
            : !isComplete && group.Number("mass_kg") is null ? double.NaN
            : throw file.Damaged($"'{group.Path}' has no positive 'mass_kg'");
        double marginWKgPerW = (group.Number("margin_w_kg_per_w") ?? 0) is >= 0 and < 1e100 and var margin
            ? margin
            : throw file.Damaged($"'{group.Path}' has a negative or infinite 'margin_w_kg_per_w'");
        var values = new ComplexArray(q, mostNumbers);
        double[]? position = isComplete || group.Find("position") is not null ? Values(group.Array("position"), count, 3) : null;
        double[] corner = position is null ? [] : Values(group.Array("corner"), count, 3), side = position is null ? [] : Values(group.Array("side"), count);
        (Hermitian, CubeSite) Cube(int n) => (
            AsHermitian(sources, (k, l) => values[(((n * sources) + k) * sources) + l]) ?? throw q.Error($"is not Hermitian in matrix {n + 1}. Export it again."),
            position is null ? CubeSite.Unknown(n + 1) : CubeSite.Of([.. position.AsSpan(3 * n, 3), .. corner.AsSpan(3 * n, 3), side[n]]));

        return new MassMatrices(massKg, [.. Enumerable.Range(0, (int)count).Select(Cube)], marginWKgPerW);
    }

    private static double[] Values(StoredArray array, params long[] shape)
    {
        if (!array.Shape.AsSpan().SequenceEqual(shape))
        {
            throw array.Error($"has the shape {array.ShapeText}, where {StoredArray.Describe(shape)} is expected. Export it again.");
        }

        double[] values = (array with { Shape = [array.Count], Strides = [1] }).ReadVector(int.MaxValue);
        return values.All(value => Math.Abs(value) < 1e100) ? values : throw array.Error("holds NaN or infinity. Export it again.");
    }
}
