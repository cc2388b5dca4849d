namespace SarGpu.Formats.Writing;

/// <param name="Path">The SarGpu volume to write.</param>
/// <param name="Command">What made it, for its attributes.</param>
internal sealed record VolumeOutput(string Path, string Command);
