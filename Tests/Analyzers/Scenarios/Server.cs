sealed class Server(Wire wire, Pages pages, ISink sink)
{
    enum Status { Ok, Empty }

    sealed class Request
    {
        public required Packet Body { get; init; }

        public Request? Next { get; set; }
    }

    sealed class Upload(Packet body) : IDisposable
    {
        public void Dispose() => body.Dispose();
    }

    readonly SemaphoreSlim turn = new(1);
    readonly ConcurrentDictionary<int, TaskCompletionSource<Packet>> calls = new();
    bool hasCarry;

    public void Complete(int id, [Consumes] Packet reply)
    {
        if (calls.TryRemove(id, out var call) && call.TrySetResult(reply)) return;
        reply.Release();
    }

    public void CompleteIgnoringRefusal(int id, [Consumes] Packet reply) => calls[id].TrySetResult(reply); // warning ALG1001

    public async Task<int> Call(TaskCompletionSource<Packet> call)
    {
        using var reply = await call.Task.WaitAsync(TimeSpan.FromSeconds(1));
        return reply.Length;
    }

    public async Task SendInTurn([Consumes] Packet packet, Stream output, CancellationToken token)
    {
        using var owned = packet;
        await turn.WaitAsync(token);
        try { await output.WriteAsync(owned.Memory, token); }
        finally { turn.Release(); }
    }

    public async Task SendAfterRelease([Consumes] Packet packet, Stream output)
    {
        var memory = packet.Memory;
        packet.Release();
        await output.WriteAsync(memory); // warning ALG1003
    }

    public async Task<Page?> TryRent(TimeSpan patience)
    {
        using var timeout = new CancellationTokenSource(patience);
        Page page;
        try { page = await pages.AcquireAsync(timeout.Token); }
        catch (OperationCanceledException) { return null; }
        return page;
    }

    public async Task UseRented()
    {
        var page = await TryRent(TimeSpan.Zero);
        if (page == null) return;
        page.Value.Release();
    }

    public async Task ForgetRented()
    {
        var page = await TryRent(TimeSpan.Zero) ?? throw new TimeoutException(); // warning ALG1001
        sink.Show(page);
    }

    public void PoolOrManager(int size)
    {
        using BufferRef buffer = pages.TryAcquire(out var page) ? page : wire.Acquire(size);
        buffer.WritableSpan.Clear();
    }

    public void PoolOrManagerBySteps(IBufferSource source)
    {
        if (!source.TryAcquire(8, out var buffer)) buffer = Allocator.Default.Allocate(8);
        try { sink.Show(buffer); }
        finally { buffer.Release(); }
    }

    public void TwoBuffersOneFinally(Stream input)
    {
        Packet head = default, body = default;
        try
        {
            head = wire.Acquire(4);
            input.ReadExactly(head.WritableSpan);
            body = wire.Acquire(head.Span[0]);
            sink.Take(body.Move());
        }
        finally
        {
            head.Dispose();
            body.Dispose();
        }
    }

    public void FinallyReleasesWhatWasMoved()
    {
        var packet = wire.Acquire(4);
        try { sink.Take(packet.Move()); }
        finally { packet.Release(); } // warning ALG1002
    }

    public void FlagClearedBeforeTheHandOver(Stream input)
    {
        var packet = wire.Acquire(4);
        var owned = true;
        try
        {
            input.ReadExactly(packet.WritableSpan);
            owned = false;
            sink.Take(packet);
        }
        catch (Exception error)
        {
            Console.WriteLine(error);
            if (owned) packet.Release();
        }
    }

    public void QueuedInsideCatchAll(Queue<Packet> queue, Stream input, ref int count)
    {
        var packet = wire.Acquire(4);
        try
        {
            input.ReadExactly(packet.WritableSpan);
            queue.Enqueue(packet);
            Interlocked.Increment(ref count);
        }
        catch
        {
            packet.Release();
            throw;
        }
    }

    public void NestedHandlers(Stream input)
    {
        try
        {
            using var packet = wire.Acquire(4);
            try { input.ReadExactly(packet.WritableSpan); }
            catch (EndOfStreamException) { throw new InvalidDataException(); }
            sink.Take(packet.Move());
        }
        catch (InvalidDataException)
        {
            Console.WriteLine("cut short");
        }
    }

    public object Wrapped(bool asRequest)
    {
        var body = wire.Acquire(8);
        return asRequest ? new Request { Body = body } : new Upload(body);
    }

    public void StatusSaysWhether()
    {
        if (Poll(out var packet) != Status.Ok) return;
        packet.Release();
    }

    public void TupleSaysWhether()
    {
        var (found, packet) = Find();
        if (found) packet.Release();
    }

    public void WalksAChain(object first)
    {
        for (var request = (Request?)first; request is not null; request = request.Next) request.Body.Release();
    }

    public void LockedDequeue(Queue<Packet> queue)
    {
        Packet packet;
        lock (queue)
        {
            if (queue.Count == 0) return;
            packet = queue.Dequeue();
        }

        sink.Take(packet);
    }

    public void MovesBetweenQueues(Queue<Packet> from, ConcurrentQueue<Packet> to)
    {
        var packet = from.Peek();
        if (packet.Length == 0) return;
        to.Enqueue(packet);
        from.Dequeue();
    }

    public void RemovesWhileScanning(List<Packet> packets)
    {
        for (var i = packets.Count - 1; i >= 0; i--)
        {
            var packet = packets[i];
            if (packet.Length > 0) continue;
            packets.RemoveAt(i);
            packet.Release();
        }
    }

    public Task InParallel(Packet packet) => Task.WhenAll(Enumerable.Range(0, 4).Select(index =>
    {
        var part = packet.Share(index, 1);
        return Task.Run(() => sink.Take(part));
    }));

    public void WithState() => ThreadPool.QueueUserWorkItem(static packet => packet.Release(), wire.Acquire(8), false);

    public unsafe void Pinned()
    {
        using var packet = wire.Acquire(8);
        fixed (byte* start = packet.WritableSpan) *start = 1;
    }

    public int ReaderOutlivesThePacket()
    {
        var packet = wire.Acquire(8);
        var reader = new System.Text.Json.Utf8JsonReader(packet.Span);
        packet.Release();
        return reader.Read() ? 1 : 0; // warning ALG1003
    }

    public (int Kind, ReadOnlyMemory<byte> Tail) ViewInATuple()
    {
        using var packet = wire.Acquire(8);
        return (packet.Span[0], packet.Memory[1..]); // warning ALG1003
    }

    public string DecodedBeforeTheEnd()
    {
        using var packet = wire.Acquire(8);
        return System.Text.Encoding.UTF8.GetString(packet.Span.TrimEnd((byte)0));
    }

    public void DoubleBuffered(int count)
    {
        Page front = pages.Acquire(), back = pages.Acquire();
        for (var i = 0; i < count; i++)
        {
            front.Span.CopyTo(back.WritableSpan);
            (front, back) = (back, front);
        }

        front.Release();
        back.Release();
    }

    public void ReleasesTheWrongOne(bool larger)
    {
        var first = wire.Acquire(8);
        var second = wire.Acquire(16); // warning ALG1001
        first.Release();
        first.Release(); // warning ALG1002
    }

    public void ChosenThenBothReleased(bool left)
    {
        Packet first = wire.Acquire(8), second = wire.Acquire(16);
        var chosen = left ? first : second;
        (left ? second : first).Release();
        sink.Take(chosen);
    }

    Status Poll(out Packet packet)
    {
        packet = hasCarry ? wire.Acquire(1) : default;
        return hasCarry ? Status.Ok : Status.Empty;
    }

    (bool Found, Packet Packet) Find() => hasCarry ? (true, wire.Acquire(1)) : (false, default);
}
