// mends: Hand over the result of Move()
// mends: Hand over the result of AddRef()
class QueuedUnderUsing
{
    static void Post(Queue<BufferRef> output)
    {
        using var packet = Filled(7);
        output.Enqueue(packet);
    }

    public static void Run()
    {
        var output = new Queue<BufferRef>();
        Post(output);
        using var packet = output.Dequeue();
        Expect(7, packet.Span[0]);
    }
}

// mends: Remove the release
// mends: Use Dispose(), which allows a reference that has ended
class ReleasedTwice
{
    public static void Run()
    {
        var packet = Buffers.Acquire(1);
        packet.Release();
        packet.Release();
    }
}

// mends: Use Dispose(), which allows a reference that has ended
class ReleasedInCatchAndFinally
{
    static void Save(Stream output)
    {
        var packet = Filled(7);
        try { output.Write(packet.Span); }
        catch (NotSupportedException) { packet.Release(); }
        finally { packet.Release(); }
    }

    public static void Run()
    {
        Save(Stream.Null);
        Save(new MemoryStream([], writable: false));
    }
}

// mends: Take a reference of its own with AddRef()
class ImplementationKeepsWhatItsCallerEnds
{
    interface ITap { void Observe(BufferRef packet); }

    class Tap : ITap
    {
        public Queue<BufferRef> Seen { get; } = new();

        public void Observe(BufferRef packet) => Seen.Enqueue(packet);
    }

    static void Pass(ITap tap)
    {
        using var packet = Filled(7);
        tap.Observe(packet);
    }

    public static void Run()
    {
        var tap = new Tap();
        Pass(tap);
        using var packet = tap.Seen.Dequeue();
        Expect(7, packet.Span[0]);
    }
}

// mends: Write to the result of MakeWritable()
class WrittenWhileShared
{
    public static void Run()
    {
        using var packet = Filled(7);
        using var other = packet.AddRef();
        packet.WritableSpan[0] = 8;
        Expect(15, packet.Span[0] + other.Span[0]);
    }
}

// mends: Open the outer map with MapReadWrite()
class WrittenUnderAReadMap
{
    public static void Run()
    {
        using var packet = Buffers.Acquire(1);
        using var map = packet.MapRead();
        packet.WritableSpan[0] = 7;
        Expect(7, map.Span[0]);
    }
}

// The rest work as they are.

// offers: Mark the result [Borrowed]
// offers: Mark the parameter [Consumes]
public class PublicMethodsWithNoAttributes
{
    readonly Queue<BufferRef> _pages = new();

    public void Add(BufferRef page) => _pages.Enqueue(page);

    public BufferRef Oldest() => _pages.Peek();

    public static void Run()
    {
        var pages = new PublicMethodsWithNoAttributes();
        pages.Add(Filled(7));
        Expect(7, pages.Oldest().Span[0]);
        pages._pages.Dequeue().Release();
    }
}

// offers: Mark 'packet' of 'Write' [Consumes]
class ImplementationEndsWhatItsCallerGivesUp
{
    interface ISink { void Write(BufferRef packet); }

    class NullSink : ISink { public void Write(BufferRef packet) { packet.Release(); } }

    static void Pass(ISink sink) => sink.Write(Filled(7));

    public static void Run() => Pass(new NullSink());
}

class HandlerIsCalledThroughADelegate
{
    static void Drop(BufferRef packet) { packet.Release(); }

    public static void Run() => new List<BufferRef> { Filled(7) }.ForEach(Drop);
}

class LentThroughAContext
{
    class Context { public BufferRef Frame; }

    static void Draw(Context context) => Expect(7, context.Frame.Span[0]);

    static void Show(Context context)
    {
        using var frame = Filled(7);
        context.Frame = frame;
        Draw(context);
    }

    public static void Run() => Show(new());
}

class TwoEndingsThatExcludeEachOther
{
    static void Take([Consumes] BufferRef packet) => packet.Release();

    static void Route(Func<bool> isOpen)
    {
        var packet = Buffers.Acquire(1);
        if (isOpen()) Take(packet);
        if (!isOpen()) packet.Release();
    }

    public static void Run()
    {
        Route(() => true);
        Route(() => false);
    }
}

class StoredBeforeItIsWritten
{
    static BufferRef s_last;

    static void Stamp(Queue<BufferRef> input)
    {
        var packet = input.Dequeue();
        s_last = packet;
        packet.WritableSpan[0] = 8;
    }

    public static void Run()
    {
        var input = new Queue<BufferRef>();
        input.Enqueue(Filled(7));
        Stamp(input);
        Expect(8, s_last.Span[0]);
        s_last.Release();
    }
}

class SharedBufferIsRarelyWritten
{
    static BufferRef s_page;

    static int Read(bool repair)
    {
        var page = s_page;
        using var map = page.MapRead();
        if (repair) page.WritableSpan.Clear();
        return map.Span[0];
    }

    public static void Run()
    {
        s_page = Filled(7);
        using var other = s_page.AddRef();
        Expect(7, Read(false));
        s_page.Release();
    }
}
