using PureHDF;

namespace SarGpu.Tests.Support;

/// <summary>Compares what <c>average -o</c> wrote with another file.</summary>
internal static class AveragedFile
{
    /// <summary>Counts the cells with another status, or an average beyond the relative tolerance; and the tissue cells.</summary>
    public static (int Differing, int Tissue) Compare(string expectedPath, string expectedGroup, string path, string group, double tolerance)
    {
        (float[] expectedWKg, byte[] expectedStatus) = Read(expectedPath, expectedGroup);
        (float[] actualWKg, byte[] status) = Read(path, group);
        Assert.Equal(expectedStatus.Length, status.Length);
        return (
            Enumerable.Range(0, status.Length)
                .Count(at => status[at] != expectedStatus[at] || !(Math.Abs(actualWKg[at] - expectedWKg[at]) <= tolerance * expectedWKg[at])),
            expectedStatus.Count(value => value != 0));
    }

    /// <summary>The same grid, body and local SAR; the same status in every cell; averages to 1e-6.</summary>
    public static void AssertSame(string expectedPath, string path, params string[] masses)
    {
        Assert.All(masses, mass => Assert.Equal(0, Compare(expectedPath, $"average/{mass}", path, $"average/{mass}", 1e-6).Differing));
        using var expected = H5File.OpenRead(expectedPath);
        using var actual = H5File.OpenRead(path);
        Assert.Equal(expected.Children().Select(child => child.Name), actual.Children().Select(child => child.Name));
        Assert.All(["x_edges", "y_edges", "z_edges"], name => Assert.Equal(expected.Dataset(name).Read<double[]>(), actual.Dataset(name).Read<double[]>()));
        Assert.All(["density", "sar"], name =>
            Assert.True(expected.Dataset(name).Read<float[]>().AsSpan().SequenceEqual(actual.Dataset(name).Read<float[]>()), name));
    }

    private static (float[] SarWKg, byte[] Status) Read(string path, string group)
    {
        using var file = H5File.OpenRead(path);
        return (file.Dataset($"{group}/sar").Read<float[]>(), file.Dataset($"{group}/status").Read<byte[]>());
    }
}
