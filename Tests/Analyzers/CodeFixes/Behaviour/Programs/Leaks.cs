// mends: Guard with 'using'
class EarlyReturn
{
    static BufferRef? Read(bool isEmpty)
    {
        var packet = Filled(7);
        if (isEmpty) return null;
        return packet;
    }

    public static void Run()
    {
        Read(true)?.Dispose();
        using var packet = Read(false)!.Value;
        Expect(7, packet.Span[0]);
    }
}

// mends: Guard with 'using'
class ThrowsOnTheWay
{
    static void Send(Stream input, Queue<BufferRef> output)
    {
        var packet = Buffers.Acquire(1);
        input.ReadExactly(packet.WritableSpan);
        output.Enqueue(packet);
    }

    public static void Run()
    {
        var output = new Queue<BufferRef>();
        var input = new MemoryStream([7]);
        Send(input, output);
        try { Send(input, output); } catch (EndOfStreamException) { }
        using var packet = output.Dequeue();
        Expect(7, packet.Span[0]);
    }
}

// mends: Guard with 'using'
class SkipsAfterLendingToAnInterface
{
    interface IFilter { void Look(BufferRef packet); }

    class Filter : IFilter { public void Look(BufferRef packet) => Expect(7, packet.Span[0]); }

    static void Pass(IFilter filter, bool skip)
    {
        var packet = Filled(7);
        filter.Look(packet);
        if (skip) return;
        packet.Release();
    }

    public static void Run() => Pass(new Filter(), true);
}

// mends: Guard with 'using'
class WriterIsDropped
{
    public static void Run()
    {
        var writer = new BufferWriter(Buffers);
        writer.Write<byte>([7]);
    }
}

// mends: Release it if it is refused
class ChannelRefuses
{
    static void Post(ChannelWriter<BufferRef> writer)
    {
        var packet = Filled(7);
        writer.TryWrite(packet);
    }

    public static void Run()
    {
        var channel = Channel.CreateBounded<BufferRef>(1);
        Post(channel.Writer);
        Post(channel.Writer);
        Expect(1, channel.Reader.ReleaseAll());
    }
}

// mends: Release it before it is overwritten
class KeepsOnlyTheLast
{
    public static void Run()
    {
        BufferRef last = default;
        for (byte i = 0; i < 3; i++) last = Filled(i);
        Expect(2, last.Span[0]);
        last.Dispose();
    }
}

// mends: Release dropped items
class ChannelDropsRecords
{
    record Letter(int Number, BufferRef Body);

    public static void Run()
    {
        var channel = Channel.CreateBounded<Letter>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropOldest });
        channel.Writer.WriteAsync(new(1, Filled(1))).AsTask().Wait();
        channel.Writer.WriteAsync(new(2, Filled(2))).AsTask().Wait();
        while (channel.Reader.TryRead(out var letter)) letter.Body.Release();
    }
}

// The rest work, some of them by leaking. Ending the buffer where the warning stands would break them.

class OwnLookup
{
    static readonly Dictionary<int, BufferRef> s_pages = [];

    static BufferRef GetPage(int number) => s_pages[number];

    public static void Run()
    {
        s_pages[1] = Filled(7);
        for (int i = 0; i < 2; i++)
        {
            var page = GetPage(1);
            Expect(7, page.Span[0]);
        }

        s_pages[1].Release();
    }
}

// offers: Mark the result of 'GetPage' [Borrowed]
class LookupBehindAnInterface
{
    interface ICache { BufferRef GetPage(); }

    class Cache : ICache, IDisposable
    {
        readonly BufferRef _page = Filled(7);

        public BufferRef GetPage() => _page;

        public void Dispose() => _page.Dispose();
    }

    static int Read(ICache cache)
    {
        var page = cache.GetPage();
        return page.Span[0];
    }

    public static void Run()
    {
        using var cache = new Cache();
        Expect(14, Read(cache) + Read(cache));
    }
}

// offers: Mark 'body' of 'Publish' [Consumes]
class QueuedBehindAnInterface
{
    interface IBus { void Publish(BufferRef body); }

    class Bus : IBus
    {
        public Queue<BufferRef> Pending { get; } = new();

        public void Publish(BufferRef body) => Pending.Enqueue(body);
    }

    static void Send(IBus bus)
    {
        var body = Filled(7);
        bus.Publish(body);
    }

    public static void Run()
    {
        var bus = new Bus();
        Send(bus);
        using var body = bus.Pending.Dequeue();
        Expect(7, body.Span[0]);
    }
}

// offers: Mark 'body' of 'Offer' [ConsumesWhen(true)]
class TakenOnTrueBehindAVirtualMethod
{
    class Bus
    {
        public Queue<BufferRef> Pending { get; } = new();

        public virtual bool Offer(BufferRef body)
        {
            if (Pending.Count > 0) return false;
            Pending.Enqueue(body);
            return true;
        }
    }

    static void Send(Bus bus)
    {
        var body = Filled(7);
        if (bus.Offer(body)) return;
        body.Release();
    }

    public static void Run()
    {
        var bus = new Bus();
        Send(bus);
        Send(bus);
        using var body = bus.Pending.Dequeue();
        Expect(7, body.Span[0]);
    }
}

class QueuedByADelegateOnOnePath
{
    static void Send(Action<BufferRef> post, bool isOpen)
    {
        var body = Filled(7);
        if (isOpen) post(body);
    }

    public static void Run()
    {
        BufferRef held = default;
        Send(body => held = body, true);
        Expect(7, held.Span[0]);
        held.Dispose();
    }
}

class ViewIsKeptInAField
{
    static ReadOnlyMemory<byte> s_table;

    static void Load()
    {
        var table = Filled(7);
        s_table = table.Memory;
    }

    public static void Run()
    {
        Load();
        Expect(7, s_table.Span[0]);
    }
}

class ViewIsKeptBehindAnInterface
{
    interface ILog { void Append(ReadOnlyMemory<byte> entry); }

    class Log : ILog
    {
        public ReadOnlyMemory<byte> Last { get; private set; }

        public void Append(ReadOnlyMemory<byte> entry) => Last = entry;
    }

    static void Write(ILog log)
    {
        var entry = Filled(7);
        log.Append(entry.Memory);
    }

    public static void Run()
    {
        var log = new Log();
        Write(log);
        Expect(7, log.Last.Span[0]);
    }
}

class WriteOutlastsAnException
{
    static async Task SendAsync(Stream output, Action next)
    {
        var packet = Filled(7);
        ValueTask write = output.WriteAsync(packet.Memory);
        next();
        await write;
        packet.Release();
    }

    public static async Task Run()
    {
        var output = new SlowStream();
        try { await SendAsync(output, () => throw new TimeoutException()); } catch (TimeoutException) { }
        Expect(7, await output.FirstByteAsync());
    }
}

class NewOrCached
{
    static BufferRef s_cached;

    static int Read(bool isCached)
    {
        var page = isCached ? s_cached : Filled(7);
        return page.Span[0];
    }

    public static void Run()
    {
        s_cached = Filled(7);
        Expect(14, Read(true) + Read(true));
        s_cached.Release();
    }
}

class PeekedThenDequeued
{
    static void Forward(Queue<BufferRef> input, List<BufferRef> output)
    {
        output.Add(input.Peek());
        input.Dequeue();
    }

    public static void Run()
    {
        var input = new Queue<BufferRef>();
        var output = new List<BufferRef>();
        input.Enqueue(Filled(7));
        Forward(input, output);
        Expect(7, output[0].Span[0]);
        output[0].Release();
    }
}

class SomeAreKeptBeforeTheyAreOverwritten
{
    static void Collect(List<BufferRef> kept)
    {
        BufferRef packet = default;
        for (byte i = 0; i < 3; i++)
        {
            packet = Filled(i);
            if (i != 1) kept.Add(packet);
        }
    }

    public static void Run()
    {
        var kept = new List<BufferRef>();
        Collect(kept);
        Expect(2, kept[0].Span[0] + kept[1].Span[0]);
        kept.ForEach(packet => packet.Release());
    }
}

class StoredForAWhileThenDisposed
{
    static BufferRef s_current;

    static void Draw() => Expect(7, s_current.Span[0]);

    static void Show(Stream log)
    {
        var frame = Filled(7);
        log.Flush();
        s_current = frame;
        Draw();
        frame.Dispose();
    }

    public static void Run() => Show(Stream.Null);
}

class ScopeIsOnlyForUndoing
{
    static ArenaRef<int> s_root;

    static void Parse(Nodes arena, bool isValid)
    {
        var scope = arena.Scope();
        var root = arena.New(7);
        if (isValid)
        {
            s_root = root;
            return;
        }

        scope.Dispose();
    }

    public static void Run()
    {
        using var arena = new Nodes();
        Parse(arena, true);
        Expect(7, arena.Get(s_root));
    }
}

class QueuedBehindAHelperAndAnInterface
{
    interface IBus { void Publish(BufferRef body); }

    class Bus : IBus
    {
        public Queue<BufferRef> Pending { get; } = new();

        public void Publish(BufferRef body) => Pending.Enqueue(body);
    }

    static void Publish(IBus bus, BufferRef body) => bus.Publish(body);

    static void Send(IBus bus)
    {
        var body = Filled(7);
        Publish(bus, body);
    }

    public static void Run()
    {
        var bus = new Bus();
        Send(bus);
        using var body = bus.Pending.Dequeue();
        Expect(7, body.Span[0]);
    }
}

class LookupBehindAHelperAndAnInterface
{
    interface ICache { BufferRef GetPage(); }

    class Cache : ICache, IDisposable
    {
        readonly BufferRef _page = Filled(7);

        public BufferRef GetPage() => _page;

        public void Dispose() => _page.Dispose();
    }

    static BufferRef Find(ICache cache) => cache.GetPage();

    static int Read(ICache cache)
    {
        var page = Find(cache);
        return page.Span[0];
    }

    public static void Run()
    {
        using var cache = new Cache();
        Expect(14, Read(cache) + Read(cache));
    }
}

class LookupBehindADelegate
{
    static int Read(Func<BufferRef> find)
    {
        var page = find();
        return page.Span[0];
    }

    public static void Run()
    {
        using var page = Filled(7);
        Expect(14, Read(() => page) + Read(() => page));
    }
}

class ViewIsKeptByADelegate
{
    static void Write(Action<ReadOnlyMemory<byte>> log)
    {
        var entry = Filled(7);
        log(entry.Memory);
    }

    public static void Run()
    {
        ReadOnlyMemory<byte> last = default;
        Write(entry => last = entry);
        Expect(7, last.Span[0]);
    }
}

class AddressIsKept
{
    static nint s_address;

    static void Load()
    {
        var table = Filled(7);
        using var map = table.MapRead();
        s_address = map.Address;
    }

    public static void Run()
    {
        Load();
        Expect(7, System.Runtime.InteropServices.Marshal.ReadByte(s_address));
    }
}

class ExtraReferenceKeepsAViewAlive
{
    static ReadOnlyMemory<byte> Load()
    {
        using var table = Filled(7);
        table.AddRef();
        return table.Memory;
    }

    public static void Run() => Expect(7, Load().Span[0]);
}

class WrapperIsRegisteredByItsConstructor
{
    class Entry : IDisposable
    {
        public static readonly List<Entry> All = [];

        public Entry() => All.Add(this);

        public BufferRef Bytes { get; } = Filled(7);

        public void Dispose() => Bytes.Dispose();
    }

    static int Create()
    {
        var entry = new Entry();
        return entry.Bytes.Length;
    }

    public static void Run()
    {
        Create();
        Expect(7, Entry.All[0].Bytes.Span[0]);
        Entry.All[0].Dispose();
    }
}

class DisposingTheWrapperClosesMore
{
    class Framer(Stream output) : IDisposable
    {
        readonly BufferRef _scratch = Filled(7);

        public void Write() => output.Write(_scratch.Span);

        public void Dispose()
        {
            _scratch.Dispose();
            output.Dispose();
        }
    }

    static void Send(Stream output)
    {
        var framer = new Framer(output);
        framer.Write();
    }

    public static void Run()
    {
        var output = new MemoryStream();
        Send(output);
        Expect(4, output.Length);
    }
}

class DequeuedFromAQueueThatBorrows
{
    readonly List<BufferRef> _all = [];
    readonly Queue<BufferRef> _unread = new();

    void Add()
    {
        var page = Filled(7);
        _all.Add(page);
        _unread.Enqueue(page);
    }

    int ReadNext()
    {
        var page = _unread.Dequeue();
        return page.Span[0];
    }

    public static void Run()
    {
        var book = new DequeuedFromAQueueThatBorrows();
        book.Add();
        Expect(7, book.ReadNext());
        foreach (var page in book._all) page.Release();
    }
}

class RemovedFromAnIndexThatBorrows
{
    public Dictionary<int, BufferRef> ByNumber { get; } = [];

    int Unlist(int number) => ByNumber.Remove(number, out var page) ? page.Span[0] : 0;

    int Pop(int number)
    {
        if (!ByNumber.Remove(number, out var page)) return 0;
        return page.Span[0];
    }

    public static void Run()
    {
        using var page = Filled(7);
        var index = new RemovedFromAnIndexThatBorrows { ByNumber = { [1] = page, [2] = page } };
        Expect(14, index.Unlist(1) + index.Pop(2));
        Expect(7, page.Span[0]);
    }
}

// mends: Guard with 'using'
class DequeuedFromAQueueThatOwns
{
    readonly Queue<BufferRef> _unread = new();

    void Add() => _unread.Enqueue(Filled(7));

    int ReadNext()
    {
        var page = _unread.Dequeue();
        return page.Span[0];
    }

    public static void Run()
    {
        var book = new DequeuedFromAQueueThatOwns();
        book.Add();
        Expect(7, book.ReadNext());
    }
}
