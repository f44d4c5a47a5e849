namespace AllocGen;

public readonly partial struct BufferRef
{
    /// <summary>Copies the window and the header to a new buffer with the same layout. It never waits.</summary>
    /// <returns>The only reference to the copy.</returns>
    public BufferRef Copy()
    {
        BufferRef self = this;
        return self.Copy(0, self.Length);
    }

    /// <summary>Copies part of the window, and the header, to a new buffer with the same layout. It never waits.</summary>
    /// <param name="offset">Where the part starts in this window.</param>
    /// <param name="length">The bytes in the part.</param>
    /// <returns>The only reference to the copy.</returns>
    public BufferRef Copy(int offset, int length)
    {
        BufferRef self = this;
        CheckPart(offset, length, self.Length);
        return self.CopyOf(offset, length, next: default, size: length, out _);
    }

    /// <summary>
    /// Joins this window and another: without copying if it <see cref="IsAdjacentTo"/> this one, and otherwise in a copy with this one's
    /// header.
    /// </summary>
    /// <param name="next">The bytes that follow. Both references stay alive.</param>
    /// <returns>A reference that must be released in its turn.</returns>
    public BufferRef Concat(BufferRef next)
    {
        BufferRef self = this;
        BufferCell buffer = self.Resolve(out Window window);
        if (self.IsAdjacentTo(next)) return AddReference(self._cell!, self._stamp, new Window(window.Offset, window.Length + next.Length));
        if (buffer.Owner.Layout.CapacityFor(window.Length) + next.Length > int.MaxValue)
        {
            throw new ArgumentOutOfRangeException(nameof(next),
                $"A BufferRef or Sample cannot join {window.Length} and {next.Length} bytes: " +
                $"a buffer holds at most {int.MaxValue}. Keep them apart.");
        }

        return self.CopyOf(0, window.Length, next, size: window.Length + next.Length, out _);
    }

    /// <summary>
    /// Ends this reference and returns a writable one: to the same buffer if it <see cref="IsWritable"/>, or else to a copy.
    /// </summary>
    /// <returns>The reference to use from now on. If the call throws, this one is still alive.</returns>
    public BufferRef MakeWritable()
    {
        BufferRef self = this;
        BufferCell buffer = self.Resolve(out Window window);
        self._cell!.CheckCanEnd(self._stamp);
        return buffer.ConfirmWritable() ? self.ReplaceInPlace(buffer, window) : self.ReplaceWithCopy(window.Length);
    }

    /// <summary>Ends this reference and returns a writable one of a greater length, with the same contents and header.</summary>
    /// <remarks>
    /// The only reference to a buffer that has room, padding aside, grows in place. Otherwise the result is a copy.
    /// The added bytes are zero under <see cref="Zeroing.Payload"/>.
    /// </remarks>
    /// <param name="length">The new length, which is no less than <see cref="Length"/>.</param>
    /// <returns>The reference to use from now on. If the call throws, this one is still alive.</returns>
    public BufferRef Grow(int length)
    {
        BufferRef self = this;
        BufferCell buffer = self.Resolve(out Window window);
        BufferOwner owner = buffer.Owner;
        if (length < window.Length) throw Errors.CannotShrink(nameof(length), length, window.Length);
        self._cell!.CheckCanEnd(self._stamp);
        if ((long)window.Offset + length + owner.Layout.Padding > buffer.Capacity || !buffer.ConfirmWritable())
        {
            owner.Layout.ValidateSize(owner.Name, length, nameof(length));
            return self.ReplaceWithCopy(length);
        }

        Zeroer.Extend(buffer, new Window(window.Offset + window.Length, length - window.Length));
        return self.ReplaceInPlace(buffer, new Window(window.Offset, length));
    }

    private BufferRef ReplaceInPlace(BufferCell buffer, Window window)
    {
        BufferRef moved = Move();
        if (buffer.ConfirmSole())
        {
            moved._cell!.Window = window;
            return moved;
        }

        // An AddRef raced with this call and came first.
        using (moved)
        {
            return moved.ReplaceWithCopy(window.Length);
        }
    }

    private BufferRef ReplaceWithCopy(int size)
    {
        // Another thread may end this reference at any time, so the bytes are read through one that it cannot end.
        BufferRef source = AddRef();
        BufferCell origin = source.Resolve(out Window window);
        BufferRef copy = default;
        try
        {
            copy = source.CopyOf(0, window.Length, next: default, size, out bool overflowed);
            Release();
            if (size == window.Length) Telemetry.CopiedOnWrite(origin.Owner.Name, overflowed);
        }
        catch
        {
            copy.Dispose();
            throw;
        }
        finally
        {
            source.ReleaseUnobserved(origin.Owner.Name);
        }

        return copy;
    }

    /// <summary>
    /// The original may have ended by now, so an exception from its release callback must not cost the caller the copy too.
    /// </summary>
    private void ReleaseUnobserved(string source)
    {
        try
        {
            Release();
        }
        catch (Exception error)
        {
            Unobserved.Report(source, "release a buffer that a copy has replaced", error);
        }
    }

    /// <summary>Copies part of the window, and then all of <paramref name="next"/>, to the start of a new buffer.</summary>
    private BufferRef CopyOf(int offset, int length, BufferRef next, int size, out bool overflowed)
    {
        BufferCell origin = CheckCopyable();
        if (!next.IsDefault) next.CheckCopyable();
        BufferOwner owner = origin.Owner;
        if (owner.Layout.CapacityFor(size) > int.MaxValue) throw Errors.CopyTooLarge(origin, size);

        BufferRef copy = owner.AcquireForCopy(size, out overflowed);
        try
        {
            origin.Header?.CopyTo(copy.Buffer.Header!);
            CopyTo(offset, length, copy, 0);
            if (!next.IsDefault) next.CopyTo(0, size - length, copy, length);
            return copy;
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }

    private BufferCell CheckCopyable()
    {
        BufferCell buffer = Buffer;
        return _cell!.Admits(MapMode.Read) ? buffer : throw Errors.MapConflict(buffer, MapMode.Read);
    }

    private void CopyTo(int offset, int length, BufferRef target, int targetOffset)
    {
        if (length == 0) return;
        MemoryBlock from = Locate(out int fromStart), to = target.Locate(out int toStart);

        // What was written through a map that is still open may not have reached the device, where the block's own routine would look.
        bool unflushed = from.IsMapOnly && (_cell!.OpenMode & MapMode.Write) != 0;
        if (!unflushed && from.TryTransfer(fromStart + offset, to, toStart + targetOffset, length)) return;

        // The target is mapped for reading too, or a device could discard the bytes that were zeroed around the window.
        using ReadMap read = from.IsMapOnly ? MapRead() : default;
        using WriteMap write = to.IsMapOnly ? target.MapReadWrite() : default;
        ReadOnlySpan<byte> bytes = from.IsMapOnly ? read.Span : Span;
        bytes.Slice(offset, length).CopyTo((to.IsMapOnly ? write.Span : target.WritableSpan)[targetOffset..]);
    }
}
