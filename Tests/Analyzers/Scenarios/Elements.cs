[BufferManager(Element = typeof(float))]
sealed partial class Audio;

// Typed references, growth, segments and messages of several buffers.
sealed class Elements(Audio audio, Wire wire)
{
    public float TypedSampleForgotten() => audio.Acquire(8).Span[0]; // warning ALG1001

    public void SameReferenceInAnotherType()
    {
        BufferRef bytes = wire.Acquire(8);
        BufferRef<int> words = bytes.As<int>();
        words.Release();
        bytes.Release(); // warning ALG1002
    }

    public void ReleasedThroughItsBytes()
    {
        BufferRef<float> samples = wire.Acquire<float>(8);
        BufferRef bytes = samples;
        bytes.Release();
    }

    public static T Stage<TBuffer, T>([Consumes] TBuffer input) where TBuffer : struct, IBuffer<TBuffer, T> where T : unmanaged
    {
        var span = input.Span;
        input.Release();
        return span[0]; // warning ALG1003
    }

    public static void GenericShareForgotten<TBuffer>(TBuffer input) where TBuffer : struct, IBuffer<TBuffer, float>
    {
        var part = input.Share(0, 1); // warning ALG1001
        Console.WriteLine(part.Length);
    }

    public static TBuffer GenericGain<TBuffer>([Consumes] TBuffer input) where TBuffer : struct, IBuffer<TBuffer, float>
    {
        using var output = input.MakeWritable();
        output.WritableSpan[0] *= 2;
        return output.Move();
    }

    public void Grows(Stream input)
    {
        var buffer = wire.Acquire(8);
        try
        {
            while (input.Read(buffer.WritableSpan) == buffer.Length) buffer = buffer.Grow(buffer.Length * 2);
        }
        finally { buffer.Release(); }
    }

    public void GrowsIntoNothing()
    {
        using var buffer = wire.Acquire(8);
        buffer.Grow(16); // warning ALG2002
    }

    public byte ReadsWhatItGrewOutOf()
    {
        var small = wire.Acquire(8);
        var before = small.Span;
        using var large = small.Grow(1 << 20);
        return before[0]; // warning ALG1003
    }

    public int EmptyNeedsNoRelease() => BufferRef.Empty.Length;

    public void ReleasedUnlessNeverAcquired(bool wanted)
    {
        var packet = wanted ? wire.Acquire(8) : default;
        if (!packet.IsDefault) packet.Release();
    }

    public void SegmentUsedTooLate(Stream output)
    {
        ArraySegment<byte> segment;
        using (var packet = wire.Acquire(8)) segment = packet.Segment;
        output.Write(segment.Array!, segment.Offset, segment.Count); // warning ALG1003
    }

    public void SharedSegmentWritten()
    {
        using var packet = wire.Acquire(8);
        using var other = packet.AddRef();
        packet.WritableSegment.AsSpan().Clear(); // warning ALG2001
    }

    public BufferSequence MessageOutlivesItsWriter()
    {
        using var writer = new BufferWriter(wire);
        writer.AsStream().WriteByte(1);
        return writer.Detach();
    }

    public long MessageForgotten(BufferWriter writer) => writer.Detach(4).Length; // warning ALG1001

    public ReadOnlySequence<byte> BytesOutliveTheirMessage(BufferSequence whole)
    {
        using var message = new BufferSequence();
        message.Append(wire.Acquire(8));
        return message.Bytes; // warning ALG1003
    }

    public void AppendedAndReleased(BufferSequence message)
    {
        var packet = wire.Acquire(8);
        message.Append(packet);
        packet.Release(); // warning ALG1002
    }

    public async Task MessageSent(ChannelWriter<BufferSequence> output, BufferWriter writer) => await output.SendAsync(writer.Detach());

    public async Task MessageReceivedAndForgotten(ChannelReader<BufferSequence> input)
    {
        await foreach (var message in input.ReadAllAsync()) Console.WriteLine(message.Length); // warning ALG1001
    }
}
