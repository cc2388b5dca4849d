using System.Runtime.CompilerServices;

namespace SarGpu.Compute.Backends.Cpu.Matrices;

/// <summary>The inner block of a matrix product: six rows by two vectors, so that twelve sums stay in registers.</summary>
internal static unsafe class Products<T>
    where T : struct, ISimdLanes<T>
{
    public const int Rows = 6;

    public static int Columns => 2 * T.Count;

    /// <summary>product[r, c] = Σ_t left[r, t] right[t, c].</summary>
    /// <param name="left">Its numbers.</param>
    /// <param name="starts">Where each of its <see cref="Rows"/> rows begins.</param>
    /// <param name="termStep">Floats between its terms.</param>
    /// <param name="right">One run of <see cref="Columns"/> floats for each term.</param>
    /// <param name="terms">The length of each sum.</param>
    /// <param name="product">Room for the whole block, row by row.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Block(float* left, int* starts, nint termStep, float* right, int terms, float* product)
    {
        nint a = starts[0], b = starts[1], c = starts[2], d = starts[3], e = starts[4], f = starts[5];
        T a0 = default, a1 = default, b0 = default, b1 = default, c0 = default, c1 = default;
        T d0 = default, d1 = default, e0 = default, e1 = default, f0 = default, f1 = default;
        for (float* end = right + ((nint)terms * Columns); right < end; right += Columns, left += termStep)
        {
            T low = T.Load(right), high = T.Load(right + T.Count);
            Add(T.Of(left[a]), low, high, ref a0, ref a1);
            Add(T.Of(left[b]), low, high, ref b0, ref b1);
            Add(T.Of(left[c]), low, high, ref c0, ref c1);
            Add(T.Of(left[d]), low, high, ref d0, ref d1);
            Add(T.Of(left[e]), low, high, ref e0, ref e1);
            Add(T.Of(left[f]), low, high, ref f0, ref f1);
        }

        Store(a0, a1, product);
        Store(b0, b1, product + Columns);
        Store(c0, c1, product + (2 * Columns));
        Store(d0, d1, product + (3 * Columns));
        Store(e0, e1, product + (4 * Columns));
        Store(f0, f1, product + (5 * Columns));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(T weight, T low, T high, ref T lowSum, ref T highSum)
    {
        lowSum = T.MultiplyAdd(weight, low, lowSum);
        highSum = T.MultiplyAdd(weight, high, highSum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(T low, T high, float* to)
    {
        low.Store(to);
        high.Store(to + T.Count);
    }
}
