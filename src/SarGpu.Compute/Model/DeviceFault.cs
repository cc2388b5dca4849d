namespace SarGpu.Compute.Model;

/// <summary>
/// Why a GPU could not do a job that <c>cpu</c> can. It travels as the cause of a <see cref="MachineException"/>,
/// by which <c>auto</c> knows to run the job again.
/// </summary>
/// <param name="cause">What happened, as a sentence without its full stop.</param>
/// <param name="remedy">What would make the device work, likewise.</param>
/// <param name="underneath">The driver's error, if any.</param>
internal sealed class DeviceFault(string cause, string remedy, Exception? underneath = null) : Exception(cause, underneath)
{
    public string Remedy => remedy;

    /// <summary>Whether the driver failed, and not merely a job was too large.</summary>
    public bool IsOfDriver => InnerException is not null;

    /// <summary>The fault behind an exception; null if no device is to blame.</summary>
    public static DeviceFault? Behind(Exception? error) =>
        error is null ? null : error as DeviceFault ?? Behind(error.InnerException);

    public MachineException ToException() => new($"{Message}. {remedy}, or use --backend cpu.", this);
}
