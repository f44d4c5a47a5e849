sealed class CacheThatOnlyForgets(Pages pool)
{
    readonly Dictionary<int, Page> pages = new(); // warning ALG1006

    public byte Read(int number)
    {
        if (!pages.TryGetValue(number, out var page))
        {
            page = pool.Acquire();
            pages[number] = page;
        }

        return page.Span[0];
    }

    public long Bytes => pages.Values.Sum(page => page.Length);

    public void Evict(int number) => pages.Remove(number);
}

sealed class LastFrame
{
    Page? last; // warning ALG1006

    public void Remember(Page page) => last = page.AddRef();

    public int Length => last?.Length ?? 0;
}

sealed class Window
{
    readonly Page[] pages = new Page[8]; // warning ALG1006

    public void Put(int index, [Consumes] Page page) => pages[index] = page;

    public int Total()
    {
        var total = 0;
        foreach (var page in pages) total += page.Length;
        return total;
    }
}

sealed class Mailbox
{
    readonly Channel<Packet> channel = Channel.CreateUnbounded<Packet>(); // warning ALG1006

    public ValueTask PostAsync([Consumes] Packet packet) => channel.Writer.SendAsync(packet);

    public void Close() => channel.Writer.Complete();
}

sealed class MailboxWithReader
{
    readonly Channel<Packet> channel = Channel.CreateUnbounded<Packet>();

    public ChannelReader<Packet> Reader => channel.Reader;

    public ValueTask PostAsync([Consumes] Packet packet) => channel.Writer.SendAsync(packet);
}

sealed class Producer
{
    readonly Queue<Page> output;

    public Producer(Queue<Page> output) => this.output = output;

    public void Run(Pages pool) => output.Enqueue(pool.Acquire());
}

readonly struct Cursor
{
    readonly Page page;

    public Cursor(Page page) => this.page = page;

    public byte this[int index] => page.Span[index];
}

sealed class Batch : IDisposable
{
    readonly List<Page> pages = [];
    Page spare;
    Page? swapped;

    public void Add(Pages pool)
    {
        pages.Add(pool.Acquire());
        this.spare = pool.Acquire();
        swapped = pool.Acquire();
    }

    public void Dispose()
    {
        pages.ForEach(static page => page.Release());
        var old = spare;
        spare = default;
        old.Dispose();
        if (swapped is { } present) present.Release();
    }
}

sealed class Lanes
{
    readonly Dictionary<int, Queue<Packet>> lanes = [];

    public void Add(int lane, [Consumes] Packet packet) => lanes[lane].Enqueue(packet);

    public void Flush(ISink sink)
    {
        foreach (var lane in lanes.Values)
        {
            while (lane.Count > 0) sink.Take(lane.Dequeue());
        }
    }
}

sealed class Preview
{
    static readonly BoundedChannelOptions Latest = new(1) { FullMode = BoundedChannelFullMode.DropOldest };

    public Channel<Page> Shared { get; } = Channel.CreateBounded<Page>(Latest); // warning ALG1007

    public Channel<Page> Careful { get; } = Channel.CreateBounded<Page>(Latest, Drop);

    public static Channel<Page> Configured(bool lossy)
    {
        var options = new BoundedChannelOptions(4);
        options.FullMode = lossy ? BoundedChannelFullMode.DropNewest : BoundedChannelFullMode.Wait;
        return Channel.CreateBounded<Page>(options, null); // warning ALG1007
    }

    public static Channel<Page> Reconfigured()
    {
        var options = new BoundedChannelOptions(4) { FullMode = BoundedChannelFullMode.DropWrite };
        options.FullMode = BoundedChannelFullMode.Wait;
        return Channel.CreateBounded<Page>(options);
    }

    public static Channel<Page> FromOutside(BoundedChannelOptions options) => Channel.CreateBounded<Page>(options);

    static void Drop([Consumes] Page page) => page.Release();
}
