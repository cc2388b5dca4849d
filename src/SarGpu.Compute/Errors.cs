namespace SarGpu;

/// <summary>Input that cannot give a result. The message names the file, the cause and the remedy.</summary>
/// <param name="message">A line or two for the user.</param>
/// <param name="cause">The fault underneath, if any.</param>
public sealed class InputException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>The machine cannot do the job: no such device, too little memory, a full disk.</summary>
/// <param name="message">A line or two for the user.</param>
/// <param name="cause">The fault underneath, if any.</param>
public sealed class MachineException(string message, Exception? cause = null) : Exception(message, cause);
