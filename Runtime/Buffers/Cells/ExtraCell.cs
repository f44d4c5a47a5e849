namespace AllocGen;

/// <summary>The cell of a reference made by AddRef or Share. It belongs to the thread that created it, and goes back there from wherever it ends.</summary>
internal sealed class ExtraCell : Cell
{
    private const int MostKept = 4096;

    [ThreadStatic]
    private static Home? t_home;

    private readonly Home _home;
    private ExtraCell? _next;
    private int _height;

    private ExtraCell(Home home) => _home = home;

    /// <summary>Makes a reference out of a share of the buffer that the caller has counted.</summary>
    public static BufferRef Issue(BufferCell buffer, Window window)
    {
        Home home = t_home ??= new Home();
        ExtraCell cell = home.Local ?? Interlocked.Exchange(ref home.Remote, null) ?? new ExtraCell(home);
        home.Local = cell._next;
        cell._next = null;
        cell.Buffer = buffer;
        cell.Window = window;
        long stamp = CellState.FreedInSeat(cell.State);
        Volatile.Write(ref cell.State, stamp | CellState.Counted | buffer.Kind);
        return new BufferRef(cell, stamp | CellState.SlowRelease);
    }

    protected override void Recycle()
    {
        Buffer = null;
        Home home = _home;
        if (home == t_home)
        {
            if (TryLink(home.Local)) home.Local = this;
            return;
        }

        ExtraCell? head;
        do
        {
            head = Volatile.Read(ref home.Remote);
        }
        while (TryLink(head) && Interlocked.CompareExchange(ref home.Remote, this, head) != head);
    }

    /// <summary>Leaves the cell to the GC if the list is long enough.</summary>
    private bool TryLink(ExtraCell? head)
    {
        _height = head is null ? 1 : head._height + 1;
        _next = _height <= MostKept ? head : null;
        return _height <= MostKept;
    }

    private sealed class Home
    {
        /// <summary>Used by the home thread alone.</summary>
        public ExtraCell? Local;

        /// <summary>Other threads push by a swap. The home thread takes the whole list at once, so there is no ABA.</summary>
        public ExtraCell? Remote;
    }
}
