using System.IO.Pipelines;
using System.Text.Json;

sealed class ViewShapes(Wire wire, Stream output)
{
    public sealed record Message(string Topic, ReadOnlyMemory<byte> Body);

    sealed class Reply { public ReadOnlyMemory<byte> Body { get; set; } }

    readonly Dictionary<string, ReadOnlyMemory<byte>> retained = [];
    readonly Channel<Message> inbox = Channel.CreateUnbounded<Message>();
    ReadOnlyMemory<byte> current;

    public event Action<Message>? Received;

    static Message Parse(ReadOnlyMemory<byte> bytes) => new("topic", bytes[4..]);

    static Message ParseAndCopy(ReadOnlyMemory<byte> bytes) => new("topic", bytes[4..].ToArray());

    void Retain(Message message) => retained[message.Topic] = message.Body;

    public async Task ParsedMessageIsQueued()
    {
        using var packet = wire.Acquire(8);
        await inbox.Writer.WriteAsync(Parse(packet.Memory)); // warning ALG1008
    }

    public async Task CopiedMessageIsQueued()
    {
        using var packet = wire.Acquire(8);
        await inbox.Writer.WriteAsync(ParseAndCopy(packet.Memory));
    }

    public void ParsedMessageIsRetained()
    {
        using var packet = wire.Acquire(8);
        Retain(Parse(packet.Memory)); // warning ALG1008
    }

    public void ParsedMessageGoesToHandlers()
    {
        using var packet = wire.Acquire(8);
        Received?.Invoke(Parse(packet.Memory));
    }

    public string OnlyTheTopicLeaves()
    {
        using var packet = wire.Acquire(8);
        return Parse(packet.Memory).Topic;
    }

    public object SetOnTheResult()
    {
        var reply = new Reply();
        using (var packet = wire.Acquire(8)) reply.Body = packet.Memory; // warning ALG1008
        return reply;
    }

    public void WaiterGetsTheView(TaskCompletionSource<ReadOnlyMemory<byte>> waiter)
    {
        using var packet = wire.Acquire(8);
        waiter.SetResult(packet.Memory); // warning ALG1008
    }

    public void HandlerRunsOnThePool()
    {
        using var packet = wire.Acquire(8);
        Message message = Parse(packet.Memory);
        _ = Task.Run(() => Received?.Invoke(message)); // warning ALG1008
    }

    public async Task HandlerIsAwaited()
    {
        using var packet = wire.Acquire(8);
        Message message = Parse(packet.Memory);
        await Task.Run(() => Received?.Invoke(message)).ConfigureAwait(false);
    }

    public void HandlerHasItsOwnReference()
    {
        using var packet = wire.Acquire(8);
        var own = packet.AddRef();
        _ = Task.Run(() => { using (own) output.Write(own.Span); });
    }

    public void WriteIsBlockedOn()
    {
        using var packet = wire.Acquire(8);
        output.WriteAsync(packet.Memory).AsTask().GetAwaiter().GetResult();
    }

    public async Task BroadcastIsAwaited(Stream[] clients)
    {
        using var packet = wire.Acquire(8);
        await Task.WhenAll(clients.Select(client => client.WriteAsync(packet.Memory).AsTask()));
    }

    public Task BroadcastIsNotAwaited(Stream[] clients)
    {
        using var packet = wire.Acquire(8);
        var writes = new List<Task>();
        foreach (Stream client in clients) writes.Add(client.WriteAsync(packet.Memory).AsTask()); // warning ALG1008
        return Task.WhenAll(writes);
    }

    public async Task ReadLosesTheRace(Stream input, Task timeout)
    {
        using var packet = wire.Acquire(8);
        await Task.WhenAny(input.ReadAsync(packet.WritableMemory).AsTask(), timeout); // warning ALG1008
    }

    public ValueTask<FlushResult> PipeCopiesBeforeItReturns(PipeWriter pipe)
    {
        using var packet = wire.Acquire(8);
        pipe.Write(packet.Span);
        return pipe.FlushAsync();
    }

    public void CurrentIsRestored(Action visit)
    {
        using var packet = wire.Acquire(8);
        ReadOnlyMemory<byte> saved = current;
        current = packet.Memory;
        try { visit(); }
        finally { current = saved; }
    }

    public void EntryIsRemovedAgain(Action visit)
    {
        using var packet = wire.Acquire(8);
        retained.Add("now", packet.Memory);
        visit();
        retained.Remove("now");
    }

    public JsonElement ElementOfADocumentOverTheView()
    {
        using var packet = wire.Acquire(8);
        return JsonDocument.Parse(packet.Memory).RootElement; // warning ALG1008
    }

    public int[]? DeserializedFromTheView()
    {
        using var packet = wire.Acquire(8);
        return JsonSerializer.Deserialize<int[]>(packet.Span);
    }

    public Stream? StreamOverTheSegment()
    {
        using var packet = wire.Acquire(8);
        if (!MemoryMarshal.TryGetArray(packet.Memory, out ArraySegment<byte> segment)) return null;
        return new MemoryStream(segment.Array!, segment.Offset, segment.Count); // warning ALG1008
    }

    public Func<byte> ClosureIsReturned()
    {
        using var packet = wire.Acquire(8);
        ReadOnlyMemory<byte> bytes = packet.Memory;
        return () => bytes.Span[0]; // warning ALG1008
    }
}
