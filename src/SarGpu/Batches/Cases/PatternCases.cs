using SarGpu.Batches.State;
using SarGpu.Formats.Text;

namespace SarGpu.Batches.Cases;

/// <summary>One case for each file, all with the same job: <c>batch "runs/*.h5" -- average --mass 10</c>.</summary>
internal static class PatternCases
{
    /// <param name="list">Takes the cases.</param>
    /// <param name="patterns">Files, or patterns of files.</param>
    /// <param name="folder">The batch's.</param>
    /// <param name="template">The job without the case's file. Its own files follow that file in every case.</param>
    public static void AddTo(CaseList list, IReadOnlyList<string> patterns, BatchFolder folder, Job template)
    {
        string command = CaseKinds.Named(template.Kind.Name).Name;
        if (template.Request.HoldsArrays)
        {
            throw new InputException("A batch keeps its cases as text, so its template cannot hold arrays. Name files instead.");
        }

        Setting[] settings = template.Settings();
        foreach ((string name, string path) in FilePattern.Expand(patterns, folder))
        {
            try
            {
                list.Add(new Case(name, command, [path, .. template.Files], settings, 0), written => written);
            }
            catch (InputException fault)
            {
                throw new InputException($"Case {Spelling.Quote(name)}: {fault.Message}", fault);
            }
        }
    }
}
