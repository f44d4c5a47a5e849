using System.Threading.Tasks.Dataflow;

// Tests of what a method has computed, which the domain follows in any spelling or else does not guess at.
sealed class Spellings(Wire wire, ISink sink)
{
    public void LastOfAWhileLoop(ISink[] sinks)
    {
        if (sinks.Length < 1) return;
        var packet = wire.Acquire(8);
        var done = 0;
        while (done != sinks.Length)
        {
            sinks[done].Take(1 + done == sinks.Length ? packet : packet.AddRef());
            done += 1;
        }
    }

    public void LastOfAForEach(List<ISink> sinks)
    {
        if (sinks.Count == 0) return;
        var packet = wire.Acquire(8);
        var seen = 0;
        foreach (var each in sinks) each.Take(++seen < sinks.Count ? packet.AddRef() : packet);
    }

    public void OnlyTheFirstOfSome(List<ISink> sinks)
    {
        if (sinks.Count == 0) return;
        var packet = wire.Acquire(8);
        foreach (var each in sinks)
        {
            each.Take(packet);
            break;
        }
    }

    public void ReleasedOnSomeIteration(int count, int chosen)
    {
        var packet = wire.Acquire(8); // warning ALG1001
        for (var i = 0; i < count; i++)
        {
            sink.Show(packet); // warning ALG1003
            if (chosen == i) packet.Release();
        }
    }

    public void NotedInAList(bool send)
    {
        var packet = wire.Acquire(8);
        var log = new List<string>();
        if (send)
        {
            sink.Take(packet);
            log.Add("sent");
        }

        if (log.Count == 0) packet.Release();
    }

    public void NotedInAProduct(bool send)
    {
        var packet = wire.Acquire(8);
        var weight = 1.0;
        if (send)
        {
            sink.Take(packet);
            weight *= 0.5;
        }

        if (weight > 0.75) packet.Release();
    }

    public void NotedInText(bool send)
    {
        var packet = wire.Acquire(8);
        var trace = "";
        if (send)
        {
            sink.Take(packet);
            trace += "sent";
        }

        if (!trace.Contains("sent")) packet.Release();
    }

    public void NotedButNeverReleased(bool send)
    {
        var packet = wire.Acquire(8);
        var other = wire.Acquire(8); // warning ALG1001
        var weight = 1.0;
        if (send)
        {
            sink.Take(packet);
            weight *= 0.5;
        }

        if (weight > 0.75) packet.Release();
    }

    public void OverwrittenInACountdown(int left)
    {
        Packet? last = null;
        while (left-- > 0) last = wire.Acquire(8); // warning ALG1001
        last?.Release();
    }

    public void EveryCaseInAChainOfTests([Consumes] Packet packet, Lane route)
    {
        if (route == Lane.Keep) sink.Take(packet);
        else if (route == Lane.Drop) packet.Release();
        else if (route == Lane.Forward) sink.Take(packet);
    }

    public void MethodNamedLikeALookup() => sink.Show(First()); // warning ALG1001

    public void PostedToABlock(ITargetBlock<Packet> block)
    {
        var packet = wire.Acquire(8);
        if (!block.Post(packet)) packet.Release();
    }

    public void RefusedByABlock(ITargetBlock<Packet> block) => block.Post(wire.Acquire(8)); // warning ALG1001

    public async Task SentToABlock(BufferBlock<Packet> block)
    {
        var packet = wire.Acquire(8);
        if (await block.SendAsync(packet)) sink.Show(packet); // warning ALG1003
        else packet.Release();
    }

    public async Task ReceivedFromABlock(ISourceBlock<Packet> block) => sink.Show(await block.ReceiveAsync()); // warning ALG1001

    Packet First() => wire.Acquire(8);
}

enum Lane { Keep = 1, Drop = 2, Forward = 8 }
