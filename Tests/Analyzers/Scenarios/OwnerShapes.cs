sealed class Envelope([Consumes] Packet body, int number) : IDisposable
{
    public int Number => number;

    public ReadOnlyMemory<byte> Body => body.Memory;

    public void Dispose() => body.Dispose();
}

sealed class Scratchpad(Wire wire) : IAsyncDisposable
{
    readonly Packet bytes = wire.Acquire(64);

    public int Length => bytes.Length;

    public ValueTask DisposeAsync()
    {
        bytes.Dispose();
        return default;
    }
}

sealed class OwnerShapes(Wire wire, ISink sink)
{
    readonly ref struct Cursor(Packet packet)
    {
        public int Left => packet.Length;
    }

    Envelope Receive() => new(wire.Acquire(8), 1);

    async Task<Envelope?> TryReceiveAsync(bool isOpen)
    {
        await Task.Yield();
        return isOpen ? Receive() : null;
    }

    public int AcknowledgementIsDropped() => Receive().Number; // warning ALG1001

    public async Task<Envelope?> SkipsOthersReplies(int number)
    {
        while (await TryReceiveAsync(true) is { } reply) // warning ALG1001
        {
            if (reply.Number == number) return reply;
        }

        return null;
    }

    public async Task<Envelope?> DisposesOthersReplies(int number)
    {
        while (await TryReceiveAsync(true) is { } reply)
        {
            if (reply.Number == number) return reply;
            reply.Dispose();
        }

        return null;
    }

    public Envelope RetriesAndDropsTheFirst()
    {
        Envelope reply = Receive(); // warning ALG1001
        if (reply.Number == 401) reply = Receive();
        return reply;
    }

    public ReadOnlyMemory<byte> BodyOutlivesItsEnvelope()
    {
        using Envelope reply = Receive();
        return reply.Body; // warning ALG1003
    }

    public void RegisteredForDisposal(List<IDisposable> cleanup) => cleanup.Add(Receive());

    public void DisposedThroughItsInterface() => (Receive() as IDisposable)?.Dispose();

    public void DisposedOnCancellation(CancellationToken token) => token.Register(Receive().Dispose);

    public async Task<int> DisposedAsynchronously()
    {
        var pad = new Scratchpad(wire);
        await using (pad.ConfigureAwait(false)) return pad.Length;
    }

    public int AcquiringWrapperIsDropped() => new Scratchpad(wire).Length; // warning ALG1001

    public int CursorOnlyBorrows(Packet packet) => new Cursor(packet).Left;

    public string ReaderOwnsTheStream(Packet packet)
    {
        using var reader = new StreamReader(packet.AsStream());
        return reader.ReadToEnd();
    }

    public string ReaderLeavesTheStreamOpen(Packet packet)
    {
        using var reader = new StreamReader(packet.AsStream(), leaveOpen: true); // warning ALG1001
        return reader.ReadToEnd();
    }

    public HttpContent ContentOwnsTheStream(Packet packet) => new StreamContent(packet.AsStream());

    public void JsonWriterOnlyBorrowsTheWriter()
    {
        var writer = new BufferWriter(wire); // warning ALG1001
        using var json = new System.Text.Json.Utf8JsonWriter(writer);
        json.WriteNullValue();
    }

    public void BatchIsSentOrReleased(int count)
    {
        var batch = new List<Packet>();
        try
        {
            for (int i = 0; i < count; i++) batch.Add(wire.Acquire(8));
            foreach (Packet packet in batch) sink.Show(packet);
        }
        finally { batch.ForEach(packet => packet.Dispose()); }
    }
}

sealed class ConnectionForgetsItsWriter(Wire wire, Stream socket) : IDisposable
{
    readonly BufferWriter writer = new(wire); // warning ALG1006

    public void Write(ReadOnlySpan<byte> bytes) => writer.Write(bytes);

    public void Dispose() => socket.Dispose();
}

sealed class ReplacesItsFrame(Wire wire) : IDisposable
{
    Packet frame;

    public void Replace()
    {
        Packet old = frame;
        frame = wire.Acquire(8);
        old.Dispose();
    }

    public void Resize(int size)
    {
        if (frame.IsAlive && frame.Length < size) frame = wire.Acquire(size); // warning ALG1001
    }

    public void Dispose() => frame.Dispose();
}
