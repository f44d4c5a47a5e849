sealed class JitterBuffer(int depth) : IDisposable
{
    readonly SortedDictionary<int, Packet> waiting = new();
    readonly Queue<Packet> ready = new();
    readonly PriorityQueue<Packet, long> byTime = new();
    readonly object gate = new();
    Packet? last;
    int expected;
    bool disposed;

    public void Push(int number, [Consumes] Packet packet)
    {
        lock (gate)
        {
            if (disposed || number < expected || !waiting.TryAdd(number, packet))
            {
                packet.Release();
                return;
            }

            while (waiting.Remove(expected, out var next))
            {
                ready.Enqueue(next);
                expected++;
            }
        }
    }

    public void PushForgettingLateOnes(int number, [Consumes] Packet packet) // warning ALG1001
    {
        if (number < expected) return;
        waiting.Add(number, packet);
    }

    public void PushReplacing(int number, [Consumes] Packet packet)
    {
        if (waiting.TryGetValue(number, out var old)) old.Release();
        waiting[number] = packet;
    }

    public void PushCatchingDuplicates(int number, [Consumes] Packet packet)
    {
        try { waiting.Add(number, packet); }
        catch (ArgumentException) { packet.Release(); }
    }

    public void PushSwallowingDuplicates(int number, [Consumes] Packet packet) // warning ALG1001
    {
        try { waiting.Add(number, packet); }
        catch (ArgumentException) { }
    }

    public void PushThrowingWhenDisposed([Consumes] Packet packet) // warning ALG1001
    {
        if (disposed) throw new ObjectDisposedException(nameof(JitterBuffer));
        ready.Enqueue(packet);
    }

    public bool TryPush([ConsumesWhen(true)] Packet packet)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        if (ready.Count >= depth) return false;
        ready.Enqueue(packet);
        return true;
    }

    public bool TryPushDenyingIt([ConsumesWhen(true)] Packet packet)
    {
        ready.Enqueue(packet); // warning ALG1002
        return ready.Count < 0 && false;
    }

    public bool TryPushDroppingIt([ConsumesWhen(true)] Packet packet) // warning ALG1001
    {
        if (packet.Length > 0) ready.Enqueue(packet);
        return true;
    }

    public bool TryPop(out Packet packet) => ready.TryDequeue(out packet);

    public bool TryPopOrRepeat(out Packet packet)
    {
        if (ready.TryDequeue(out packet))
        {
            last?.Release();
            last = packet.AddRef();
            return true;
        }

        if (last is { } previous)
        {
            packet = previous.AddRef();
            return true;
        }

        return false;
    }

    public bool TryPopLong(out Packet packet) => ready.TryDequeue(out packet) && packet.Length > 12; // warning ALG1001

    public bool TryLook([Borrowed] out Packet packet) => ready.TryPeek(out packet);

    public void Trim()
    {
        while (ready.Count > depth) ready.Dequeue().Release();
    }

    public void TrimCarelessly()
    {
        while (ready.Count > depth) ready.Dequeue(); // warning ALG1001
    }

    public void DropEmpty()
    {
        while (ready.TryPeek(out var head) && head.Length == 0)
        {
            ready.Dequeue();
            head.Release();
        }
    }

    public void DropEmptyCarelessly()
    {
        while (ready.TryPeek(out var head) && head.Length == 0) ready.TryDequeue(out _); // warning ALG1001
    }

    public void Play(ISink sink, long now)
    {
        while (byTime.TryPeek(out _, out var due) && due <= now) sink.Take(byTime.Dequeue());
    }

    public Packet? Newest()
    {
        Packet? newest = null;
        while (ready.TryDequeue(out var packet))
        {
            newest?.Release();
            newest = packet;
        }

        return newest;
    }

    public Packet? NewestDroppingTheRest()
    {
        Packet? newest = null;
        while (ready.TryDequeue(out var packet)) newest = packet; // warning ALG1001
        return newest;
    }

    public int NewestLength()
    {
        if (Newest() is not { } packet) return 0;
        using (packet) return packet.Length;
    }

    public int NewestLengthKeepingIt() => Newest() is { } packet ? packet.Length : 0; // warning ALG1001

    public void Dispose()
    {
        disposed = true;
        foreach (var (_, packet) in waiting) packet.Release();
        while (ready.TryDequeue(out var packet)) packet.Release();
        last?.Dispose();
        last = null;
    }
}
