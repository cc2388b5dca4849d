using SarGpu.Compute.Model;

namespace SarGpu.Tests.Volumes;

public class GridTests
{
    [Fact]
    public void Cell_indices_pass_two_to_the_31()
    {
        var grid = new Grid(Axis.Uniform(0, 1e-4, 1143), Axis.Uniform(0, 1e-4, 1429), Axis.Uniform(0, 1e-4, 1572));

        Assert.Equal(2_567_621_484, grid.CellCount);
        Assert.Equal(2_567_621_483, grid.IndexOf(1142, 1428, 1571));
        Assert.Equal(2_567_621_483, grid.Bounds.OffsetOf(1142, 1428, 1571));
        Assert.Equal((1142, 1428, 1571), grid.CellOf(2_567_621_483));
    }
}
