using ILGPU;
using ILGPU.Algorithms.ScanReduceOperations;

namespace SarGpu.Kernels.Groups;

/// <summary>
/// Scans and reductions through shared memory alone. On OpenCL, ILGPU.Algorithms needs the work-group functions,
/// which are optional. Eight threads each take eight values, and the rest is eight steps more.
/// </summary>
internal readonly struct PortableGroup : IGroup
{
    private const int Run = 8, Runs = IGroup.Size / Run;

    public static long SumBefore(long value)
    {
        ArrayView<long> sums = RunningWithinRuns<long, AddInt64>(value);
        long before = sums[Group.IdxX] - value;
        for (int last = Run - 1; last < (Group.IdxX & -Run); last += Run)
        {
            before += sums[last];
        }

        Group.Barrier();
        return before;
    }

    public static int Sum(int value) => Reduce<int, AddInt32>(value);

    public static float Sum(float value) => Reduce<float, AddFloat>(value);

    public static int Max(int value) => Reduce<int, MaxInt32>(value);

    private static T Reduce<T, TOperation>(T value)
        where T : unmanaged
        where TOperation : struct, IScanReduceOperation<T>
    {
        ArrayView<T> running = RunningWithinRuns<T, TOperation>(value);
        if (Group.IdxX == 0)
        {
            value = running[Run - 1];
            for (int run = 1; run < Runs; run++)
            {
                value = default(TOperation).Apply(value, running[(run * Run) + Run - 1]);
            }
        }

        Group.Barrier();
        return value;
    }

    private static ArrayView<T> RunningWithinRuns<T, TOperation>(T value)
        where T : unmanaged
        where TOperation : struct, IScanReduceOperation<T>
    {
        ArrayView<T> values = SharedMemory.Allocate<T>(IGroup.Size);
        values[Group.IdxX] = value;
        Group.Barrier();
        if (Group.IdxX < Runs)
        {
            int first = Group.IdxX * Run;
            T running = values[first];
            for (int step = 1; step < Run; step++)
            {
                running = default(TOperation).Apply(running, values[first + step]);
                values[first + step] = running;
            }
        }

        Group.Barrier();
        return values;
    }
}
