namespace SarGpu.Formats.Files;

/// <summary>A finished output that could not take its target's place, and was kept beside it.</summary>
/// <param name="Target">As the user gave it.</param>
/// <param name="KeptAs">Where it is.</param>
/// <param name="Cause">Why, as a clause.</param>
internal sealed record DisplacedOutput(string Target, string KeptAs, string Cause)
{
    public string Message => $"{Target}: it could not be replaced, because {Cause}. The new file is kept as {KeptAs}; rename it when you can.";
}

/// <summary>Lets a job go on to its other outputs and its result when one output is displaced.</summary>
internal static class DisplacedOutputs
{
    private static readonly AsyncLocal<List<DisplacedOutput>?> Current = new();

    /// <summary>Runs work, and adds to <paramref name="displaced"/> each output that it displaces.</summary>
    public static T Gather<T>(List<DisplacedOutput> displaced, Func<T> work)
    {
        List<DisplacedOutput>? outer = Current.Value;
        Current.Value = displaced;
        try
        {
            return work();
        }
        finally
        {
            Current.Value = outer;
        }
    }

    /// <summary>Where nothing gathers them, it is an error.</summary>
    public static void Add(DisplacedOutput output)
    {
        List<DisplacedOutput> displaced = Current.Value ?? throw new MachineException(output.Message);
        lock (displaced)
        {
            displaced.Add(output);
        }
    }
}
