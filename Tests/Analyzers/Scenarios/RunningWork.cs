using System.Net.Http;

// Work that goes on after the call that started it: tasks, queries, iterators and callbacks.
sealed class RunningWork(Wire wire, Stream output)
{
    public interface ISink
    {
        Task PutAsync(Message message);

        Task TakeAsync(Parcel parcel);
    }

    public sealed record Message(ReadOnlyMemory<byte> Body);

    public sealed record Parcel(BufferRef Owner, ReadOnlyMemory<byte> Body);

    public Task SendsAnOwnerWithTheView(ISink sink)
    {
        using BufferRef packet = wire.Acquire(8);
        return sink.TakeAsync(new Parcel(packet.AddRef(), packet.Memory));
    }

    public Task GivesAMessageToAnInterface(ISink sink)
    {
        using var packet = wire.Acquire(8);
        return sink.PutAsync(new Message(packet.Memory)); // warning ALG1008
    }

    public async Task AwaitsTheInterface(ISink sink)
    {
        using var packet = wire.Acquire(8);
        await sink.PutAsync(new Message(packet.Memory));
    }

    public void GivesAMessageToAHelper()
    {
        using var packet = wire.Acquire(8);
        _ = WriteLaterAsync(new Message(packet.Memory)); // warning ALG1008
    }

    public void GivesAMessageToAHelperThatCopiesFirst()
    {
        using var packet = wire.Acquire(8);
        _ = WriteACopyAsync(new Message(packet.Memory));
    }

    public Task<HttpResponseMessage> PostsWithoutWaiting(HttpClient client)
    {
        using var packet = wire.Acquire(8);
        return client.SendAsync(new() { Content = new ReadOnlyMemoryContent(packet.Memory) }); // warning ALG1008
    }

    public HttpRequestMessage ReturnsARequest()
    {
        using var packet = wire.Acquire(8);
        return new HttpRequestMessage { Content = new ReadOnlyMemoryContent(packet.Memory) }; // warning ALG1008
    }

    public async Task SendsARequest(HttpClient client)
    {
        using var packet = wire.Acquire(8);
        using var request = new HttpRequestMessage { Content = new ReadOnlyMemoryContent(packet.Memory) };
        await client.SendAsync(request);
    }

    public void BeginsAWrite()
    {
        using var packet = wire.Acquire(8);
        ArraySegment<byte> bytes = packet.Segment;
        output.BeginWrite(bytes.Array!, bytes.Offset, bytes.Count, null, null); // warning ALG1008
    }

    public void EndsTheWrite()
    {
        using var packet = wire.Acquire(8);
        ArraySegment<byte> bytes = packet.Segment;
        IAsyncResult writing = output.BeginWrite(bytes.Array!, bytes.Offset, bytes.Count, null, null);
        output.EndWrite(writing);
    }

    public void PostsToAContext(SynchronizationContext context)
    {
        using var packet = wire.Acquire(8);
        ReadOnlyMemory<byte> bytes = packet.Memory;
        context.Post(_ => output.Write(bytes.Span), null); // warning ALG1008
    }

    public void QueuesAViewAsState()
    {
        using var packet = wire.Acquire(8);
        ThreadPool.QueueUserWorkItem(bytes => Console.WriteLine(bytes.Span[0]), packet.Memory, false); // warning ALG1008
    }

    public void WaitsForQueuedWork(ManualResetEventSlim done)
    {
        using var packet = wire.Acquire(8);
        ThreadPool.QueueUserWorkItem(bytes => done.Set(), packet.Memory, false);
        done.Wait();
    }

    public Task BroadcastsWithoutWaiting(Stream[] outputs)
    {
        using var packet = wire.Acquire(8);
        ReadOnlyMemory<byte> bytes = packet.Memory;
        return Task.WhenAll(outputs.Select(each => each.WriteAsync(bytes).AsTask())); // warning ALG1008
    }

    public async Task Broadcasts(Stream[] outputs)
    {
        using var packet = wire.Acquire(8);
        ReadOnlyMemory<byte> bytes = packet.Memory;
        await Task.WhenAll(outputs.Select(each => each.WriteAsync(bytes).AsTask()));
    }

    public IEnumerable<byte> ReturnsAQuery()
    {
        using var packet = wire.Acquire(8);
        ReadOnlyMemory<byte> bytes = packet.Memory;
        return Enumerable.Range(0, 8).Select(i => bytes.Span[i]); // warning ALG1008
    }

    public List<byte> RunsTheQuery()
    {
        using var packet = wire.Acquire(8);
        ReadOnlyMemory<byte> bytes = packet.Memory;
        return Enumerable.Range(0, 8).Select(i => bytes.Span[i]).Where(value => value > 0).ToList();
    }

    public IEnumerable<byte> ReturnsAnIterator()
    {
        using var packet = wire.Acquire(8);
        return Each(packet.Memory); // warning ALG1008
    }

    public List<byte> RunsTheIterator()
    {
        using var packet = wire.Acquire(8);
        List<byte> all = [.. Each(packet.Memory)];
        all.AddRange(Each(packet.Memory));
        return all;
    }

    public async Task<int> LosesARace(Stream input)
    {
        using var packet = wire.Acquire(8);
        Task<int> reading = input.ReadAsync(packet.WritableMemory).AsTask(); // warning ALG1008
        if (await Task.WhenAny(reading, Task.Delay(100)) != reading) return -1;
        return await reading;
    }

    public async Task<int> CancelsTheLoser(Stream input, CancellationTokenSource stop)
    {
        using var packet = wire.Acquire(8);
        Task<int> reading = input.ReadAsync(packet.WritableMemory, stop.Token).AsTask();
        if (await Task.WhenAny(reading, Task.Delay(100)) != reading) stop.Cancel();
        return await reading;
    }

    public async Task<int> CarriesOnAfterATimeout(Stream input)
    {
        using var packet = wire.Acquire(8);
        try
        {
            return await input.ReadAsync(packet.WritableMemory).AsTask().WaitAsync(TimeSpan.FromSeconds(1)); // warning ALG1008
        }
        catch (TimeoutException)
        {
            return -1;
        }
    }

    public async Task<int> OnlyGuardsAgainstAHang(Stream input)
    {
        using var packet = wire.Acquire(8);
        try
        {
            return await input.ReadAsync(packet.WritableMemory).AsTask().WaitAsync(TimeSpan.FromMinutes(1));
        }
        catch (IOException)
        {
            return 0;
        }
    }

    public static async Task<int> ReturnsAnArrayThatIsBeingFilled(Stream input, CancellationToken cancellation)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(64);
        try
        {
            return await input.ReadAsync(bytes, 0, 64).WaitAsync(cancellation); // warning ALG5003
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(bytes);
        }
    }

    public static async Task<int> LeavesThatArrayToTheCollector(Stream input, CancellationToken cancellation)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(64);
        int count = await input.ReadAsync(bytes, 0, 64).WaitAsync(cancellation);
        ArrayPool<byte>.Shared.Return(bytes);
        return count;
    }

    public static async Task<int> ComparesWithTheTimer(Stream input)
    {
        byte[] bytes = ArrayPool<byte>.Shared.Rent(64);
        Task timer = Task.Delay(100);
        Task<int> reading = input.ReadAsync(bytes, 0, 64);
        if (await Task.WhenAny(reading, timer) == timer) return -1;
        int first = bytes[0];
        ArrayPool<byte>.Shared.Return(bytes);
        return first;
    }

    static IEnumerable<byte> Each(ReadOnlyMemory<byte> bytes)
    {
        for (int i = 0; i < bytes.Length; i++) yield return bytes.Span[i];
    }

    async Task WriteLaterAsync(Message message)
    {
        await Task.Yield();
        await output.WriteAsync(message.Body);
    }

    async Task WriteACopyAsync(Message message)
    {
        byte[] copy = message.Body.ToArray();
        await output.WriteAsync(copy);
    }
}
