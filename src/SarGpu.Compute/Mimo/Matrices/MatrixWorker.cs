using SarGpu.Compute.Model;

namespace SarGpu.Compute.Mimo.Matrices;

/// <summary>One thread's store and reader. It collects a batch of cubes, mass after mass, forms it and shows it to the searches.</summary>
/// <param name="store">Where matrices are formed.</param>
/// <param name="cells">What they are formed from.</param>
/// <param name="capacity">The most cubes in a batch.</param>
/// <param name="units">How they are scaled.</param>
internal sealed class MatrixWorker(IMatrixStore store, ICellMatrices cells, int capacity, MatrixUnits units) : IDisposable
{
    private readonly Cube[] cubes = new Cube[capacity];
    private readonly Claim[]?[] claims = new Claim[]?[capacity];
    private readonly double[] factors = new double[capacity];
    private readonly int[] counts = new int[units.PeaksWKg.Length];
    private int count;

    public int Room => capacity - count;

    /// <summary>How many cubes' matrices it has formed.</summary>
    public long Formed { get; private set; }

    public void Add(int massIndex, Cube cube, Claim[]? open = null)
    {
        cubes[count] = cube;
        claims[count] = open;
        factors[count++] = units.Factors[massIndex];
        counts[massIndex]++;
    }

    /// <summary>Empties the batch into the searches.</summary>
    /// <param name="searches">One for each mass.</param>
    /// <param name="screened">Whether the cubes came from groups, and so are in the order of their places.</param>
    public void Search(IReadOnlyList<ICubeSearch> searches, bool screened)
    {
        if (count == 0)
        {
            return;
        }

        store.Form(cells, cubes.AsSpan(0, count), factors.AsSpan(0, count), units.Total);
        Formed += count;
        for (int massIndex = 0, end = 0; massIndex < counts.Length; massIndex++)
        {
            int first = end;
            end += counts[massIndex];
            double BoundWKg(int i) => cubes[first + i].AverageWKg / MatrixFormer.Slack;
            CubeSite Site(int i) => CubeSite.Of(cubes[first + i], cells.Grid);
            if (end > first)
            {
                searches[massIndex].Examine(new MatrixBatch(store, first, end - first, units.PeaksWKg[massIndex], BoundWKg, Site)
                {
                    Claims = screened ? i => claims[first + i] : null,
                });
            }
        }

        Array.Clear(claims, 0, count);
        Array.Clear(counts);
        count = 0;
    }

    /// <summary>Replaces the batch with the groups' envelopes.</summary>
    public void FormEnvelopes(CubeGroup[] groups, int step) => store.Form(
        cells, Array.ConvertAll(groups, group => group.Envelope), step, Array.ConvertAll(groups, group => units.Factors[group.MassIndex]), units.Total);

    /// <summary>Gives groups the claims that their envelopes leave, as far as there is room to hold them.</summary>
    /// <param name="groups">By mass.</param>
    /// <param name="offset">Where their envelopes begin in the batch.</param>
    /// <param name="searches">One for each mass.</param>
    /// <param name="inherited">Whether they hold the claims of larger groups. If not, they come by falling bound.</param>
    /// <param name="room">How many claims may be held.</param>
    /// <returns>The room that is left.</returns>
    public long Screen(CubeGroup[] groups, int offset, IReadOnlyList<IScreenedSearch> searches, bool inherited, long room)
    {
        for (int massIndex = 0, end = 0; massIndex < searches.Count; massIndex++)
        {
            int first = end;
            end += groups.Count(group => group.MassIndex == massIndex);
            double BoundWKg(int i) => groups[first + i].BoundWKg / MatrixFormer.Slack;
            var envelopes = new MatrixBatch(store, offset + first, end - first, units.PeaksWKg[massIndex], BoundWKg, _ => default)
            {
                Claims = inherited ? i => groups[first + i].Claims : null,
            };
            int at = first;
            foreach (Claim[] open in end > first ? searches[massIndex].Screen(envelopes) : [])
            {
                room -= open.Length;
                CubeGroup group = groups[at++];
                group.Claims = room >= 0 || open.Length == 0 ? open : group.Claims;
            }
        }

        return room;
    }

    public void Dispose()
    {
        store.Dispose();
        cells.Dispose();
    }
}

/// <summary>The scales that keep a scan's matrices near 1.</summary>
/// <param name="PeaksWKg">The largest bound of each mass, which is the unit of its matrices.</param>
/// <param name="Factors">For each mass, what turns an integral of the cells into that unit.</param>
/// <param name="Total">The integral of the bounding scene over the body.</param>
internal sealed record MatrixUnits(double[] PeaksWKg, double[] Factors, double Total);
