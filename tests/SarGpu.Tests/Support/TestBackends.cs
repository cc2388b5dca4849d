using SarGpu.Compute.Backends;

namespace SarGpu.Tests.Support;

/// <summary>The back ends that run without a GPU, for theories.</summary>
public static class TestBackends
{
    public static TheoryData<string> All => ["cpu", "opencl", "reference"];

    /// <summary>Those that <c>reference</c> judges.</summary>
    public static TheoryData<string> Fast => ["cpu", "opencl"];

    /// <summary>Opens a back end, or skips the test where there is no OpenCL device.</summary>
    internal static IBackend Open(string name)
    {
        try
        {
            return BackendFactory.Open(name);
        }
        catch (MachineException) when (name == "opencl")
        {
            Needs.That(false, "an OpenCL device, such as PoCL");
            throw;
        }
    }
}
