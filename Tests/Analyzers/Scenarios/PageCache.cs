sealed class PageCache(Pages pool, Stream file) : IDisposable
{
    readonly Dictionary<long, Page> byNumber = [];
    readonly LinkedList<Page> byAge = new();
    readonly ConcurrentDictionary<long, Page> pinned = new();
    readonly Page[] ring = new Page[4];
    Page current;

    public Page Get(long number)
    {
        if (!byNumber.TryGetValue(number, out var page))
        {
            page = Load(number);
            byNumber[number] = page;
            byAge.AddLast(page);
        }

        return page.AddRef();
    }

    [return: Borrowed]
    public Page Look(long number)
    {
        if (byNumber.TryGetValue(number, out var page)) return page;
        page = Load(number);
        byNumber.Add(number, page);
        return page;
    }

    [return: Borrowed]
    public Page LookWithoutKeeping(long number) => Load(number); // warning ALG1001

    public byte FirstByte(long number) => Look(number).Span[0];

    public byte FirstByteOfOwn(long number) => Get(number).Span[0]; // warning ALG1001

    public void Write(long number, ReadOnlySpan<byte> bytes)
    {
        if (!byNumber.Remove(number, out var page)) page = Load(number);
        page = page.MakeWritable();
        bytes.CopyTo(page.WritableSpan);
        byNumber[number] = page;
    }

    public Page WriteAfterSnapshot(long number)
    {
        var page = Load(number);
        byNumber[number] = page.AddRef();
        page.WritableSpan.Clear(); // warning ALG2001
        return page;
    }

    public void Evict(long number)
    {
        if (!pinned.TryGetValue(number, out var page)) return;
        page.Release();
        pinned.TryRemove(number, out _);
    }

    public void EvictCarelessly(long number) => pinned.TryRemove(number, out _); // warning ALG1001

    public void EvictThenFlush(long number)
    {
        if (!byNumber.Remove(number, out var page)) return;
        page.Release();
        byAge.Remove(page);
        file.Write(page.Span); // warning ALG1003
    }

    public void PinDuring(long number, Action work)
    {
        var page = Load(number);
        pinned[number] = page;
        try { work(); }
        finally { if (pinned.TryRemove(number, out var same)) same.Release(); }
    }

    public void Visit(long number, Action visitor)
    {
        using var page = Load(number);
        current = page;
        try { visitor(); }
        finally { current = default; }
    }

    public void Select(long number)
    {
        using var page = Load(number);
        current.Dispose();
        current = page; // warning ALG1005
    }

    public void Advance()
    {
        current.Release();
        current = pool.Acquire();
        current.WritableSpan.Clear();
    }

    public void AdvanceThroughHelper()
    {
        current.Release();
        Refill();
        file.Write(current.Span);
    }

    public void AdvanceAfterReleasing()
    {
        current.Release();
        Advance(); // warning ALG1002
    }

    void Refill() => current = pool.Acquire();

    public int CloseAndMeasure()
    {
        current.Release();
        return current.Length; // warning ALG1003
    }

    public void Rotate(int index)
    {
        ref var slot = ref ring[index % ring.Length];
        slot.Dispose();
        slot = pool.Acquire();
        slot.WritableSpan.Clear();
    }

    public void Dispose()
    {
        foreach (var page in byNumber.Values) page.Release();
        for (var i = 0; i < ring.Length; i++) ring[i].Dispose();
    }

    Page Load(long number)
    {
        using var page = pool.Acquire();
        file.Position = number * page.Length;
        file.ReadExactly(page.WritableSpan);
        return page.Move();
    }
}
