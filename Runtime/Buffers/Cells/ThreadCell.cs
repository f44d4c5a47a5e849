namespace AllocGen;

/// <summary>An extra cell that belongs to the thread that created it, and goes back there from wherever it ends.</summary>
internal sealed class ThreadCell : ExtraCell
{
    private const int MostKept = 4096;

    [ThreadStatic]
    private static Home? t_home;

    private readonly Home _home;
    private ThreadCell? _next;
    private int _height;

    private ThreadCell(Home home) => _home = home;

    public static ThreadCell TakeFromHome()
    {
        Home home = t_home ??= new Home();
        ThreadCell cell = home.Local ?? Interlocked.Exchange(ref home.Remote, null) ?? new ThreadCell(home);
        home.Local = cell._next;
        cell._next = null;
        return cell;
    }

    public override void Recycle()
    {
        base.Recycle();
        Home home = _home;
        if (IsAt(home))
        {
            if (TryLink(home.Local)) home.Local = this;
            return;
        }

        ThreadCell? head;
        do
        {
            head = Volatile.Read(ref home.Remote);
        }
        while (TryLink(head) && Interlocked.CompareExchange(ref home.Remote, this, head) != head);
    }

    private static bool IsAt(Home home)
    {
        try
        {
            return home == t_home;
        }
        catch (OutOfMemoryException)
        {
            // A thread's first look at a thread-static field allocates its storage.
            return false;
        }
    }

    /// <summary>Leaves the cell to the GC if the list is long enough.</summary>
    private bool TryLink(ThreadCell? head)
    {
        _height = head is null ? 1 : head._height + 1;
        _next = _height <= MostKept ? head : null;
        return _height <= MostKept;
    }

    private sealed class Home
    {
        /// <summary>Used by the home thread alone.</summary>
        public ThreadCell? Local;

        /// <summary>Other threads push by a swap. The home thread takes the whole list at once, so there is no ABA.</summary>
        public ThreadCell? Remote;
    }
}
