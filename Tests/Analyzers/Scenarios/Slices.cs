// Slices, copies and queries of a collection of references, and queries over views that an iterator lends.
sealed class Slices(Wire wire)
{
    public void ReleasesThroughASpan()
    {
        var packets = new BufferRef[2];
        packets[0] = wire.Acquire(1);
        foreach (BufferRef packet in new ReadOnlySpan<BufferRef>(packets, 0, 1)) packet.Release();
    }

    public void ReleasesByReference()
    {
        var packets = new List<BufferRef> { wire.Acquire(1) };
        foreach (ref BufferRef packet in CollectionsMarshal.AsSpan(packets)) packet.Release();
    }

    public void ReleasesByScopedReference()
    {
        var packets = new List<BufferRef> { wire.Acquire(1) };
        foreach (scoped ref readonly var packet in CollectionsMarshal.AsSpan(packets)) packet.Release();
    }

    public int OnlyLooksThroughASpan()
    {
        var packets = new BufferRef[2];
        packets[0] = wire.Acquire(1); // warning ALG1001
        return packets.AsSpan(0, 1)[0].Length;
    }

    public void ReleasesThroughASegment()
    {
        var packets = new BufferRef[2];
        packets[0] = wire.Acquire(1);
        ReleaseAll(new ArraySegment<BufferRef>(packets, 0, 1));
    }

    public void ReleasesThroughAConversion()
    {
        BufferRef[] packets = [wire.Acquire(1)];
        ReleaseAll(packets);
    }

    public Memory<BufferRef> HandsOverAMemory()
    {
        var packets = new BufferRef[2];
        packets[0] = wire.Acquire(1);
        return packets.AsMemory(0, 1);
    }

    public BufferRef[] HandsOverACopy()
    {
        var packets = new List<BufferRef> { wire.Acquire(1) };
        return packets.ToArray();
    }

    public List<BufferRef> HandsOverTheResultOfAQuery()
    {
        var packets = new List<BufferRef> { wire.Acquire(1) };
        return packets.OrderBy(packet => packet.Length).ToList();
    }

    public void ReleasesThroughAQuery()
    {
        var packets = new List<BufferRef> { wire.Acquire(1) };
        foreach (BufferRef packet in packets.Skip(0).Reverse()) packet.Release();
    }

    public int OnlyLooksAtACopy()
    {
        var packets = new List<BufferRef> { wire.Acquire(1) }; // warning ALG1001
        return packets.ToArray()[0].Length;
    }

    public void ReleasesFromABox()
    {
        var box = new System.Runtime.CompilerServices.StrongBox<BufferRef>(wire.Acquire(1));
        box.Value.Release();
    }

    public void CopiesToTheCaller(BufferRef[] target)
    {
        BufferRef[] packets = [wire.Acquire(1)];
        Array.Copy(packets, target, 1);
    }

    public ReadOnlyMemory<byte> KeepsTheFirstChunk() => Chunks().First(); // warning ALG1003

    static void ReleaseAll(ArraySegment<BufferRef> packets)
    {
        foreach (BufferRef packet in packets) packet.Release();
    }

    IEnumerable<ReadOnlyMemory<byte>> Chunks()
    {
        using var packet = wire.Acquire(4);
        yield return packet.Memory;
    }
}
