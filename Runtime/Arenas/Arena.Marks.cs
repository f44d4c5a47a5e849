namespace AllocGen;

public abstract partial class Arena
{
    private readonly MarkLedger _marks = new();

    /// <summary>Notes how far the arena has got, to return there with <see cref="Reset(ArenaMark)"/>. A mark needs no releasing.</summary>
    public ArenaMark Mark()
    {
        ThrowIfDisposed();
        _stamps.ReserveForDrop();
        _marks.ReserveForDrop();
        ArenaPosition position = Position;
        return new ArenaMark(_stamps.Before(position.Order), position, _marks.Add());
    }

    /// <summary>Begins a scope, which drops everything allocated in it when it is disposed.</summary>
    public ArenaScope Scope() => new(this, Mark());

    /// <summary>Drops what was allocated since a mark, and later marks and scopes with it. The mark itself stays good.</summary>
    /// <param name="mark">A result of <see cref="Mark"/>.</param>
    /// <exception cref="BufferException">Stale: the mark was dropped, is default, or belongs to another arena.</exception>
    public void Reset(ArenaMark mark)
    {
        if (!IsGood(mark))
            ThrowStale(nameof(ArenaMark));

        DropSince(mark.Position, mark.Serial + 1);
    }

    /// <summary>Drops everything, marks and scopes included. Ordinary blocks are kept for reuse.</summary>
    public void Reset()
    {
        DropAll();
        _blocks.ReleaseRetired();
    }

    // Unlike a reset, this drops the scope's own mark, which is how a second Dispose finds nothing to do.
    internal void EndScope(ArenaMark start)
    {
        if (IsGood(start))
            DropSince(start.Position, start.Serial);
    }

    private bool IsGood(ArenaMark mark) => _stamps.Covers(mark.Stamp, mark.Position.Order) && _marks.Contains(mark.Serial);

    private void DropSince(ArenaPosition position, long firstMark)
    {
        _marks.DropFrom(firstMark);
        if (position != Position)
        {
            _stamps.DropFrom(position.Order);
            Rewind(position);
            _blocks.ReleaseRetired();
        }
    }

    private void DropAll()
    {
        ThrowIfDisposed();
        _marks.DropFrom(0);
        _stamps.Restart();
        Rewind(default);
    }
}
