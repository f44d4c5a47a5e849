using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AllocGen;

// The chain of stretches that the arena bumps through, and the cursor in the last of them.
public abstract partial class Arena
{
    // The first stretch is empty, so that a new arena needs no case of its own.
    private readonly List<ArenaStretch> _stretches = [default];

    // The last stretch, copied here so that the fast path reads nothing but this object.
    // Start, cursor and limit are indexes into the array, or without one addresses.
    private byte[]? _array;
    private long _start;
    private long _cursor;
    private long _limit;

    // What the cursor is added to, to give the bytes in use.
    private long _origin;

    private ArenaPosition Position => PositionOf(_cursor);

    /// <summary>Reserves <paramref name="count"/> items in the last stretch, moving on to another first if they do not fit.</summary>
    /// <returns>The cursor at their first byte.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal long Bump<T>(int alignment, int count, [CallerArgumentExpression(nameof(count))] string? parameter = null)
        where T : unmanaged
    {
        long at = Reserve<T>(alignment, count, parameter);
        if (CheckedMode.IsEnabled && count != 0) CheckHandOut(at, count * Unsafe.SizeOf<T>());
        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long Reserve<T>(int alignment, int count, string? parameter)
        where T : unmanaged
    {
        // The cursor always has the arena's alignment, so only a stricter type has to move it first.
        long at = _cursor;
        if (ElementType.AlignmentOf<T>() > alignment && count != 0)
        {
            alignment = ElementType.AlignmentOf<T>();
            at = _start + ArenaBlocks.RoundUp(at - _start, alignment);
        }

        // Unsigned, a negative count is larger than any block: one comparison covers it too.
        long end = at + ArenaBlocks.RoundUp((long)unchecked((uint)count) * Unsafe.SizeOf<T>(), alignment);
        if (end > _limit)
            return BumpInNewStretch(count, Unsafe.SizeOf<T>(), alignment, parameter);

        _cursor = end;
        return at;
    }

    /// <summary>The items that <see cref="Bump"/> has just reserved.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Span<T> SpanAt<T>(long at, int count)
        where T : unmanaged =>
        MemoryMarshal.CreateSpan(ref Unsafe.As<byte, T>(ref ArenaStretch.At(_array, at)), count);

    /// <inheritdoc cref="SpanAt"/>
    internal Memory<byte> MemoryAt(long at, int size)
    {
        if (size == 0) return default;
        Memory<byte> memory = _stretches[^1].Block!.GetMemory(PositionOf(at).Offset, size);
        return CheckedMode.IsEnabled ? _checks!.Guard(memory) : memory;
    }

    private void CheckHandOut(long at, int size)
    {
        try
        {
            _checks!.HandOut(_stretches[^1].Block!, PositionOf(at), size);
        }
        catch
        {
            _cursor = at;
            throw;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ArenaPosition PositionOf(long at) => new(_stretches.Count - 1, (int)(at - _start));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private long BumpInNewStretch(int count, int itemSize, int alignment, string? parameter)
    {
        ThrowIfDisposed();
        ArgumentOutOfRangeException.ThrowIfNegative(count, parameter);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, int.MaxValue / itemSize, parameter);
        long size = ArenaBlocks.RoundUp(count * itemSize, alignment);

        // Before a block is taken, so that none can be lost for want of room in the list.
        _stretches.EnsureCapacity(_stretches.Count + 1);

        // An oversized block is full at once.
        // The block before it is then taken up where it was left, so that large requests waste no tails.
        if (_stretches[^1] is { Kind: StretchKind.Oversized, Before: var before }
            && _stretches[before.Stretch] is { Block: { } block } earlier)
        {
            long offset = ArenaBlocks.RoundUp(before.Offset, alignment);
            if (offset + size <= earlier.Length)
                return Open(block, earlier.Length, StretchKind.Resumed, (int)offset, size);
        }

        return size <= _blocks.OrdinarySize
            ? Open(_blocks.TakeOrdinary(), _blocks.OrdinarySize, StretchKind.Ordinary, 0, size)
            : Open(_blocks.TakeOversized(size), size, StretchKind.Oversized, 0, size);
    }

    private long Open(MemoryBlock block, long length, StretchKind kind, int offset, long size)
    {
        ArenaPosition before = _stretches[^1].Kind == StretchKind.Oversized ? _stretches[^1].Before : Position;
        _stretches.Add(new ArenaStretch(block, (int)length, kind, BytesInUse - offset, before));
        MoveCursor(_stretches[^1], offset + size);
        return _start + offset;
    }

    /// <summary>Drops the bytes from <paramref name="position"/> on.</summary>
    /// <remarks>It frees nothing, so that the arena is whole again before an allocator's code can throw.</remarks>
    private void Rewind(ArenaPosition position)
    {
        if (CheckedMode.IsEnabled) _checks!.DropFrom(position);
        long allocated = BytesAllocated;
        while (_stretches.Count - 1 > position.Stretch)
        {
            _blocks.Return(_stretches[^1]);
            _stretches.RemoveAt(_stretches.Count - 1);
        }

        MoveCursor(_stretches[^1], position.Offset);
        Volatile.Write(ref _bytesDropped, allocated - BytesInUse);
    }

    private void MoveCursor(in ArenaStretch stretch, long offset)
    {
        _array = stretch.Array;
        _start = stretch.Start;
        _limit = _start + stretch.Length;
        Volatile.Write(ref _origin, stretch.Origin - _start);
        Volatile.Write(ref _cursor, _start + offset);
    }
}
