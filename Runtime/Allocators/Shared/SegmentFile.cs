using System.IO.MemoryMappedFiles;
using System.Runtime.Versioning;

namespace AllocGen;

/// <summary>
/// A producer's claim to a segment's name on Unix, where .NET has no named maps. The claim is a lock on a second file, which the system
/// drops when its process dies. The segment's own file cannot carry it, since readers would then be locked out.
/// </summary>
[UnsupportedOSPlatform("windows")]
internal sealed class SegmentFile : IDisposable
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    private readonly string _path;
    private readonly FileStream _lock;

    private SegmentFile(string path, FileStream held) => (_path, _lock) = (path, held);

    public static SegmentFile Claim(string name)
    {
        string path = PathOf(SegmentDirectory.Ensure(), name);
        try
        {
            return new SegmentFile(path, new FileStream(Path.ChangeExtension(path, "lock"), new FileStreamOptions
            {
                Mode = FileMode.OpenOrCreate,
                Access = FileAccess.ReadWrite,
                Share = FileShare.None,
                Options = FileOptions.DeleteOnClose,
                UnixCreateMode = OwnerOnly,
            }));
        }
        catch (IOException cause)
        {
            throw new IOException(
                $"The shared segment name '{name}' is in use, or cannot be locked. " +
                $"Choose another, or dispose its allocator and release all of its buffers. {cause.Message}",
                cause);
        }
    }

    public static MemoryMappedFile Open(string name)
    {
        string path = PathOf(SegmentDirectory.Find() ?? throw new FileNotFoundException("This user account has no segments."), name);
        var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        return Map(file, MemoryMappedFileAccess.Read);
    }

    public MemoryMappedFile Create(long capacity)
    {
        // What a dead producer left is replaced, not reused: its readers may still have it mapped.
        File.Delete(_path);
        var file = new FileStream(_path, new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            Share = FileShare.ReadWrite | FileShare.Delete,
            BufferSize = 0,
            UnixCreateMode = OwnerOnly,

            // Otherwise a full file system would show only at the first write to a page, as a signal that kills the process.
            PreallocationSize = capacity,
        });
        return Map(file, MemoryMappedFileAccess.ReadWrite, capacity);
    }

    public void Dispose()
    {
        try
        {
            // While the lock is still held, or it could be a successor's file that goes.
            using (_lock) File.Delete(_path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or OutOfMemoryException)
        {
            // This runs inside a buffer's release, which cannot fail. The file is replaced when the name is taken again.
        }
    }

    private static string PathOf(string directory, string name) => Path.Combine(directory, name + ".segment");

    private static MemoryMappedFile Map(FileStream file, MemoryMappedFileAccess access, long capacity = 0)
    {
        try
        {
            if (capacity == 0 && file.Length == 0)
                throw new FileNotFoundException("The segment is still being created.", file.Name);

            return MemoryMappedFile.CreateFromFile(file, mapName: null, capacity, access, HandleInheritability.None, leaveOpen: false);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }
}
