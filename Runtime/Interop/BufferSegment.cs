using System.Buffers;

namespace AllocGen;

/// <summary>One reference in a writer or sequence. Its memory starts where the reference's window does.</summary>
internal sealed class BufferSegment : ReadOnlySequenceSegment<byte>
{
    private const int MostSpares = 256;

    // Segments that this thread has released, so that writing a message allocates none.
    [ThreadStatic]
    private static BufferSegment? t_spares;

    // How many spares there are from this one on.
    private int _height;

    private BufferSegment()
    {
    }

    public BufferRef Buffer { get; private set; }

    public new BufferSegment? Next
    {
        get => (BufferSegment?)base.Next;
        set => base.Next = value;
    }

    /// <summary>The running index of the byte after this segment.</summary>
    public long End => RunningIndex + Memory.Length;

    /// <summary>Gives an empty segment. Take it before the reference that it will hold, which then cannot be lost.</summary>
    public static BufferSegment Rent()
    {
        if (t_spares is not { } segment) return new();
        t_spares = segment.Next;
        segment.Next = null;
        return segment;
    }

    /// <summary>Releases a segment and all that follow, although a callback throws, and then throws the first such exception.</summary>
    public static void ReleaseAll(BufferSegment? segment)
    {
        FirstFailure failure = default;
        while (segment is not null)
        {
            (BufferRef buffer, BufferSegment? next) = (segment.Buffer, segment.Next);
            try
            {
                segment.Recycle();
            }
            catch (OutOfMemoryException)
            {
                // A thread's first use of its list can allocate. The segment is left to the GC.
            }

            try
            {
                buffer.Dispose();
            }
            catch (Exception error)
            {
                failure.Keep(error);
            }

            segment = next;
        }

        failure.ThrowIfAny();
    }

    /// <summary>Makes a segment with a reference of its own to part of this one.</summary>
    public BufferSegment Share(int offset, int length)
    {
        BufferSegment share = Rent();
        share.Hold(Buffer.Share(offset, length), Memory.Slice(offset, length));
        return share;
    }

    public void Hold(BufferRef buffer, ReadOnlyMemory<byte> memory) => (Buffer, Memory) = (buffer, memory);

    public void Extend(ReadOnlyMemory<byte> memory) => Memory = memory;

    /// <summary>Drops some bytes from the start, and narrows the reference's window to those that are left.</summary>
    public void Trim(int skip)
    {
        Buffer.Resize(skip, Memory.Length - skip);
        if (skip != 0) Memory = Memory[skip..];
    }

    /// <summary>Makes this segment the last of a chain.</summary>
    public void Follow(BufferSegment? previous)
    {
        (RunningIndex, Next) = (previous?.End ?? 0, null);
        previous?.Next = this;
    }

    private void Recycle()
    {
        // A sequence that is kept too long then meets its own stale memory, and not a stranger's.
        if (CheckedMode.IsEnabled) return;

        BufferSegment? top = t_spares;
        _height = top is null ? 1 : top._height + 1;
        (Buffer, Memory) = (default, default);
        Next = _height <= MostSpares ? top : null;
        if (_height <= MostSpares) t_spares = this;
    }
}
