using System.Numerics;
using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Compute.Model;
using SarGpu.Formats.Arrays;
using SarGpu.Formats.Files;
using SarGpu.Formats.Hdf5;
using SarGpu.Formats.Writing;

namespace SarGpu.Formats.Mimo;

/// <summary>
/// SAR matrices as HDF5, version 1: a group <c>matrices/10g</c> for each mass, with <c>q</c> (count, N, N) and where each cube lies.
/// </summary>
internal static class MatrixFile
{
    private const string Format = "sargpu-matrices", Points = "observation_points", Cubes = "cubes";

    private const string Convention =
        "SAR in W/kg = sum over k, l of conj(a[k]) q[k, l] a[l], with a[k] = sqrt(power of source k in W) exp(+j phase[k]). "
        + "The time factor is exp(+j omega t), so a positive phase leads. Arrays are in C order, and k counts the attribute 'sources'.";

    public static void Write(OutputFile file, MatrixSet set, Provenance provenance)
    {
        var output = new Hdf5Output(file);
        output.SetAttribute("", "format", Format);
        output.SetAttribute("", "version", 1);
        output.SetAttribute("", "kind", set.Kind == MatrixKind.ObservationPoints ? Points : Cubes);
        output.SetAttribute("", "convention", Convention);
        output.SetAttribute("", "sources", set.SourceNames.ToArray());
        if (set.FixedPowerW is not null)
        {
            output.SetAttribute("", "fixed_power_w", set.FixedPowerW);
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
        using InputFile file = InputFile.Open(path);
        using Hdf5File? hdf5 = Hdf5File.TryOpen(file, new CacheBudget(0, 1));
        return Format.Equals(hdf5?.Root.Text("format"), StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>Null when the file is of another format.</summary>
    public static MatrixSet? TryRead(string path, long memoryBytes)
    {
        using InputFile file = InputFile.Open(path);
        using Hdf5File? hdf5 = Hdf5File.TryOpen(file, new CacheBudget(16 << 20, 1));
        if (hdf5?.Root is not { } root || !Format.Equals(root.Text("format"), StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        if (root.Number("version") is var version && version != 1)
        {
            throw file.Error(
                $"these matrices have the version {version?.ToString(provider: null) ?? "missing"}, and this program reads version 1. Update SarGpu.");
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
        return new MatrixSet(
            kind, sources, [.. groups.Select(group => ReadMass(file, group, sources.Length, mostNumbers)).OrderBy(mass => mass.MassKg)], fixedPowerW);
    }

    private static bool IsPositive(double value) => value is > 0 and < 1e100;

    private static Action Declare(Hdf5Output output, MassMatrices mass, int sources)
    {
        string group = FormattableString.Invariant($"matrices/{mass.MassKg * 1000:G15}g");
        int count = mass.Matrices.Count;
        OutputArray q = output.Declare<StoredComplex<double>>($"{group}/q", count, sources, sources), side = output.Declare<double>($"{group}/side", count);
        OutputArray position = output.Declare<double>($"{group}/position", count, 3), corner = output.Declare<double>($"{group}/corner", count, 3);
        output.SetAttribute(group, "mass_kg", mass.MassKg);
        output.SetAttribute(group, "margin_w_kg_per_w", mass.MarginWKgPerW);
        return () =>
        {
            foreach ((int n, (Hermitian matrix, CubeSite site)) in mass.Matrices.Index())
            {
                q.Write<Complex>((long)n * sources * sources, [.. matrix.ToArray().Cast<Complex>()]);
                position.Write<double>(3L * n, [site.PositionM.X, site.PositionM.Y, site.PositionM.Z]);
                corner.Write<double>(3L * n, [site.CornerM.X, site.CornerM.Y, site.CornerM.Z]);
                side.Write<double>(n, [site.SideM]);
            }
        };
    }

    private static MassMatrices ReadMass(InputFile file, Hdf5Node group, int sources, long mostNumbers)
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

        double massKg = group.Number("mass_kg") is { } stated && IsPositive(stated) ? stated : throw file.Damaged($"'{group.Path}' has no positive 'mass_kg'");
        double marginWKgPerW = (group.Number("margin_w_kg_per_w") ?? 0) is >= 0 and < 1e100 and var margin
            ? margin
            : throw file.Damaged($"'{group.Path}' has a negative or infinite 'margin_w_kg_per_w'");
        double[] real = Values(q, q.Shape), imaginary = q.Imaginary is { } part ? Values(q with { Real = part }, q.Shape) : new double[real.Length];
        double[] position = Values(group.Array("position"), count, 3), corner = Values(group.Array("corner"), count, 3);
        double[] side = Values(group.Array("side"), count);
        (Hermitian, CubeSite) Cube(int n) => (
            Checked(q, n, sources, (k, l) => new Complex(real[(((n * sources) + k) * sources) + l], imaginary[(((n * sources) + k) * sources) + l])),
            new CubeSite((position[3 * n], position[(3 * n) + 1], position[(3 * n) + 2]), (corner[3 * n], corner[(3 * n) + 1], corner[(3 * n) + 2]), side[n]));

        return new MassMatrices(massKg, [.. Enumerable.Range(0, (int)count).Select(Cube)], marginWKgPerW);
    }

    private static Hermitian Checked(StoredArray q, int n, int sources, Func<int, int, Complex> entry)
    {
        Hermitian matrix = Hermitian.Of(sources, entry);
        double allowed = 1e-5 * matrix.Norm;
        return Enumerable.Range(0, sources * sources).All(at => (matrix[at / sources, at % sources] - entry(at / sources, at % sources)).Magnitude <= allowed)
            ? matrix
            : throw q.Error($"is not Hermitian in matrix {n + 1}. Export it again.");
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
