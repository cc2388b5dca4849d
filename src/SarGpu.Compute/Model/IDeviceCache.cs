namespace SarGpu.Compute.Model;

/// <summary>
/// Keeps compiled kernels and passed self-tests from one process to the next. It may forget anything,
/// but it never returns other text than it was given, and it never throws.
/// </summary>
internal interface IDeviceCache
{
    string? Find(string key);

    void Keep(string key, string text);
}
