using System.Text.Json;

namespace SarGpu.Tests.Reports;

public sealed class VtkTests : IDisposable
{
    private const string Reader = """
        from vtkmodules.vtkIOXML import vtkXMLRectilinearGridReader
        from vtkmodules.util.numpy_support import vtk_to_numpy
        reader = vtkXMLRectilinearGridReader()
        reader.SetFileName(sys.argv[1])
        reader.Update()
        grid, stored = reader.GetOutput(), h5py.File(sys.argv[2])
        cells = lambda name: vtk_to_numpy(grid.GetCellData().GetArray(name))
        for name, path in dict(density="density", sar="sar", sar_1g="average/1g/sar", status_1g="average/1g/status").items():
            assert np.array_equal(cells(name), stored[path][...].ravel(order="F")), name
        centre = lambda cell: np.reshape(grid.GetCell(int(cell)).GetBounds(), (3, 2)).mean(axis=1).tolist()
        own_cube = np.where(cells("status_1g") == 2, 0, cells("sar_1g"))
        print(json.dumps(dict(peak=float(cells("sar_1g").max()), position=centre(own_cube.argmax()))))
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [SkippableTheory]
    [InlineData]
    [InlineData("--resolution", "0.55")] // More cells than the export transposes at once.
    public void VTK_finds_the_peak_at_the_reported_position(params string[] options)
    {
        Python.Need("vtkmodules");
        JsonElement result = Sargpu.Json(
            ["average", Sample.Head, "--mass", "1", "--power", "0.1,0.2,0.6,0", "--phase", "0,90,180,270", "-o", scratch["r.h5"], .. options]);
        Assert.Equal(["density", "sar", "sar_1g", "status_1g"], Sargpu.Json("export", scratch["r.h5"], "-o", scratch["r.vtr"]).Texts("arrays"));

        Outcome vtk = Python.Run(Reader, scratch["r.vtr"], scratch["r.h5"]);
        Assert.Empty(vtk.Error);
        Close.Relative(result.Number("averages.0.peak_sar_w_kg"), vtk.Json.Number("peak"), 1e-6);
        Assert.All(result.Numbers("averages.0.position_mm").Zip(vtk.Json.Numbers("position")), mm => Assert.Equal(mm.First, mm.Second, 1e-6));
    }

    [Fact]
    public void Fields_and_other_names_are_refused()
    {
        Sargpu.Run("export", Sample.Head, "-o", scratch["r.vtr"]).Refused("head.h5", "sargpu average");
        Sargpu.Run("export", Sample.Head, "-o", scratch["r.vtk"]).Refused("r.vtk", ".vtr");
        Assert.Empty(Directory.GetFiles(scratch.Folder));
    }
}
