namespace AllocGen;

/// <summary>
/// What checked mode adds to an arena: fill patterns, memories that go stale, and a record of who allocated and dropped what.
/// </summary>
/// <remarks>Every byte of a block that is not handed out holds the freed pattern, so any other value there is a stray write.</remarks>
internal sealed class ArenaChecks(string arena)
{
    // A stack trace is too slow to take for each of a million nodes. So many live spans get one, and so many dropped ones are remembered.
    private const int MostTraced = 256;

    // What is handed out, in order. Neighbours without a trace are one run.
    private readonly List<Run> _live = [];
    private readonly Queue<Run> _dropped = new(MostTraced);

    // Dropped memories that were pinned at the time. It has room for every live run.
    private readonly List<Run> _pinned = [];

    private CallTrace? _lastReset;

    /// <summary>The lines that end the message of a stale handle or mark.</summary>
    public string? LastReset => _lastReset?.Format("Last reset");

    public static void Prepare(MemoryBlock block, long size) => Poison.Freed(block.GetSpan(0, (int)size));

    /// <summary>Checks and fills some bytes that are about to be handed out.</summary>
    public void HandOut(MemoryBlock block, ArenaPosition start, int size)
    {
        Span<byte> bytes = block.GetSpan(start.Offset, size);
        if (Poison.FindWrite(bytes) is >= 0 and var index)
        {
            byte found = bytes[index];
            Poison.Freed(bytes);
            throw Corrupted(block, start.Offset + index, found);
        }

        if (_live.Count >= MostTraced && _live[^1] is { Lifetime: null } last && last.Start.Stretch == start.Stretch)
        {
            _live[^1] = last with { End = start.Offset + size };
        }
        else
        {
            Add(new Run(block, start, start.Offset + size, _live.Count < MostTraced ? new Lifetime(arena, inArena: true) : null));
        }

        Poison.Fresh(bytes);
    }

    /// <summary>Makes the memory of the latest allocation throw once it is dropped.</summary>
    public Memory<byte> Guard(Memory<byte> memory)
    {
        Run last = _live[^1];
        if (last.Lifetime is null)
        {
            int offset = last.End - memory.Length;
            Add(last with { Start = last.Start with { Offset = offset }, Lifetime = new Lifetime(arena, inArena: true) });
            _live[^2] = last with { End = offset };
        }

        return _live[^1].Lifetime!.Guard(memory);
    }

    /// <summary>Ends and fills what was handed out from a position on.</summary>
    public void DropFrom(ArenaPosition position)
    {
        if (_live.Count == 0) return;
        _lastReset = CallTrace.Capture();
        for (int index = _pinned.Count - 1; index >= 0; index--)
        {
            if (!_pinned[index].Lifetime!.IsPinned) _pinned.RemoveAt(index);
        }

        while (_live is [.., var run] && run.Start.Order >= position.Order)
        {
            _live.RemoveAt(_live.Count - 1);
            Poison.Freed(run.From(run.Start.Offset));
            if (run.Lifetime is null) continue;

            run.Lifetime.End(_lastReset);
            if (run.Lifetime.IsPinned) _pinned.Add(run);
            if (_dropped.Count == MostTraced) _dropped.Dequeue();
            _dropped.Enqueue(run);
        }

        if (_live is [.., var cut] && cut.Start.Stretch == position.Stretch && cut.End > position.Offset)
        {
            Poison.Freed(cut.From(position.Offset));
            _live[^1] = cut with { End = position.Offset };
        }
    }

    /// <summary>Frees a block as soon as none of its memories is pinned.</summary>
    public void Release(MemoryBlock block)
    {
        if (_pinned.Count == 0) block.Release();
        else ReleaseWhenUnpinned(block, new(_pinned.Where(run => run.Block == block).Select(run => run.Lifetime!)));
    }

    private static void ReleaseWhenUnpinned(MemoryBlock block, Stack<Lifetime> pinned)
    {
        if (pinned.TryPop(out Lifetime? next)) next.End(next.Released!, _ => ReleaseWhenUnpinned(block, pinned), block);
        else block.Release();
    }

    private void Add(Run run)
    {
        _pinned.EnsureCapacity(_pinned.Count + _live.Count + 1);
        _live.Add(run);
    }

    private BufferException Corrupted(MemoryBlock block, int offset, byte found)
    {
        Run owner = _dropped.LastOrDefault(run => run.Block == block && run.Start.Offset <= offset && offset < run.End);
        string place = owner.Lifetime is null ? $"{offset} of a block" : $"{offset - owner.Start.Offset} of the allocation below";
        return new(BufferError.Corrupted,
            $"Memory of {arena} was written to while it was not allocated: 0x{found:X2} is at offset {place}. " +
            "This call only found the write. Look for a span, reference or address that was kept past a reset, " +
            $"and reset the arena after its last use.{owner.Lifetime?.History ?? LastReset}");
    }

    /// <summary>Bytes of one block, from the start's offset to the end.</summary>
    private readonly record struct Run(MemoryBlock Block, ArenaPosition Start, int End, Lifetime? Lifetime)
    {
        public Span<byte> From(int offset) => Block.GetSpan(offset, End - offset);
    }
}
