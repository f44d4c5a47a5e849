namespace AllocGen;

public readonly partial struct BufferRef
{
    /// <summary>Where this reference's window starts in the buffer. A fresh window starts after the prefix.</summary>
    public int Offset => Cell.Window.Offset;

    /// <summary>The bytes in this reference's window.</summary>
    public int Length => Cell.Window.Length;

    /// <summary>The bytes in the whole buffer: prefix, payload and padding.</summary>
    public int Capacity => Buffer.Capacity;

    /// <summary>Sets the length of this reference's window. It can grow only if this is the buffer's only reference.</summary>
    /// <param name="length">The new length, which must end within <see cref="Capacity"/>.</param>
    public void SetLength(int length) => Resize(0, length);

    /// <summary>Moves and resizes this reference's window. It can gain bytes only if this is the buffer's only reference.</summary>
    /// <param name="shift">How far to move the start; a negative value reaches into the prefix.</param>
    /// <param name="length">The new length, which must end within <see cref="Capacity"/>.</param>
    public void Resize(int shift, int length)
    {
        BufferRef self = this;
        BufferCell buffer = self.Resolve(out Window window);
        int capacity = buffer.Capacity;
        long offset = (long)window.Offset + shift;
        if (offset < 0 || offset > capacity) throw Errors.OutsideRange(nameof(shift), shift, offset, length, "buffer", capacity);
        if (length < 0 || offset + length > capacity)
        {
            throw Errors.OutsideRange(nameof(length), length, offset, length, "buffer", capacity);
        }

        if ((shift < 0 || (long)shift + length > window.Length) && !buffer.ConfirmSole()) throw Errors.CannotGrow(buffer);
        self._cell!.Window = new Window((int)offset, length);
    }

    /// <summary>Tests whether another reference sees the same buffer, from where this window ends.</summary>
    /// <param name="next">The other reference.</param>
    public bool IsAdjacentTo(BufferRef next) =>
        Resolve(out Window window) == next.Resolve(out Window following) && window.Offset + window.Length == following.Offset;

    private static void CheckPart(int offset, int length, int window)
    {
        if (offset < 0 || offset > window) throw Errors.OutsideRange(nameof(offset), offset, offset, length, "window", window);
        if (length < 0 || length > window - offset) throw Errors.OutsideRange(nameof(length), length, offset, length, "window", window);
    }
}
