namespace SarGpu.Kernels;

/// <summary>
/// Marks a kernel that plainly reads a word which other threads change with atomics. That is the only race which
/// the tests allow, and only in kernels that say here why it is harmless.
/// </summary>
/// <param name="why">Why an old value does no harm.</param>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class ReadsBesideAtomicsAttribute(string why) : Attribute
{
    public string Why => why;
}
