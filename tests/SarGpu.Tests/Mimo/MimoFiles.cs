using System.Numerics;
using SarGpu.Compute.Mimo.Algebra;
using SarGpu.Compute.Mimo.Matrices;
using SarGpu.Formats.Files;
using SarGpu.Formats.Mimo;

namespace SarGpu.Tests.Mimo;

/// <summary>Small inputs of the MIMO commands, in a folder that lasts for one test.</summary>
internal sealed class MimoFiles : IDisposable
{
    private readonly Scratch scratch = new();

    public static string HeadPorts { get; } = Path.Combine(Needs.RepositoryRoot, "data", "mimo", "head.s4p");

    public static string EightPorts => Needs.Shared("data/public/vop/V_full.mat");

    public string this[string name] => scratch[name];

    public string Text(string name, string text)
    {
        File.WriteAllText(scratch[name], text);
        return scratch[name];
    }

    /// <summary>A file of one matrix, as another tool would leave it: without mass, unit or place.</summary>
    public string Matrix(Complex[,] q)
    {
        using var file = OutputFile.Create(scratch["q.mat"], []);
        var mat = new Mat5Writer();
        mat.AddComplex("Q", [q.GetLength(0), q.GetLength(0)], at => q[at % q.GetLength(0), at / q.GetLength(0)]);
        mat.Write(file);
        file.Commit();
        return scratch["q.mat"];
    }

    public static Hermitian[] Matrices(MatrixSet set, int massIndex = 0) => [.. set.Masses[massIndex].Matrices.Select(cube => cube.Q)];

    public void Dispose() => scratch.Dispose();
}
