sealed class Loops(Wire wire, ISink sink)
{
    Packet carry;
    bool hasCarry;

    public void Carries(int count)
    {
        for (var i = 0; i < count; i++)
        {
            var packet = wire.Acquire(8);
            if (hasCarry)
            {
                var joined = carry.Concat(packet);
                carry.Release();
                packet.Release();
                packet = joined;
                hasCarry = false;
            }

            if (packet.Length < 4) (carry, hasCarry) = (packet, true);
            else sink.Take(packet);
        }
    }

    public void ReleasesTheCarryOnce(int[] sizes)
    {
        foreach (var size in sizes)
        {
            if (hasCarry) carry.Release();
            hasCarry = false;
        }

        if (hasCarry) carry.Release();
    }

    public void FlagAndBufferAcrossTurns(int[] sizes)
    {
        Packet pending = default;
        var isPending = false;
        foreach (var size in sizes)
        {
            if (isPending && size == 0)
            {
                sink.Take(pending);
                isPending = false;
            }
            else if (!isPending)
            {
                pending = wire.Acquire(size);
                isPending = true;
            }
        }

        if (isPending) sink.Take(pending);
    }

    public void CountGuardsTheFlush(int[] sizes)
    {
        Packet batch = default;
        var used = 0;
        foreach (var size in sizes)
        {
            if (used == 0) batch = wire.Acquire(64);
            batch.WritableSpan[used++] = (byte)size;
            if (used < 64) continue;
            sink.Take(batch);
            used = 0;
        }

        if (used > 0) sink.Take(batch);
    }

    public void OffsetGuardsTheFlush(byte[][] records)
    {
        Packet batch = default;
        var offset = 0;
        foreach (var record in records)
        {
            if (offset == 0) batch = wire.Acquire(64);
            record.CopyTo(batch.WritableSpan[offset..]);
            offset += record.Length + 1;
            if (offset < 48) continue;
            sink.Take(batch);
            offset = 0;
        }

        if (offset != 0) sink.Take(batch);
    }

    public void FansOutToFour(ISink[] sinks)
    {
        var packet = wire.Acquire(8);
        for (var i = 0; i < 4; i++) sinks[i].Take(i == 3 ? packet : packet.AddRef());
    }

    public void FansOutToAny(List<ISink> sinks, [Consumes] Packet packet)
    {
        if (sinks.Count == 0)
        {
            packet.Release();
            return;
        }

        for (var i = 0; i < sinks.Count; i++) sinks[i].Take(i < sinks.Count - 1 ? packet.AddRef() : packet);
    }

    public void RunsAtLeastOnce()
    {
        var packet = wire.Acquire(8);
        var attempts = 0;
        do
        {
            if (sink.Offer(packet)) return;
        }
        while (++attempts < 3);
        packet.Release();
    }
    public void CountsDown(ISink[] sinks)
    {
        if (sinks.Length == 0) return;
        var packet = wire.Acquire(8);
        for (var i = sinks.Length - 1; i > 0; i--) sinks[i].Take(packet.AddRef());
        sinks[0].Take(packet);
    }

    public void LastOfTheRemaining(int remaining)
    {
        if (remaining < 1) return;
        var packet = wire.Acquire(8);
        while (remaining > 0) sink.Take(--remaining == 0 ? packet : packet.AddRef());
    }

    public void LastByName(ISink[] sinks, [Consumes] Packet packet)
    {
        var last = sinks.Length - 1;
        for (var i = 0; i < sinks.Length; i++) sinks[i].Take(i == last ? packet : packet.AddRef());
        if (sinks.Length == 0) packet.Release();
    }

    public void NobodyListens(int count, [Consumes] Packet packet)
    {
        if (count <= 0) packet.Release();
        for (var i = 0; i < count; i++) sink.Take(i + 1 < count ? packet.AddRef() : packet);
    }

    public void EveryTurnTakesTheOriginal(int count)
    {
        var packet = wire.Acquire(8); // warning ALG1001
        for (var i = 0; i < count; i++) sink.Take(packet); // warning ALG1002
    }

    public void AcquiredOnTheFirstTurn(int count)
    {
        Packet packet = default;
        for (var i = 0; i < count; i++)
        {
            if (i == 0) packet = wire.Acquire(count);
            packet.WritableSpan[i] = 1;
        }

        if (count > 0) sink.Take(packet);
    }

    public void LastBatchIsForgotten(byte[][] records)
    {
        Packet batch = default;
        var offset = 0;
        foreach (var record in records)
        {
            if (offset == 0) batch = wire.Acquire(64); // warning ALG1001
            offset += record.Length;
            if (offset < 48) continue;
            sink.Take(batch);
            offset = 0;
        }
    }

    public void LeaksOnTheLastAttempt(Stream input, int attempts)
    {
        var packet = wire.Acquire(8); // warning ALG1001
        for (var attempt = 1; attempt <= attempts; attempt++)
        {
            if (input.Read(packet.WritableSpan) > 0) break;
            if (attempt == attempts) throw new EndOfStreamException();
        }

        sink.Take(packet);
    }

    public void CalleeSetsTheFlag()
    {
        hasCarry = false;
        var packet = wire.Acquire(8); // warning ALG1001
        Carries(1);
        if (hasCarry) return;
        packet.Release();
    }
}
