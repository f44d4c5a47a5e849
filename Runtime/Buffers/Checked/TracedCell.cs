namespace AllocGen;

/// <summary>The cell of every reference in checked mode. It is never reused, so a stale reference still knows how it ended.</summary>
internal sealed class TracedCell : ExtraCell
{
    private CallTrace? _ended;

    /// <summary>The hand-out that the reference belongs to.</summary>
    public Lifetime? Lifetime { get; private set; }

    /// <summary>The lines that end a message about this reference.</summary>
    public string History => Lifetime?.History + (_ended == Lifetime?.Released ? null : _ended?.Format("This reference ended"));

    public override BufferRef Issue(BufferCell buffer, Window window)
    {
        Lifetime = buffer.Leak?.Lifetime;
        return base.Issue(buffer, window);
    }

    public override bool TryEnd(long stamp, bool evenIfMapped)
    {
        if (!TryReadToEnd(stamp, evenIfMapped, out _)) return false;
        _ended = CallTrace.Capture();
        return base.TryEnd(stamp, evenIfMapped);
    }

    /// <summary>A new cell takes over this one's hold on the buffer.</summary>
    public override BufferRef Move(long stamp)
    {
        var successor = new TracedCell();
        while (TryReadToEnd(stamp, evenIfMapped: false, out long state))
        {
            _ended = CallTrace.Capture();
            if (!Atomics.TrySwap(ref State, state, state | CellState.Ended)) continue;

            BufferRef moved = successor.Issue(Buffer!, Window);
            Recycle();
            return moved;
        }

        throw Errors.Stale(this);
    }

    protected override void Return(BufferCell buffer) => CheckedHandOut.End(buffer, _ended!);
}
