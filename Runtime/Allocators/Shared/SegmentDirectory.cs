using System.Formats.Tar;
using System.Globalization;
using System.Runtime.Versioning;

namespace AllocGen;

/// <summary>
/// The directory that holds this user's segments on Unix. Its parent is open to everyone, so it is checked before each use.
/// </summary>
[UnsupportedOSPlatform("windows")]
internal static class SegmentDirectory
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
    private const UnixFileMode SpecialBits = UnixFileMode.SetUser | UnixFileMode.SetGroup | UnixFileMode.StickyBit;
    private const string MemoryFileSystem = "/dev/shm";
    private const string ProcessStatus = "/proc/self/status";

    private static readonly Lazy<string> s_user = new(FindUser, LazyThreadSafetyMode.PublicationOnly);

    public static string User => s_user.Value;

    private static string Parent => Directory.Exists(MemoryFileSystem) ? MemoryFileSystem : Path.GetTempPath();

    private static string OwnPath => Path.Combine(Parent, "allocgen-" + User);

    /// <summary>The directory, or null if there is none. It writes nothing, so a reader works on a read-only file system.</summary>
    public static string? Find() => Find(OwnPath, User);

    public static string? Find(string path, string user) => Path.Exists(path) ? Check(path, user) : null;

    public static string Ensure()
    {
        try
        {
            return Ensure(OwnPath, User);
        }
        catch (UnauthorizedAccessException cause)
        {
            throw new IOException($"Shared segments need write access to {Parent}, which this user account lacks.", cause);
        }
    }

    public static string Ensure(string path, string user)
    {
        if (!Path.Exists(path)) Directory.CreateDirectory(path, OwnerOnly);
        return Check(path, user);
    }

    // Once the directory is known to be ours, the parent's sticky bit stops anyone else from swapping it.
    private static string Check(string path, string user)
    {
        if (Describe(path) is not { EntryType: TarEntryType.Directory } found
            || OwnerOf(found) != user
            || (found.Mode & ~SpecialBits) != OwnerOnly)
        {
            throw new IOException(
                $"Shared segments are kept in {path}, which is a link, a file, another user's, or open to other users. " +
                "Remove it, and it will be made anew.");
        }

        return path;
    }

    private static string FindUser()
    {
        if (Environment.UserName is { Length: > 0 } name) return NameOf(name, id: 0);

        // The line has the real id and then the effective one.
        if (File.Exists(ProcessStatus)
            && File.ReadLines(ProcessStatus).FirstOrDefault(line => line.StartsWith("Uid:", StringComparison.Ordinal)) is { } ids)
        {
            return NameOf(name: null, uint.Parse(ids.Split('\t')[2], CultureInfo.InvariantCulture));
        }

        DirectoryInfo probe = Directory.CreateTempSubdirectory("allocgen-");
        try
        {
            return OwnerOf(Describe(probe.FullName)!);
        }
        finally
        {
            probe.Delete();
        }
    }

    private static string OwnerOf(PosixTarEntry entry) => NameOf(entry.UserName, unchecked((uint)entry.Uid));

    private static string NameOf(string? name, uint id)
    {
        if (!string.IsNullOrEmpty(name)) return Uri.EscapeDataString(name);

        // An account without a name, as in many containers.
        // .NET 8 keeps only the first seven octal digits of its id, and every runtime must agree.
        while (id >= 1 << 21) id >>= 3;
        return id.ToString(CultureInfo.InvariantCulture);
    }

    // A tar header is the only place where .NET tells who owns a file. It comes from one lstat, so kind, mode and owner agree.
    private static PosixTarEntry? Describe(string path)
    {
        using var archive = new MemoryStream(new byte[8192]);
        try
        {
            using var writer = new TarWriter(archive, TarEntryFormat.Pax, leaveOpen: true);
            writer.WriteEntry(path, "entry");
        }
        catch (NotSupportedException)
        {
            return null; // A file, with more in it than the archive has room for.
        }

        archive.Position = 0;
        using var reader = new TarReader(archive);
        return (PosixTarEntry?)reader.GetNextEntry();
    }
}
