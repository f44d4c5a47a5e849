sealed class Filters(Pages pool, ISink sink)
{
    public static void Invert([Writable] Page page)
    {
        foreach (ref var value in page.WritableSpan) value = (byte)~value;
    }

    public static void InvertUnmarked(Page page) => Invert(page); // warning ALG2003

    public static Page Stamp([Consumes] Page page, long time)
    {
        page = page.MakeWritable();
        page.WritableHeader.MediaStart = time;
        return page;
    }

    public static Page StampBorrowed(Page page)
    {
        var writable = page.MakeWritable(); // warning ALG1002
        writable.WritableHeader.IsPreroll = true;
        return writable;
    }

    public static Page StampACopy(Page page)
    {
        var writable = page.AddRef().MakeWritable();
        writable.WritableHeader.IsPreroll = true;
        return writable;
    }

    public static bool TryClear(Page page)
    {
        if (!page.TryMapWrite(out var map)) return false;
        using (map) map.Span.Clear();
        return true;
    }

    public async Task Tee(ChannelWriter<Page> first, ChannelWriter<Page> second)
    {
        while (true)
        {
            using var page = await pool.AcquireAsync();
            Invert(page);
            await first.SendAsync(page.AddRef());
            await second.SendAsync(page.Move());
        }
    }

    public async Task ReusesOnePage(ChannelWriter<Page> output, Stream input)
    {
        using var page = pool.Acquire();
        while (await input.ReadAsync(page.WritableMemory) > 0) await output.SendAsync(page.AddRef()); // warning ALG2001
    }

    public void KeepsTheFrameBefore(int count)
    {
        Page before = default;
        for (var i = 0; i < count; i++)
        {
            using var page = pool.Acquire();
            if (before.IsAlive) before.Span.CopyTo(page.WritableSpan);
            before.Dispose();
            before = page.AddRef();
        }

        before.Dispose();
    }

    public void SharesComeBackFirst()
    {
        using var page = pool.Acquire();
        var parts = new List<Page>();
        for (var i = 0; i < 4; i++) parts.Add(page.Share(i * 8, 8));
        foreach (var part in parts) part.Release();
        page.WritableSpan.Clear();
    }

    public async Task ReaderFinishesFirst()
    {
        using var page = pool.Acquire();
        var copy = page.AddRef();
        await Task.Run(() => { using (copy) sink.Show(copy); });
        page.WritableSpan.Clear();
    }

    public void ConsumerEndsItAtOnce()
    {
        using var page = pool.Acquire();
        Log(page.AddRef());
        page.WritableSpan.Clear();
    }

    public void TestsBeforeWriting(Queue<Page> history)
    {
        using var page = pool.Acquire();
        history.Enqueue(page.AddRef());
        if (page.IsWritable) page.WritableSpan.Clear();
    }

    public void ReaderOwnsTheStream()
    {
        using var page = pool.Acquire();
        using (var reader = new StreamReader(page.AsStream())) reader.ReadToEnd();
        page.WritableSpan.Clear();
    }

    public void EarlierViewsWritten()
    {
        using var page = pool.Acquire();
        var words = MemoryMarshal.Cast<byte, int>(page.WritableSpan);
        using var other = page.AddRef();
        Console.WriteLine(words.IndexOf(1) + words[0]);
        words[^1]++; // warning ALG2001
    }

    public void EarlierSpanPassedToWriter()
    {
        using var page = pool.Acquire();
        var bytes = page.WritableSpan;
        using var other = page.Share(0, 4);
        BinaryPrimitives.WriteInt32BigEndian(bytes[4..], 1); // warning ALG2001
    }

    public void HeaderRefOutlivesThePage()
    {
        var page = pool.Acquire();
        ref var header = ref page.WritableHeader;
        var copy = page.Header;
        page.Release();
        Console.WriteLine(copy.IsPreroll);
        header.IsPreroll = true; // warning ALG1003
    }

    public void BlockingQueueItemWritten(BlockingCollection<Page> input)
    {
        foreach (var page in input.GetConsumingEnumerable())
        {
            using (page) page.WritableHeader.IsSyncPoint = true; // warning ALG2003
        }
    }

    public void DirectWriteUnderReadMap()
    {
        using var page = pool.Acquire();
        using var map = page.MapRead();
        Console.WriteLine(page.Span[0] + page.Length);
        page.WritableSpan[0] = map.Span[1]; // warning ALG3004
    }

    public void DirectReadUnderWriteMap()
    {
        using var page = pool.Acquire();
        using var map = page.MapWrite();
        map.Span[0] = page.Span[1]; // warning ALG3004
    }

    public void OuterModeHoldsUntilAllClose()
    {
        using var page = pool.Acquire();
        var outer = page.MapReadWrite();
        using var inner = page.MapRead();
        outer.Unmap();
        using var third = page.MapWrite();
    }

    public void MapWithoutGuardUnderUsing(Stream output)
    {
        using var page = pool.Acquire();
        var map = page.MapRead();
        output.Write(map.Span);
        map.Unmap();
    }

    public void ConsumedWhileMapped([Consumes] Packet packet)
    {
        using var map = packet.MapRead();
        sink.Take(packet); // warning ALG3003
    }

    public static ReadOnlyMemory<byte> MapMemoryReturned(Page page)
    {
        using var map = page.MapRead();
        return map.Memory; // warning ALG3002
    }

    public static ReadMap Open(Page page) => page.MapRead();

    public static int OpenedByHelper(Page page) => Open(page).Length; // warning ALG3001

    static void Log([Consumes] Page page)
    {
        Console.WriteLine(page.Length);
        page.Release();
    }
}
