namespace VideoPipeline;

/// <summary>Opens the input and the output that the command line names.</summary>
internal static class VideoFiles
{
    /// <summary>The name that stands for standard input or output, as it does for ffmpeg.</summary>
    public const string Standard = "-";

    public static Stream OpenInput(string name) => name == Standard ? new BufferedStream(Console.OpenStandardInput()) : File.OpenRead(name);

    /// <summary>Creates the output, unless that would empty the input. The input is then closed.</summary>
    public static Stream CreateOutput(string name, string inputName, Stream input)
    {
        if (name == Standard) return new BufferedStream(Console.OpenStandardOutput());
        if (Resolve(name) == Resolve(inputName == Standard ? "/dev/stdin" : inputName)) throw SameFile(name);

        try
        {
            // This takes the file for itself before it empties it, so it also refuses the input under another name.
            return File.Create(name);
        }
        catch (IOException)
        {
            input.Dispose();
            if (IsUnlocked(name)) throw SameFile(name);
            throw;
        }
    }

    private static string Resolve(string name)
    {
        var file = new FileInfo(name);
        return (file.LinkTarget is null ? file : file.ResolveLinkTarget(returnFinalTarget: true)!).FullName;
    }

    private static bool IsUnlocked(string name)
    {
        try
        {
            File.Open(name, FileMode.Open, FileAccess.ReadWrite, FileShare.None).Dispose();
            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }

    private static IOException SameFile(string name) => new($"IN and OUT are the same file, '{name}'. Give OUT another name.");
}
