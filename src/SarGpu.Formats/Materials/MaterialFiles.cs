using SarGpu.Compute.Model;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Materials;

/// <summary>The files of <c>--materials</c>, each opened once for a frequency, and seen on the grid of the input that needs them.</summary>
/// <param name="options">What the user gave.</param>
/// <param name="table">The tissue table, if there is one.</param>
/// <param name="open">Opens a file of materials for a field's grid and frequency.</param>
internal sealed class MaterialFiles(
    ReaderOptions options, TissueTable? table, Func<string, Grid, double?, (VolumeInput Input, Volume Volume)> open)
{
    private readonly List<(string Path, double? FrequencyHz, Body Body)> opened = [];

    /// <summary>The bodies in the order given, and the input's grid: that of the materials where the two have the same cells.</summary>
    public (Grid Grid, List<Body> Bodies) For(VolumeInput input, Volume volume)
    {
        List<Body> bodies = [.. options.MaterialsPaths.Select(path => Open(path, input, volume))];
        bool HasSameCells(Body body) =>
            volume.Grid.Matches(body.Grid) || (options.PointsAreNodes is not true && Coverage.AreCentres(input.SamplePointsM, body.Grid));
        Grid grid = bodies.Find(HasSameCells)?.Grid ?? volume.Grid;
        if (!bodies.Exists(HasSameCells) && bodies.Count > 0)
        {
            input.OnOtherCells?.Invoke(bodies[0].Grid);
        }

        return (grid, bodies.ConvertAll(body => HasSameCells(body) ? body : Moved(body, input, grid)));
    }

    private Body Moved(Body body, VolumeInput input, Grid grid)
    {
        if ((body.Density ?? body.Tissues?.IsBody ?? body.Conductivity) is { } tissue)
        {
            Coverage.Check(input, grid, body.Input.Path, body.Grid, tissue);
        }

        Body? finer = null;
        if (Coverage.Within(grid, body.Grid) is { IsEmpty: false } part)
        {
            var own = new Grid(
                new Axis(body.Grid.X.EdgesM[part.X0..(part.X1 + 1)]),
                new Axis(body.Grid.Y.EdgesM[part.Y0..(part.Y1 + 1)]),
                new Axis(body.Grid.Z.EdgesM[part.Z0..(part.Z1 + 1)]));
            finer = Coverage.Fineness(grid, own) > 0.99 ? Seen(body, array => new CroppedArray(array, part)) with { Grid = own } : null;
        }

        return Seen(body, array => new NearestArray(array, body.Grid, grid)) with { Finer = finer };
    }

    private Body Seen(Body body, Func<ICellArray, ICellArray> view) => body with
    {
        Density = body.Density is null ? null : view(body.Density),
        Conductivity = body.Conductivity is null ? null : view(body.Conductivity),
        ConductivityByAxis = body.ConductivityByAxis?.Select(view).ToArray(),
        Tissues = body.Input.Labels is { } labels ? table?.Apply(body.Input, view(labels)) : null,
    };

    private Body Open(string path, VolumeInput input, Volume volume)
    {
        double? frequencyHz = volume.Sources is [Source first, ..] ? first.FrequencyHz : null;
        if (opened.Find(known => known.Path == path && known.FrequencyHz == frequencyHz).Body is { } found)
        {
            return found;
        }

        (VolumeInput file, Volume materials) = open(path, volume.Grid, frequencyHz);
        if (file.Labels is not null && table is null && materials.Density is null)
        {
            throw file.Error(
                "it holds tissue labels, which need a table of properties. Give --tissues, with the columns label, name, density and conductivity.");
        }

        var body = Body.Of(file, materials, table);
        bool lendsConductivity = volume.Sources is [FieldSource { Conductivity: null }, ..] && body.Conductivity is not null;
        double? bodyHz = body.Conductivity == file.Conductivity ? file.FrequencyHz : table?.FrequencyHz;
        if (lendsConductivity && (bodyHz ?? opened.Select(known => known.FrequencyHz).FirstOrDefault()) is { } otherHz
            && Math.Abs((frequencyHz / otherHz) - 1 ?? 0) > 0.01)
        {
            // Between 100 MHz and 10 GHz no tissue's conductivity grows much faster than the frequency.
            string lender = body.Conductivity == file.Conductivity ? file.Path : options.TissueTablePath!;
            input.Warn(
                WarningCode.ConductivityOfOtherFrequency,
                $"its field is at {Conventions.Megahertz(frequencyHz!.Value)}, but takes conductivities for " +
                    $"{Conventions.Megahertz(otherHz)} from {lender}. Conductivity changes with frequency: use materials made for this one.",
                bodyHz is null ? 1 : Math.Max(1, frequencyHz.Value / otherHz));
        }

        opened.Add((path, frequencyHz, body));
        return body;
    }
}
