using System.IO.MemoryMappedFiles;
using System.Text;

namespace AllocGen;

/// <summary>A named segment mapped into this process, until it is closed and its last block is gone.</summary>
internal sealed class SharedSegment
{
    private const int MaxNameBytes = 200;
    private const long Closed = long.MinValue;

    private readonly MemoryMappedFile _map;
    private readonly MemoryMappedViewAccessor _view;
    private readonly SegmentFile? _file;

    // The number of blocks, and in the sign bit whether it is closed: one word, so that exactly one thread sees the end.
    private long _state;

    private unsafe SharedSegment(MemoryMappedFile map, MemoryMappedFileAccess access, SegmentFile? file = null)
    {
        try
        {
            _view = map.CreateViewAccessor(0, 0, access);
        }
        catch
        {
            map.Dispose();
            throw;
        }

        (_map, _file) = (map, file);

        // Holding the pointer also stops the handle's finalizer from unmapping memory that a span may still point into.
        byte* pointer = null;
        _view.SafeMemoryMappedViewHandle.AcquirePointer(ref pointer);
        Address = (nint)(pointer + _view.PointerOffset);
        Length = _view.Capacity;
    }

    public nint Address { get; }

    public long Length { get; }

    public bool IsClosed => Volatile.Read(ref _state) < 0;

    public static SharedSegment Create(string name, long capacity)
    {
        CheckName(name);
        if (OperatingSystem.IsWindows())
            return new SharedSegment(MemoryMappedFile.CreateNew(WindowsName(name), capacity), MemoryMappedFileAccess.ReadWrite);

        var file = SegmentFile.Claim(name);
        try
        {
            return new SharedSegment(file.Create(capacity), MemoryMappedFileAccess.ReadWrite, file);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public static SharedSegment Open(string name)
    {
        CheckName(name);
        try
        {
            MemoryMappedFile map = OperatingSystem.IsWindows()
                ? MemoryMappedFile.OpenExisting(WindowsName(name), MemoryMappedFileRights.Read)
                : SegmentFile.Open(name);
            return new SharedSegment(map, MemoryMappedFileAccess.Read);
        }
        catch (FileNotFoundException missing)
        {
            throw new FileNotFoundException(
                $"There is no shared segment named '{name}'. " +
                "Create its SharedMemoryAllocator first, under the same user account.", missing);
        }
    }

    /// <summary>Keeps the segment mapped for one more block, unless it is closed.</summary>
    public bool TryAddBlock()
    {
        for (long state = Volatile.Read(ref _state); state >= 0; state = Volatile.Read(ref _state))
        {
            if (Interlocked.CompareExchange(ref _state, state + 1, state) == state)
                return true;
        }

        return false;
    }

    public void RemoveBlock()
    {
        if (Interlocked.Decrement(ref _state) == Closed)
            Unmap();
    }

    public void Close()
    {
        if (Interlocked.Or(ref _state, Closed) == 0)
            Unmap();
    }

    // Local is one logon session, not one account.
    private static string WindowsName(string name) => @"Local\AllocGen." + name;

    private static void CheckName(string name)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        if (name is "." or ".." || Encoding.UTF8.GetByteCount(name) > MaxNameBytes
            || name.EnumerateRunes().Any(rune => rune.Value is '/' or '\\' or ':' || Rune.IsControl(rune) || rune == Rune.ReplacementChar))
        {
            throw new ArgumentException(
                "A shared segment needs a plain name, not a path: " +
                $"up to {MaxNameBytes} bytes of text with no slash, backslash, colon or control character.",
                nameof(name));
        }
    }

    private void Unmap()
    {
        _view.SafeMemoryMappedViewHandle.ReleasePointer();
        _view.Dispose();
        _map.Dispose();
        if (!OperatingSystem.IsWindows())
            _file?.Dispose();
    }
}
