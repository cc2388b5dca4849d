using SarGpu.Compute.Model;
using SarGpu.Formats.Inputs;

namespace SarGpu.Formats.Volumes;

/// <summary>One format. A new one needs a file in <c>Readers</c> and a line in <see cref="VolumeFiles"/>.</summary>
internal interface IVolumeReader
{
    /// <summary>What <c>info</c> calls it.</summary>
    string Format { get; }

    /// <summary>Decides by content, never by the file's name.</summary>
    bool Recognises(VolumeInput input);

    /// <summary>
    /// Checks the file and returns what it holds, with every choice recorded through <see cref="VolumeInput.Assume"/>.
    /// Materials that the file lacks stay null: they are added afterwards, the same way for every format.
    /// </summary>
    Volume Read(VolumeInput input);
}
