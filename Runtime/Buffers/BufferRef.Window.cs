namespace AllocGen;

public readonly partial struct BufferRef
{
    /// <summary>Where this reference's window starts in the buffer. A fresh window starts after the prefix.</summary>
    public int Offset => Cell.Window.Offset;

    /// <summary>The bytes in this reference's window.</summary>
    public int Length => Cell.Window.Length;

    /// <summary>The bytes in the whole buffer: prefix, payload and padding.</summary>
    public int Capacity => Buffer.Capacity;

    /// <summary>Sets the length of this reference's window. Growing it needs the only reference.</summary>
    /// <param name="length">The new length, which must end within <see cref="Capacity"/>.</param>
    public void SetLength(int length) => Resize(0, length);

    /// <summary>Moves and resizes this reference's window. Reaching outside the current one needs the only reference.</summary>
    /// <param name="shift">How far to move the start; a negative value reaches into the prefix.</param>
    /// <param name="length">The new length, which must end within <see cref="Capacity"/>.</param>
    public void Resize(int shift, int length)
    {
        BufferCell buffer = Buffer;
        Window window = _cell!.Window;
        long offset = (long)window.Offset + shift;
        if (offset < 0 || offset > buffer.Capacity) throw Errors.OutsideRange(nameof(shift), shift, offset, length, "buffer", buffer.Capacity);
        if (length < 0 || offset + length > buffer.Capacity) throw Errors.OutsideRange(nameof(length), length, offset, length, "buffer", buffer.Capacity);
        if ((shift < 0 || (long)shift + length > window.Length) && buffer.ReferenceCount > 1) throw Errors.CannotGrow(buffer);
        _cell.Window = new Window((int)offset, length);
    }

    /// <summary>Tests whether another reference sees the same buffer, from where this window ends.</summary>
    /// <param name="next">The other reference.</param>
    public bool IsAdjacentTo(BufferRef next) => Buffer == next.Buffer && Offset + Length == next.Offset;

    private static void CheckPart(int offset, int length, int window)
    {
        if ((uint)offset > (uint)window) throw Errors.OutsideRange(nameof(offset), offset, offset, length, "window", window);
        if ((uint)length > (uint)(window - offset)) throw Errors.OutsideRange(nameof(length), length, offset, length, "window", window);
    }
}
