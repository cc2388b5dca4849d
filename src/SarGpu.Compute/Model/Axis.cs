using System.Runtime.CompilerServices;

namespace SarGpu.Compute.Model;

/// <summary>The cell edges along one axis of a rectilinear grid.</summary>
internal sealed class Axis
{
    /// <param name="edgesM">At least two finite edges that increase. Readers check this first, so that they can name the file.</param>
    public Axis(double[] edgesM)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(edgesM.Length, 2);
        EdgesM = edgesM;
        MinWidthM = double.PositiveInfinity;
        for (int i = 0; i < Count; i++)
        {
            double widthM = WidthM(i);
            if (!(widthM > 0 && double.IsFinite(widthM)))
            {
                throw new ArgumentException($"Edges {i} and {i + 1} do not increase.", nameof(edgesM));
            }

            MinWidthM = Math.Min(MinWidthM, widthM);
            MaxWidthM = Math.Max(MaxWidthM, widthM);
        }
    }

    public double[] EdgesM { get; }

    public int Count => EdgesM.Length - 1;

    public double MinWidthM { get; }

    public double MaxWidthM { get; }

    public double LengthM => EdgesM[^1] - EdgesM[0];

    public static Axis Uniform(double startM, double stepM, int count)
    {
        var edgesM = new double[count + 1];
        for (int i = 0; i <= count; i++)
        {
            edgesM[i] = startM + (i * stepM);
        }

        return new Axis(edgesM);
    }

    public double CentreM(int cell) => 0.5 * (EdgesM[cell] + EdgesM[cell + 1]);

    public double WidthM(int cell) => EdgesM[cell + 1] - EdgesM[cell];

    /// <summary>The cell whose half-open extent holds the position: -1 below the axis and <see cref="Count"/> above it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int CellAt(double positionM)
    {
        // On a uniform axis the quotient is the answer, but for rounding.
        int guess = (int)((positionM - EdgesM[0]) / MaxWidthM);
        if ((uint)guess < (uint)Count && EdgesM[guess] <= positionM && positionM < EdgesM[guess + 1])
        {
            return guess;
        }

        int found = Array.BinarySearch(EdgesM, positionM);
        return found >= 0 ? found : ~found - 1;
    }

    /// <summary>Mesh lines are often float32, so edges that agree to a thousandth of a cell are the same.</summary>
    public bool Matches(Axis other)
    {
        if (Count != other.Count)
        {
            return false;
        }

        for (int i = 0; i <= Count; i++)
        {
            if (Math.Abs(EdgesM[i] - other.EdgesM[i]) > 1e-3 * MinWidthM)
            {
                return false;
            }
        }

        return true;
    }
}
