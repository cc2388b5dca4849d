using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace SarGpu.Compute.Backends.Cpu;

internal static unsafe class CacheLines
{
    public const int Bytes = 64;

    /// <summary>Asks for memory that will soon be used in an order that the hardware cannot see. The address need not be valid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch<T>(T* first, nint count)
        where T : unmanaged
    {
        for (byte* line = (byte*)first; Sse.IsSupported && line < first + count; line += Bytes)
        {
            Sse.Prefetch0(line);
        }
    }
}
