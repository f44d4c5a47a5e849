sealed class CalleeShapes(Wire wire, ISink sink) : IDisposable
{
    readonly Queue<Packet> pending = new();
    bool isClosed;

    static void ThrowClosed() => throw new ObjectDisposedException("connection");

    static Exception Malformed() => new InvalidDataException();

    static void Require(bool condition)
    {
        if (!condition) throw Malformed();
    }

    static void Recycle(ref Packet packet)
    {
        packet.Dispose();
        packet = default;
    }

    static Packet Stamped(Packet packet)
    {
        packet.WritableSpan[0] = 1;
        return packet;
    }

    static void Finish(Packet packet, bool keep)
    {
        if (!keep) packet.Release();
    }

    bool TryEnqueue(Packet packet)
    {
        lock (pending)
        {
            if (isClosed) return false;
            pending.Enqueue(packet);
            return true;
        }
    }

    bool TryPost(Packet packet) => packet.Length > 0 && TryEnqueue(packet);

    bool TryNext(out Packet packet) => pending.TryDequeue(out packet);

    async Task SendAsync(Stream output, Packet packet)
    {
        using (packet) await output.WriteAsync(packet.Memory);
    }

    public void ReleasesBeforeTheThrowHelper()
    {
        Packet packet = wire.Acquire(8);
        if (isClosed)
        {
            packet.Release();
            ThrowClosed();
        }

        sink.Take(packet);
    }

    public void LeaksThroughTheThrowHelper()
    {
        Packet packet = wire.Acquire(8); // warning ALG1001
        if (isClosed) ThrowClosed();
        sink.Take(packet);
    }

    public void HelperChecksTheTry(Pages pool)
    {
        Require(pool.TryAcquire(out Page page));
        page.Release();
    }

    public void RecycledThroughARef()
    {
        Packet packet = wire.Acquire(8);
        Recycle(ref packet);
        packet.Dispose();
    }

    public void PassedThrough() => sink.Take(Stamped(wire.Acquire(8)));

    public int PassedThroughAndDropped() => Stamped(wire.Acquire(8)).Length; // warning ALG1001

    public void DependsOnAFlag(bool keep)
    {
        Packet packet = wire.Acquire(8);
        Finish(packet, keep);
        if (keep) sink.Take(packet);
    }

    public void RefusalTwoCallsDown()
    {
        Packet packet = wire.Acquire(8);
        if (!TryPost(packet)) packet.Release();
    }

    public void RefusalIsIgnored() => TryPost(wire.Acquire(8)); // warning ALG1001

    public void QueuedUnderUsing()
    {
        using Packet packet = wire.Acquire(8);
        TryPost(packet); // warning ALG1008
    }

    public void SkipsWhatItTook()
    {
        while (TryNext(out Packet packet)) // warning ALG1001
        {
            if (packet.Length > 0) sink.Take(packet);
        }
    }

    public void SenderOwnsItThoughNotAwaited(Stream output) => _ = SendAsync(output, wire.Acquire(8));

    public async Task<int> UsedAfterTheSenderEndedIt(Stream output)
    {
        Packet packet = wire.Acquire(8);
        await SendAsync(output, packet);
        return packet.Length; // warning ALG1003
    }

    static int Inspect(Packet packet, bool clear)
    {
        if (clear) packet.WritableSpan.Clear();
        return packet.Length;
    }

    public int CallerChoosesNotToWrite()
    {
        using Packet packet = wire.Acquire(8);
        using Packet shared = packet.AddRef();
        return Inspect(packet, clear: false);
    }

    public Packet[] SpreadIntoTheResult(int count)
    {
        var all = new List<Packet>();
        while (count-- > 0) all.Add(wire.Acquire(8));
        return [.. all];
    }

    public nint AddressForComparison()
    {
        using Packet packet = wire.Acquire(8);
        using ReadMap map = packet.MapRead();
        return map.Address;
    }

    static Exception? Catch(Action action)
    {
        try { action(); }
        catch (BufferException failure) { return failure; }
        return null;
    }

    static void RetryIfThrows(Action action) => action();

    public void ANameExcusesNothing()
    {
        Packet packet = wire.Acquire(8);
        packet.Release();
        RetryIfThrows(() => _ = packet.Length); // warning ALG1003
    }

    public void TestExpectsTheMistake()
    {
        Packet packet = wire.Acquire(8);
        packet.Release();
        Catch(() => _ = packet.Length);
    }

    public void Dispose()
    {
        isClosed = true;
        while (TryNext(out Packet packet)) packet.Release();
    }
}
