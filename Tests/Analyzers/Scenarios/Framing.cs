static class Framing
{
    public static async Task ReadLoop(Stream input, Wire wire, ChannelWriter<Packet> output, CancellationToken token)
    {
        var prefix = new byte[4];
        try
        {
            while (await input.ReadAtLeastAsync(prefix, 4, false, token) == 4)
            {
                using var packet = wire.Acquire(BinaryPrimitives.ReadInt32BigEndian(prefix));
                await input.ReadExactlyAsync(packet.WritableMemory, token);
                await output.SendAsync(packet.Move(), token);
            }
        }
        catch (OperationCanceledException)
        {
        }
        finally
        {
            output.TryComplete();
        }
    }

    public static async Task ReadLoopLeakingOnCancel(Stream input, Wire wire, ChannelWriter<Packet> output, CancellationToken token)
    {
        try
        {
            while (true)
            {
                var packet = wire.Acquire(64); // warning ALG1001
                await input.ReadExactlyAsync(packet.WritableMemory, token);
                await output.SendAsync(packet, token);
            }
        }
        catch (OperationCanceledException)
        {
        }
    }

    public static async Task DrainUntilCancelled(ChannelReader<Packet> input, ISink sink, CancellationToken token)
    {
        try
        {
            await foreach (var packet in input.ReadAllAsync(token))
            {
                sink.Show(packet);
                packet.Release();
            }
        }
        catch (OperationCanceledException)
        {
        }
    }

    public static async Task<Packet?> ReadOne(Stream input, Wire wire)
    {
        var packet = wire.Acquire(64);
        var done = false;
        try
        {
            var count = await input.ReadAsync(packet.WritableMemory);
            if (count == 0) return null;
            packet.SetLength(count);
            done = true;
            return packet;
        }
        finally
        {
            if (!done) packet.Release();
        }
    }

    public static async Task<Packet> ReadOneByClearing(Stream input, Wire wire)
    {
        var packet = wire.Acquire(64);
        try
        {
            await input.ReadExactlyAsync(packet.WritableMemory);
            var result = packet;
            packet = default;
            return result;
        }
        finally
        {
            packet.Dispose();
        }
    }

    public static Packet ReadWithRetries(Stream input, Wire wire)
    {
        for (var attempt = 0; ; attempt++)
        {
            var packet = wire.Acquire(64);
            try
            {
                input.ReadExactly(packet.WritableSpan);
                return packet;
            }
            catch (IOException) when (attempt < 3)
            {
                packet.Release();
            }
            catch
            {
                packet.Release();
                throw;
            }
        }
    }

    public static Packet ReadWithLeakingRetries(Stream input, Wire wire)
    {
        for (var attempt = 0; ; attempt++)
        {
            var packet = wire.Acquire(64); // warning ALG1001
            try
            {
                input.ReadExactly(packet.WritableSpan);
                return packet;
            }
            catch (IOException) when (attempt < 3)
            {
            }
        }
    }

    public static Packet ReadAll(Stream input, Wire wire)
    {
        var buffer = wire.Acquire(256);
        int used = 0, count;
        while ((count = input.Read(buffer.WritableSpan[used..])) > 0)
        {
            used += count;
            if (used < buffer.Length) continue;
            var larger = wire.Acquire(used * 2);
            buffer.Span.CopyTo(larger.WritableSpan);
            (buffer, larger) = (larger, buffer);
            larger.Release();
        }

        buffer.SetLength(used);
        return buffer;
    }

    public static Packet GrowAfterReleasing(Wire wire, [Consumes] Packet buffer)
    {
        var bytes = buffer.Span[4..];
        buffer.Release();
        buffer = wire.Acquire(bytes.Length * 2);
        bytes.CopyTo(buffer.WritableSpan); // warning ALG1003
        return buffer;
    }

    public static IEnumerable<Packet> Split(Packet chunk)
    {
        for (var offset = 0; offset < chunk.Length; offset += 188) yield return chunk.Share(offset, 188);
    }

    public static void ForwardParts(Packet chunk, ISink sink)
    {
        foreach (var part in Split(chunk))
        {
            if (!sink.Offer(part)) part.Release();
        }
    }

    public static int CountParts(Packet chunk)
    {
        var count = 0;
        foreach (var part in Split(chunk)) count += part.Length; // warning ALG1001
        return count;
    }

    public static (Packet Head, Packet Tail) Cut(Packet whole) => (whole.Share(0, 4), whole.Share(4, whole.Length - 4));

    public static Packet Tail(Packet whole)
    {
        var (head, tail) = Cut(whole); // warning ALG1001
        return head.Length > 0 ? tail : tail.Move();
    }

    public static Packet Reassemble(IEnumerable<Packet> fragments)
    {
        Packet whole = default;
        foreach (var fragment in fragments)
        {
            if (!whole.IsAlive)
            {
                whole = fragment.AddRef();
                continue;
            }

            using var before = whole;
            whole = before.Concat(fragment);
        }

        return whole;
    }

    public static Packet ReassembleLeaking(Packet first, Packet[] rest)
    {
        var whole = first.AddRef(); // warning ALG1001
        foreach (var fragment in rest) whole = whole.Concat(fragment);
        return whole;
    }

    public static void Differences(Wire wire, int count, ISink sink)
    {
        Packet previous = default;
        for (var i = 0; i < count; i++)
        {
            var current = wire.Acquire(8);
            if (i > 0)
            {
                sink.Show(previous);
                previous.Release();
            }

            previous = current;
        }

        previous.Dispose();
    }

    public static async Task Pump(ChannelReader<Packet> input, ISink sink)
    {
        while (await input.WaitToReadAsync())
        {
            while (input.TryRead(out var packet))
            {
                var accepted = await sink.OfferAsync(packet).ConfigureAwait(false);
                if (!accepted) packet.Release();
            }
        }
    }

    public static async Task Prefetch(Pages pages, Stream output)
    {
        var next = pages.AcquireAsync().AsTask();
        await output.FlushAsync();
        var page = await next; // warning ALG1001
        await output.WriteAsync(page.Memory);
    }

    public static async Task SendFailingTwice(ChannelWriter<Packet> output, [Consumes] Packet packet)
    {
        try { await output.SendAsync(packet); }
        catch (ChannelClosedException) { packet.Release(); } // warning ALG1002
    }

    public static async Task WriteOrWait(ChannelWriter<Packet> output, [Consumes] Packet packet)
    {
        while (!output.TryWrite(packet))
        {
            if (await output.WaitToWriteAsync()) continue;
            packet.Release();
            return;
        }
    }

    public static void Post(ChannelWriter<Letter> output, Wire wire)
    {
        var packet = wire.Acquire(8);
        var sent = false;
        try { sent = output.TryWrite(new Letter(packet, 1)); }
        finally { if (!sent) packet.Release(); }
    }

    public static void PostLater(ChannelWriter<Letter> output, Wire wire)
    {
        var packet = wire.Acquire(8);
        var letter = new Letter(packet, 1);
        if (!output.TryWrite(letter)) letter.Body.Release();
    }

    public static async Task Deliver(ChannelReader<Letter> input, ISink sink)
    {
        await foreach (var letter in input.ReadAllAsync())
        {
            sink.Show(letter.Body);
            letter.Body.Release();
        }
    }

    public static void DeliverTwice(Letter letter, ISink sink)
    {
        sink.Take(letter.Body);
        sink.Show(letter.Body); // warning ALG1003
    }
}
