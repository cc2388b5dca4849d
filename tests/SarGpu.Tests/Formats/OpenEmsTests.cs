using SarGpu.Compute.Model;
using SarGpu.Formats.Volumes;

namespace SarGpu.Tests.Formats;

public sealed class OpenEmsTests
{
    private static VolumeFiles Open(params string[] names) => VolumeFiles.Open([.. names.Select(name => Needs.Shared($"data/openems-head/{name}"))]);

    [SkippableTheory]
    [InlineData("port1.h5")]
    [InlineData("port1_efield.h5")]
    [InlineData("port1_local_sar.h5")]
    public void The_edges_of_a_graded_mesh_are_those_of_the_dump_that_stores_widths(string name)
    {
        using VolumeFiles files = Open(name, "port1_1w_layout2026.h5");
        for (int axis = 0; axis < 3; axis++)
        {
            Assert.Equal(files.Volumes[1].Grid[axis].EdgesM, files.Volumes[0].Grid[axis].EdgesM, (a, b) => Math.Abs(a - b) < 1e-7);
        }
    }

    [SkippableTheory]
    [InlineData("port1.h5", 1.63217e-26)]
    [InlineData("port1_1w_layout2026.h5", 1)]
    public void Both_layouts_give_the_mass_and_power_of_the_definition(string name, double sourcePowerW)
    {
        using VolumeFiles files = Open(name);
        (Grid grid, var source) = (files.Volumes[0].Grid, (FieldSource)files.Volumes[0].Sources.Single());
        float[] density = files.Volumes[0].Density.Values(grid.Bounds), conductivity = source.Conductivity.Values(grid.Bounds);
        float[][] field = [.. source.Components.Select(component => component.Values(grid.Bounds))];
        double massKg = 0, powerW = 0;
        for (int cell = 0; cell < density.Length; cell++)
        {
            (int i, int j, int k) = grid.CellOf(cell);
            massKg += density[cell] * grid.VolumeM3(i, j, k);
            powerW += 0.5 * conductivity[cell] * grid.VolumeM3(i, j, k) * field.Sum(e => Math.Pow(e[2 * cell], 2) + Math.Pow(e[(2 * cell) + 1], 2));
        }

        Assert.Equal(1.95e9, source.FrequencyHz);
        Close.Relative(1.755861, massKg, 1e-6);

        // The source power behind this figure has six digits; the 1 W file was scaled by the unrounded one.
        Close.Relative(0.3728238, powerW / sourcePowerW, 4e-6);
    }
}
