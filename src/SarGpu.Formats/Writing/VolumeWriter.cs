using System.Globalization;
using System.Runtime.InteropServices;
using SarGpu.Compute.Averaging;
using SarGpu.Compute.Model;
using SarGpu.Formats.Files;
using SarGpu.Formats.Volumes.Readers;

namespace SarGpu.Formats.Writing;

/// <summary>What a SarGpu volume will hold.</summary>
internal sealed record VolumeLayout(Grid Grid)
{
    /// <summary>The x planes that the file holds, half-open; null is all. Boxes are still given on the whole grid.</summary>
    public (int First, int End)? Planes { get; init; }

    public int Sources { get; init; } = 1;

    /// <summary>Set for <c>e_field</c> and <c>conductivity</c>; null for <c>sar</c>.</summary>
    public Amplitude? FieldAmplitude { get; init; }

    /// <summary>Each gets <c>average/…g/sar</c> and <c>status</c>.</summary>
    public IReadOnlyList<double> MassesKg { get; init; } = [];

    public double? FrequencyHz { get; init; }

    /// <summary>One for each source, one for all, or none.</summary>
    public IReadOnlyList<double> SourcePowerW { get; init; } = [];

    /// <summary>Whether cells hold the mean of smaller ones, so that any density above 0 is tissue.</summary>
    public bool IsCoarsened { get; init; }

    public Provenance? Provenance { get; init; }

    /// <summary>More attributes of the root: numbers, strings, or arrays of either.</summary>
    public IReadOnlyDictionary<string, object> Attributes { get; init; } = new Dictionary<string, object>();
}

/// <summary>How an output was made.</summary>
internal sealed record Provenance(string Command, IReadOnlyList<string> Inputs, string Backend)
{
    public static string ProgramVersion { get; } = typeof(Provenance).Assembly.GetName().Version!.ToString(3);

    public void WriteTo(Hdf5Output output)
    {
        output.SetAttribute("", "program_version", ProgramVersion);
        output.SetAttribute("", "command", Command);
        output.SetAttribute("", "backend", Backend);
        if (Inputs.Count > 0)
        {
            output.SetAttribute("", "inputs", Inputs.ToArray());
        }
    }
}

/// <summary>Writes a SarGpu volume from boxes that come in any order and from several threads. It holds no cells in memory.</summary>
internal sealed class VolumeWriter : IVolumeSink
{
    private readonly Hdf5Output output;
    private readonly Box held;
    private readonly OutputArray density;
    private readonly OutputArray values;
    private readonly OutputArray? conductivity;
    private readonly List<(OutputArray Sar, OutputArray Status)> averages = [];

    /// <param name="file">The caller disposes it, which discards the volume unless it was committed.</param>
    /// <param name="layout">What it will hold.</param>
    public VolumeWriter(OutputFile file, VolumeLayout layout)
    {
        output = new Hdf5Output(file);
        held = layout.Planes is var (first, end) ? layout.Grid.Bounds with { X0 = first, X1 = end } : layout.Grid.Bounds;
        Describe(layout);
        long[] shape = [held.Nx, held.Ny, held.Nz];
        density = output.Declare<float>("density", shape);
        if (layout.FieldAmplitude is { } amplitude)
        {
            conductivity = output.Declare<float>("conductivity", shape);
            values = output.Declare<StoredComplex<float>>("e_field", [layout.Sources, 3, .. shape]);
            output.SetAttribute("e_field", "amplitude", amplitude == Amplitude.Peak ? "peak" : "rms");
        }
        else
        {
            values = output.Declare<float>("sar", layout.Sources == 1 ? shape : [layout.Sources, .. shape]);
        }

        foreach (double massKg in layout.MassesKg)
        {
            string group = GroupOf(massKg);
            averages.Add((output.Declare<float>($"{group}/sar", shape), output.Declare<byte>($"{group}/status", shape)));
            output.SetAttribute(group, "mass_kg", massKg);
        }

        output.Begin();
    }

    /// <summary>The group of one mass, such as <c>average/10g</c>.</summary>
    public static string GroupOf(double massKg) => string.Create(CultureInfo.InvariantCulture, $"average/{massKg * 1e3:G12}g");

    public void WriteLocal(Box box, ReadOnlySpan<float> densityKgM3, ReadOnlySpan<float> sarWKg)
    {
        (Box rows, Range cells) = WithTissue(box, MemoryMarshal.Cast<float, int>(densityKgM3));
        WriteDensity(rows, densityKgM3[cells]);
        WriteSar(0, rows, sarWKg[cells]);
    }

    public void WriteAverage(int massIndex, Box box, ReadOnlySpan<float> sarWKg, ReadOnlySpan<byte> status)
    {
        (Box rows, Range cells) = WithTissue(box, status);
        averages[massIndex].Sar.Write(0, InFile(rows), sarWKg[cells]);
        averages[massIndex].Status.Write(0, InFile(rows), status[cells]);
    }

    public void WriteDensity(Box box, ReadOnlySpan<float> densityKgM3) => density.Write(0, InFile(box), densityKgM3);

    public void WriteSar(int source, Box box, ReadOnlySpan<float> sarWKg) => values.Write(source, InFile(box), sarWKg);

    public void WriteConductivity(Box box, ReadOnlySpan<float> conductivitySM) => conductivity!.Write(0, InFile(box), conductivitySM);

    /// <summary>Writes one component of one source, as pairs of real and imaginary parts.</summary>
    public void WriteField(int source, int component, Box box, ReadOnlySpan<float> fieldVM) =>
        values.Write((3L * source) + component, InFile(box), fieldVM);

    /// <inheritdoc cref="Hdf5Output.AppendGroup"/>
    public void AppendGroup(string name, IReadOnlyDictionary<string, object> attributes) => output.AppendGroup(name, attributes);

    /// <summary>Puts the finished file in its place.</summary>
    public void Commit() => output.Commit();

    // What is never written reads as 0, so the rows of background before and after the tissue of a plane are left out.
    private static (Box Rows, Range Cells) WithTissue<T>(Box box, ReadOnlySpan<T> zeroInBackground)
        where T : struct, IEquatable<T>
    {
        ReadOnlySpan<T> marks = zeroInBackground[..(int)box.CellCount];
        int first = marks.IndexOfAnyExcept(default(T));
        if (first < 0 || box.Nx > 1)
        {
            return first < 0 ? (default, ..0) : (box, ..);
        }

        int firstRow = first / box.Nz, endRow = (marks.LastIndexOfAnyExcept(default(T)) / box.Nz) + 1;
        return (box with { Y0 = box.Y0 + firstRow, Y1 = box.Y0 + endRow }, (firstRow * box.Nz)..(endRow * box.Nz));
    }

    private Box InFile(Box box) => box.IsEmpty || held.Intersect(box) == box
        ? box with { X0 = box.X0 - held.X0, X1 = box.X1 - held.X0 }
        : throw new ArgumentOutOfRangeException(nameof(box), box, "The box lies outside the planes that the file holds.");

    private void Describe(VolumeLayout layout)
    {
        output.SetAttribute("", "format", "sargpu");
        output.SetAttribute("", "version", 1);
        if (layout.FrequencyHz is { } frequencyHz)
        {
            output.SetAttribute("", "frequency_hz", frequencyHz);
        }

        if (layout.SourcePowerW.Count > 0)
        {
            output.SetAttribute("", "source_power_w", layout.SourcePowerW is [double only] ? only : layout.SourcePowerW.ToArray());
        }

        if (layout.IsCoarsened)
        {
            output.SetAttribute("", SarGpuReader.DensityThreshold, 0.0);
        }

        layout.Provenance?.WriteTo(output);
        foreach ((string name, object value) in layout.Attributes)
        {
            output.SetAttribute("", name, value);
        }

        output.Add("x_edges", layout.Grid.X.EdgesM[held.X0..(held.X1 + 1)]);
        output.Add("y_edges", layout.Grid.Y.EdgesM);
        output.Add("z_edges", layout.Grid.Z.EdgesM);
    }
}
